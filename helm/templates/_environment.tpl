{{/* The variables of a Phlox container. The user's `env` has the last word. */}}
{{- define "phlox.env" -}}
{{- $env := include "phlox.settings" . | fromYaml }}
{{- range $variable, $_ := .files }}
  {{- $_ := set $env $variable (print "/etc/phlox/secrets/" (include "phlox.secretFile" $variable)) }}
{{- end }}
{{- range $given := list .root.Values.env .own.env }}
  {{- range $variable, $value := $given }}
    {{- $_ := set $env $variable $value }}
  {{- end }}
{{- end }}
{{- range $variable, $value := $env }}
- {name: {{ quote $variable }}, value: {{ include "phlox.text" $value | quote }}}
{{- end }}
{{- end }}

{{- define "phlox.settings" -}}
{{- $values := .root.Values }}
{{- $name := include "phlox.name" .root }}
{{- $table := include "phlox.table" . | fromYaml }}

{{- if .serves }}
PHLOX_HOST: 0.0.0.0
PHLOX_PORT: {{ int .port }}
PHLOX_HEALTH_PORT: {{ include "phlox.healthPort" . }}
PHLOX_METRICS_PORT: {{ include "phlox.metricsPort" . }}
PHLOX_DRAIN_SECONDS: {{ int $values.drainSeconds }}
{{- end }}
{{- if and (eq .name "order-entry") $values.fix.enabled }}
PHLOX_FIX_PORT: {{ include "phlox.fixPort" . }}
{{- end }}
{{- if eq .name "market-data" }}
{{- with $values.feeds.passwordHashes }}
PHLOX_FEED_SOUP_PORT: {{ include "phlox.soupPort" . }}
PHLOX_FEED_PASSWORD_HASHES: {{ join "," . | quote }}
{{- end }}
{{- with $values.feeds.udp }}
PHLOX_FEED_UDP: {{ join "," . | quote }}
{{- end }}
{{- with $values.feeds.requestSources }}
PHLOX_FEED_REQUEST_PORT: {{ include "phlox.requestPort" . }}
PHLOX_FEED_REQUEST_SOURCES: {{ join "," . | quote }}
{{- end }}
{{- end }}
{{- if eq .name "console" }}
PHLOX_CONSOLE_PORT: {{ include "phlox.pagePort" . }}
PHLOX_CONSOLE_PUBLIC: {{ .own.public | ternary "on" "off" | quote }}
PHLOX_CONSOLE_HOSTS: {{ join "," .own.hosts | quote }}
{{- end }}
{{- with .lane }}
PHLOX_LANE: {{ . }}
{{- end }}

{{- if and .serves (has "kafka" .calls) }}
{{- $hashes := $values.auth.staffTokenHashes }}
{{- with get (include "phlox.credentials" .root | fromYaml) "staff-token" }}
  {{- $hashes = append $hashes (sha256sum .) }}
{{- end }}
{{- with $hashes }}
PHLOX_STAFF_TOKEN_HASHES: {{ join "," . | quote }}
{{- end }}
{{- end }}

{{- range .calls }}
{{- $port := int (get $table .).port }}
{{- if eq . "kafka" }}
{{- include "phlox.kafkaSettings" $.root | nindent 0 }}
{{- else if eq . "redis" }}
{{- $own := printf "%s://%s-redis:%d" ($values.tls.enabled | ternary "rediss" "redis") $name $port }}
PHLOX_REDIS_URL: {{ $values.redis.enabled | ternary $own $values.redis.external.url | quote }}
{{- else if eq . "away-markets" }}
{{- $own := printf "%s-away-markets:%d" $name $port }}
PHLOX_AWAY_ADDRESS: {{ $values.awayMarkets.enabled | ternary $own $values.awayMarkets.address | quote }}
{{- else if or (eq . "matching") $.scrapes }}
{{- /* Every pod by its address, which is in no certificate. */}}
PHLOX_{{ upper . | replace "-" "_" }}: each:{{ $name }}-{{ . }}-pods:{{ $port }}
{{- else }}
PHLOX_{{ upper . | replace "-" "_" }}: {{ $name }}-{{ . }}:{{ $port }}
{{- end }}
{{- end }}
{{- if and $values.tls.enabled (has "matching" .calls) }}
PHLOX_TLS_NAME: {{ $name }}-order-entry
{{- end }}
{{- end }}

{{- define "phlox.kafkaSettings" -}}
PHLOX_PARTITIONS: {{ int .Values.partitions }}
{{- if .Values.kafka.enabled }}
PHLOX_KAFKA: {{ include "phlox.brokers" . | replace " " ":9092," }}:9092
PHLOX_REPLICATION: {{ min 3 .Values.kafka.replicas }}
PHLOX_KAFKA_TLS: {{ .Values.tls.enabled | ternary "on" "off" | quote }}
PHLOX_KAFKA_SASL: PLAIN
PHLOX_KAFKA_USERNAME: phlox
{{- else }}
{{- with .Values.kafka.external }}
PHLOX_KAFKA: {{ quote .bootstrap }}
PHLOX_REPLICATION: {{ int .replication }}
PHLOX_KAFKA_TLS: {{ .tls | ternary "on" "off" | quote }}
{{- if .sasl }}
PHLOX_KAFKA_SASL: {{ .sasl }}
PHLOX_KAFKA_USERNAME: {{ quote .username }}
{{- end }}
{{- end }}
{{- end }}
{{- end }}
