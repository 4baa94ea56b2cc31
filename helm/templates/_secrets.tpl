{{/*
The chart's tokens and passwords: those in the cluster, and new ones for any that are missing.
Every template must see the same, so the first to ask leaves them in the values.
*/}}
{{- define "phlox.credentials" -}}
{{- if not (hasKey .Values "madeCredentials") }}
  {{- $made := dict }}
  {{- if not .Values.auth.existingSecret }}
    {{- $kept := (lookup "v1" "Secret" .Release.Namespace (include "phlox.secretName" .)).data | default dict }}
    {{- range list "staff-token" "away-token" "member-token" "kafka-password" "redis-password" }}
      {{- $_ := set $made . (get $kept . | b64dec | trim | default (randAlphaNum 40)) }}
    {{- end }}
  {{- end }}
  {{- $_ := set .Values "madeCredentials" $made }}
{{- end }}
{{- toYaml .Values.madeCredentials }}
{{- end }}

{{/*
The chart's certificate, likewise. It is signed again when its names change, by the same authority,
so members need no new ca.crt.
*/}}
{{- define "phlox.certificate" -}}
{{- if not (hasKey .Values "madeCertificate") }}
  {{- $made := dict }}
  {{- if and .Values.tls.enabled (not .Values.tls.existingSecret) }}
    {{- $name := include "phlox.name" . }}
    {{- $hosts := concat (list "localhost") .Values.tls.extraNames (include "phlox.brokers" . | splitList " ") }}
    {{- range list "order-entry" "market-data" "risk" "router" "away-markets" "redis" }}
      {{- $host := print $name "-" . }}
      {{- $hosts = append $hosts $host }}
      {{- range list "" ".svc" ".svc.cluster.local" }}
        {{- $hosts = append $hosts (print $host "." $.Release.Namespace .) }}
      {{- end }}
    {{- end }}
    {{- $addresses := append .Values.tls.extraAddresses "127.0.0.1" }}
    {{- $names := concat $hosts $addresses | join "\n" | b64enc }}
    {{- $made = (lookup "v1" "Secret" .Release.Namespace (include "phlox.tlsSecretName" .)).data | default dict }}
    {{- if ne (get $made "names") $names }}
      {{- $authority := "" }}
      {{- if hasKey $made "ca.key" }}
        {{- $authority = buildCustomCert (get $made "ca.crt") (get $made "ca.key") }}
      {{- else }}
        {{- $authority = genCA (print $name " authority") 3650 }}
      {{- end }}
      {{- $signed := genSignedCert $name $addresses $hosts 3650 $authority }}
      {{- $made = dict "names" $names "ca.crt" (b64enc $authority.Cert) "ca.key" (b64enc $authority.Key) }}
      {{- $_ := merge $made (dict "tls.crt" (b64enc $signed.Cert) "tls.key" (b64enc $signed.Key)) }}
    {{- end }}
  {{- end }}
  {{- $_ := set .Values "madeCertificate" $made }}
{{- end }}
{{- toYaml .Values.madeCertificate }}
{{- end }}

{{/*
The secrets that a component needs, and no others: by the variable that names the file, a Secret
and its key.
*/}}
{{- define "phlox.secretFiles" -}}
{{- $values := .root.Values }}
{{- $own := include "phlox.secretName" .root }}
{{- $tls := include "phlox.tlsSecretName" .root }}
{{- $isStaff := or (not .port) (eq .name "traders" "console") }}
{{- $isUnhashed := and $values.auth.existingSecret (not $values.auth.staffTokenHashes) }}
{{- if or $isStaff (and $isUnhashed .serves (ne .name "away-markets")) }}
PHLOX_STAFF_TOKEN_FILE: [{{ quote $own }}, staff-token]
{{- end }}
{{- if or (eq .name "away-markets" "router") (and $values.awayMarkets.enabled (has "away-markets" .calls)) }}
PHLOX_AWAY_TOKEN_FILE: [{{ quote $own }}, away-token]
{{- end }}
{{- if eq .name "traders" }}
PHLOX_MEMBER_TOKEN_FILE: [{{ quote $own }}, member-token]
{{- end }}

{{- if $values.tls.enabled }}
PHLOX_TLS_CA: [{{ quote $tls }}, ca.crt]
{{- if .port }}
PHLOX_TLS_CERT: [{{ quote $tls }}, tls.crt]
PHLOX_TLS_KEY: [{{ quote $tls }}, tls.key]
{{- end }}
{{- end }}

{{- range $store := list "kafka" "redis" }}
{{- if has $store $.calls }}
{{- $section := get $values $store }}
{{- if $section.enabled }}
PHLOX_{{ upper $store }}_PASSWORD_FILE: [{{ quote $own }}, {{ $store }}-password]
{{- if $values.tls.enabled }}
PHLOX_{{ upper $store }}_CA: [{{ quote $tls }}, ca.crt]
{{- end }}
{{- else }}
{{- with $section.external }}
{{- if .password.secret }}
PHLOX_{{ upper $store }}_PASSWORD_FILE: {{ list .password.secret .password.key | toJson }}
{{- end }}
{{- if .ca.secret }}
PHLOX_{{ upper $store }}_CA: {{ list .ca.secret .ca.key | toJson }}
{{- end }}
{{- if (.certificate).secret }}
PHLOX_KAFKA_CERT: {{ list .certificate.secret .certificate.key | toJson }}
PHLOX_KAFKA_KEY: {{ list .certificate.secret .certificate.privateKey | toJson }}
{{- end }}
{{- end }}
{{- end }}
{{- end }}
{{- end }}
{{- end }}

{{/* A secret's file is named after its variable: PHLOX_TLS_KEY gives tls-key. */}}
{{- define "phlox.secretFile" -}}
{{ trimPrefix "PHLOX_" . | trimSuffix "_FILE" | lower | replace "_" "-" }}
{{- end }}

{{/*
Processes read their secrets once, so this annotation restarts a pod when one of its own changes.
It takes a component with `files`, and knows only of the secrets that the chart makes.
*/}}
{{- define "phlox.secretsChecksum" -}}
{{- $made := merge (include "phlox.credentials" .root | fromYaml) (include "phlox.certificate" .root | fromYaml) }}
{{- $used := dict }}
{{- range $variable, $source := .files }}
  {{- $_ := set $used $variable (get $made (last $source)) }}
{{- end }}
{{- toJson $used | sha256sum | quote }}
{{- end }}

{{- define "phlox.secretsVolume" -}}
name: secrets
projected:
  defaultMode: 0440
  sources:
    {{- range $variable, $source := .files }}
    - secret:
        name: {{ first $source | quote }}
        items: [{key: {{ last $source | quote }}, path: {{ include "phlox.secretFile" $variable }}}]
    {{- end }}
{{- end }}
