{{/* What every pod's spec has. It meets the "restricted" Pod Security Standard. */}}
{{- define "phlox.pod" -}}
{{- $values := .root.Values -}}
serviceAccountName: {{ include "phlox.name" .root }}-pods
automountServiceAccountToken: false
# Kubernetes would otherwise add variables such as PHLOX_KAFKA_PORT=tcp://10.0.0.1:9092.
enableServiceLinks: false
securityContext:
  runAsNonRoot: true
  {{- if $values.fixedUserIds }}
  runAsUser: {{ int .user }}
  runAsGroup: {{ int .user }}
  fsGroup: {{ int .user }}
  fsGroupChangePolicy: OnRootMismatch
  {{- end }}
  seccompProfile: {type: RuntimeDefault}
{{- with $values.imagePullSecrets }}
imagePullSecrets: {{ toJson . }}
{{- end }}
{{- with $values.priorityClassName }}
priorityClassName: {{ quote . }}
{{- end }}
{{- $laneNodes := get $values.matching.laneNodeSelectors (.lane | default "") | default dict }}
{{- with merge (dict) $laneNodes (.own.nodeSelector | default $values.nodeSelector) }}
nodeSelector: {{ toJson . }}
{{- end }}
{{- with .own.tolerations | default $values.tolerations }}
tolerations: {{ toJson . }}
{{- end }}
{{- end }}

{{/* Of a pod that runs until it is stopped. */}}
{{- define "phlox.podMetadata" -}}
labels:
  {{- include "phlox.selector" . | nindent 2 }}
annotations:
  checksum/secrets: {{ include "phlox.secretsChecksum" . }}
  {{- with .root.Values.podAnnotations }}
  {{- toYaml . | nindent 2 }}
  {{- end }}
{{- end }}

{{/* What every container has. */}}
{{- define "phlox.container" -}}
{{- $image := .own.image | default .root.Values.image -}}
image: {{ printf "%s:%s" $image.repository ($image.tag | default .root.Chart.AppVersion) | quote }}
imagePullPolicy: {{ $image.pullPolicy }}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}
resources:
  {{- toYaml .own.resources | nindent 2 }}
{{- end }}

{{/* That and its environment, for a container of the Phlox image. More mounts may follow. */}}
{{- define "phlox.process" -}}
{{ include "phlox.container" . }}
env:
  {{- include "phlox.env" . | trim | nindent 2 }}
volumeMounts:
  - {name: tmp, mountPath: /tmp}
  - {name: secrets, mountPath: /etc/phlox/secrets, readOnly: true}
{{- end }}

{{/* More may follow. */}}
{{- define "phlox.volumes" -}}
- {name: tmp, emptyDir: {}}
- {{ include "phlox.secretsVolume" . | indent 2 | trim }}
{{- end }}

{{/* Fills in a component of the Phlox image, with its secrets. */}}
{{- define "phlox.prepare" -}}
{{- include "phlox.fill" . }}
{{- $_ := set . "files" (include "phlox.secretFiles" . | fromYaml) }}
{{- end }}
