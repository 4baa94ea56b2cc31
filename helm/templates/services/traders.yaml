{{- if .Values.traders.enabled }}
{{ include "phlox.deployment" (dict "root" . "name" "traders" "alone" true) }}
{{- end }}
