{{/*
What every name begins with. It is fit for a Service, and has at most 40 characters, because the
name of a StatefulSet or a CronJob has at most 52. One that had to be changed ends in a hash, so
that two releases still differ.
*/}}
{{- define "phlox.name" -}}
{{- $name := contains "phlox" .Release.Name | ternary .Release.Name (print .Release.Name "-phlox") }}
{{- if regexMatch "^[a-z][-a-z0-9]{0,39}$" $name }}
  {{- $name }}
{{- else }}
  {{- $fit := regexReplaceAll "^([0-9])" (replace "." "-" $name) "phlox-${1}" }}
  {{- trunc 33 $fit }}-{{ sha256sum $name | trunc 6 }}
{{- end }}
{{- end }}

{{- define "phlox.selector" -}}
app.kubernetes.io/name: phlox
app.kubernetes.io/instance: {{ quote .root.Release.Name }}
{{- with .name }}
app.kubernetes.io/component: {{ . }}
{{- end }}
{{- with .lane }}
phlox/lane: {{ . }}
{{- end }}
{{- end }}

{{/* An object's name and labels. The name ends in `suffix`, or else in the component and lane. */}}
{{- define "phlox.metadata" -}}
name: {{ include "phlox.name" .root }}-{{ .suffix | default (list .name .lane | compact | join "-") }}
namespace: {{ quote .root.Release.Namespace }}
labels:
  {{- include "phlox.selector" . | nindent 2 }}
  app.kubernetes.io/version: {{ quote .root.Chart.AppVersion }}
  app.kubernetes.io/managed-by: {{ .root.Release.Service }}
  helm.sh/chart: {{ printf "%s-%s" .root.Chart.Name .root.Chart.Version | replace "+" "_" }}
  {{- with .labels }}
  {{- toYaml . | nindent 2 }}
  {{- end }}
{{- end }}

{{- define "phlox.secretName" -}}
{{ .Values.auth.existingSecret | default (print (include "phlox.name" .) "-credentials") }}
{{- end }}

{{- define "phlox.tlsSecretName" -}}
{{ .Values.tls.existingSecret | default (print (include "phlox.name" .) "-tls") }}
{{- end }}

{{/* The host names of the chart's own brokers, with spaces. */}}
{{- define "phlox.brokers" -}}
{{- $kafka := print (include "phlox.name" .) "-kafka" }}
{{- range until (int .Values.kafka.replicas) }}{{ if . }} {{ end }}{{ $kafka }}-{{ . }}.{{ $kafka }}{{ end }}
{{- end }}

{{/* Helm reads every number as a float, and would print 16777216 as 1.6777216e+07. */}}
{{- define "phlox.text" -}}
{{ kindIs "string" . | ternary . (toJson .) }}
{{- end }}
