{{- define "phlox.laneAffinity" -}}
podAntiAffinity:
  requiredDuringSchedulingIgnoredDuringExecution:
    - topologyKey: {{ quote .root.Values.matching.laneTopologyKey }}
      labelSelector:
        matchLabels:
          {{- include "phlox.selector" (dict "root" .root "name" .name "lane" (eq .lane "a" | ternary "b" "a")) | nindent 10 }}
# A lane that spread over every node would leave the other none.
podAffinity:
  preferredDuringSchedulingIgnoredDuringExecution:
    - weight: 100
      podAffinityTerm:
        topologyKey: {{ quote .root.Values.matching.laneTopologyKey }}
        labelSelector:
          matchLabels:
            {{- include "phlox.selector" . | nindent 12 }}
{{- end }}

{{- $matching := dict "root" . "name" "matching" }}
{{- include "phlox.fill" $matching }}
{{ include "phlox.podsService" $matching }}
---
# One budget for both lanes, so that a drain never takes a partition's two shards at once.
{{ include "phlox.budget" $matching }}

{{- range slice (list "a" "b") 0 (int .Values.matching.lanes) }}
{{- $lane := dict "root" $ "name" "matching" "lane" . }}
{{- if gt (int $.Values.matching.lanes) 1 }}
  {{- $_ := set $lane "affinity" (include "phlox.laneAffinity" $lane) }}
{{- end }}
---
{{ include "phlox.deployment" $lane }}

{{- if $.Values.matching.autoscaling.enabled }}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  {{- include "phlox.metadata" $lane | nindent 2 }}
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: {{ include "phlox.name" $ }}-matching-{{ . }}
  minReplicas: {{ int $.Values.matching.replicas }}
  maxReplicas: {{ int $.Values.matching.autoscaling.maxReplicas }}
  metrics:
    - type: Pods
      pods:
        metric: {name: phlox_command_lag_seconds}
        target: {type: AverageValue, averageValue: {{ int $.Values.matching.autoscaling.targetLagMs }}m}
  # A partition that moves is replayed, which is itself lag. So the steps are small and slow.
  behavior:
    scaleUp:
      stabilizationWindowSeconds: 60
      policies: [{type: Pods, value: 1, periodSeconds: 120}]
    scaleDown:
      stabilizationWindowSeconds: 1800
      policies: [{type: Pods, value: 1, periodSeconds: 600}]
{{- end }}
{{- end }}
