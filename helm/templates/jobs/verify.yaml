{{- if .Values.jobs.verify.enabled }}
{{- $verify := list "verify" "verify" "/var/lib/phlox/load.history" }}
{{ include "phlox.manualJob" (dict "root" . "name" "verify" "steps" (list $verify)) }}
{{- end }}
