{{- if .Values.jobs.scale.enabled }}
{{- $scale := list "scale" "bench" "scale" "--deployment" "--append" "--out" "/var/lib/phlox" }}
{{- range list "matching" "order-entry" "market-data" "router" "risk" }}
  {{- $pods := printf "each:%s-%s-pods:%s" (include "phlox.name" $) . (include "phlox.metricsPort" $) }}
  {{- $scale = concat $scale (list "--metrics" (print . "=" $pods)) }}
{{- end }}
{{ include "phlox.manualJob" (dict "root" . "name" "scale" "steps" (list (concat $scale .Values.jobs.scale.args))) }}
{{- end }}
