{{- if .Values.awayMarkets.enabled }}
{{- /* They remember in memory what they have answered, so there is only ever one. */}}
{{- $away := dict "root" . "name" "away-markets" "alone" true }}
{{ include "phlox.deployment" $away }}
---
{{ include "phlox.service" $away }}
---
{{ include "phlox.podsService" $away }}
{{- end }}
