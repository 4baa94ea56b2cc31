{{- /* Both outlast an uninstall, as Kafka's volumes do. */}}
{{- with include "phlox.credentials" . | fromYaml }}
---
apiVersion: v1
kind: Secret
metadata:
  {{- include "phlox.metadata" (dict "root" $ "suffix" "credentials") | nindent 2 }}
  annotations: {helm.sh/resource-policy: keep}
data:
  {{- range $key, $value := . }}
  {{ $key }}: {{ b64enc $value | quote }}
  {{- end }}
{{- end }}
{{- with include "phlox.certificate" . | fromYaml }}
---
apiVersion: v1
kind: Secret
type: kubernetes.io/tls
metadata:
  {{- include "phlox.metadata" (dict "root" $ "suffix" "tls") | nindent 2 }}
  annotations: {helm.sh/resource-policy: keep}
data:
  {{- toYaml . | nindent 2 }}
{{- end }}
