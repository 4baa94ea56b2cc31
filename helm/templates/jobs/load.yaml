{{- if .Values.jobs.load.enabled }}
{{- $load := concat (list "load" "load" "--out" "/var/lib/phlox/load.history") .Values.jobs.load.args }}
{{- $verify := list "verify" "verify" "/var/lib/phlox/load.history" }}
{{ include "phlox.manualJob" (dict "root" . "name" "load" "steps" (list $load $verify)) }}
{{- end }}
