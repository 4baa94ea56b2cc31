{{- if .Values.console.enabled }}
{{ include "phlox.replicated" (dict "root" . "name" "console") }}
{{- end }}
