{{/* Each component may make and take the calls of the table in _components.tpl, and no others. */}}

{{- define "phlox.peer" -}}
podSelector: {matchLabels: {{ include "phlox.selector" . | fromYaml | toJson }}}
{{- end }}

{{- define "phlox.policyPorts" -}}
{{- include "phlox.fill" . }}
{{- range include "phlox.ports" . | fromYamlArray }}
- {port: {{ int .port }}, protocol: {{ .protocol }}}
{{- end }}
{{- end }}

{{- if .Values.networkPolicy.enabled }}
{{- $policy := .Values.networkPolicy }}
{{- $running := include "phlox.components" . | fromYaml }}
{{- $metrics := include "phlox.metricsPort" . }}
{{- $controller := include "phlox.controllerPort" . }}
{{- $outside := dict "kafka" .Values.kafka.external.bootstrap "redis" .Values.redis.external.url "away-markets" .Values.awayMarkets.address }}

{{- range $name, $row := $running }}
{{- $self := dict "root" $ "name" $name }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "phlox.metadata" $self | nindent 2 }}
spec:
  {{ include "phlox.peer" $self }}
  policyTypes: [Ingress, Egress]
  {{- if $row.port }}
  ingress:
    {{- /* A rule with an empty `from` would admit everyone. */}}
    {{- if and $row.members $policy.members }}
    - from: {{ toJson $policy.members }}
      ports: {{- include "phlox.policyPorts" $self | nindent 8 }}
    {{- end }}
    {{- if and $row.serves $policy.monitoring }}
    - from: {{ toJson $policy.monitoring }}
      ports: [{port: {{ $metrics }}, protocol: TCP}]
    {{- end }}
    {{- range $caller, $its := $running }}
    {{- if has $name $its.calls }}
    - from:
        - {{ include "phlox.peer" (dict "root" $ "name" $caller) }}
      ports: {{- include "phlox.policyPorts" $self | nindent 8 }}
        {{- if or $its.scrapes (eq $caller "kafka") }}
        - {port: {{ eq $caller "kafka" | ternary $controller $metrics }}, protocol: TCP}
        {{- end }}
    {{- end }}
    {{- end }}
  {{- end }}
  {{- if $row.calls }}
  egress:
    # DNS, wherever it is: it may be a cache on the node. OpenShift's is on 5353.
    - ports:
        {{- range list 53 5353 }}
        - {port: {{ . }}, protocol: UDP}
        - {port: {{ . }}, protocol: TCP}
        {{- end }}
    {{- range $row.calls }}
    {{- if hasKey $running . }}
    - to:
        - {{ include "phlox.peer" (dict "root" $ "name" .) }}
      ports: {{- include "phlox.policyPorts" (dict "root" $ "name" .) | nindent 8 }}
        {{- if or $row.scrapes (eq $name "kafka") }}
        - {port: {{ eq $name "kafka" | ternary $controller $metrics }}, protocol: TCP}
        {{- end }}
    {{- else }}
    # A policy cannot name a host, so only the port is held to.
    - ports:
        {{- range regexFindAll ":[0-9]+(,|/|$)" (get $outside .) -1 | uniq }}
        - {port: {{ regexFind "[0-9]+" . }}, protocol: TCP}
        {{- end }}
    {{- end }}
    {{- end }}
    {{- if and (eq $name "market-data") $.Values.feeds.udp }}
    - ports:
        {{- range $.Values.feeds.udp }}
        {{- $first := splitList ":" . | last | trimSuffix "+" | int }}
        {{- $more := hasSuffix "+" . | ternary (sub (int $.Values.partitions) 1) 0 }}
        - {port: {{ $first }}, endPort: {{ add $first $more }}, protocol: UDP}
        {{- end }}
    {{- end }}
    {{- range $policy.extraEgress }}
    - {{ toJson . }}
    {{- end }}
  {{- end }}
{{- end }}
{{- end }}
