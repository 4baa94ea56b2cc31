{{/* A service that keeps nothing of its own, behind one address. */}}
{{- define "phlox.replicated" -}}
{{ include "phlox.deployment" . }}
---
{{ include "phlox.service" . }}
---
{{ include "phlox.podsService" . }}
---
{{ include "phlox.budget" . }}
{{- end }}

{{/*
`phlox serve NAME`. With `alone`, two never run at once. Otherwise a pod stops only when its
successor has caught up with the log.
*/}}
{{- define "phlox.deployment" -}}
{{- include "phlox.prepare" . }}
{{- $health := include "phlox.healthPort" . -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "phlox.metadata" . | nindent 2 }}
spec:
  {{- if not (.own.autoscaling).enabled }}
  replicas: {{ dig "replicas" 1 .own | int }}
  {{- end }}
  strategy:
    {{- if .alone }}
    type: Recreate
    {{- else }}
    type: RollingUpdate
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
    {{- end }}
  minReadySeconds: 5
  selector:
    matchLabels:
      {{- include "phlox.selector" . | nindent 6 }}
  template:
    metadata:
      {{- include "phlox.podMetadata" . | nindent 6 }}
    spec:
      {{- include "phlox.pod" . | nindent 6 }}
      terminationGracePeriodSeconds: {{ add .root.Values.drainSeconds 30 }}
      {{- with .affinity }}
      affinity:
        {{- . | nindent 8 }}
      {{- else }}
      topologySpreadConstraints:
        {{- range list "kubernetes.io/hostname" "topology.kubernetes.io/zone" }}
        - topologyKey: {{ . }}
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "phlox.selector" $ | nindent 14 }}
          {{- /* A pod that is being replaced does not count. */}}
          matchLabelKeys: [pod-template-hash]
        {{- end }}
      {{- end }}
      containers:
        - name: {{ .name }}
          args: [serve, {{ .name }}]
          {{- include "phlox.process" . | nindent 10 }}
          ports:
            {{- range include "phlox.ports" . | fromYamlArray }}
            - {name: {{ quote .name }}, containerPort: {{ int .port }}, protocol: {{ .protocol }}}
            {{- end }}
            - {name: health, containerPort: {{ $health }}, protocol: TCP}
            - {name: metrics, containerPort: {{ include "phlox.metricsPort" . }}, protocol: TCP}
          # Only readiness waits for Kafka and for recovery, so a long replay is never cut short.
          readinessProbe:
            grpc: {port: {{ $health }}}
            periodSeconds: 2
            timeoutSeconds: 2
          startupProbe:
            grpc: {port: {{ $health }}, service: live}
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 150
          livenessProbe:
            grpc: {port: {{ $health }}, service: live}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: {{ div .root.Values.livenessSeconds 10 }}
      volumes:
        {{- include "phlox.volumes" . | nindent 8 }}
{{- end }}

{{- define "phlox.service" -}}
apiVersion: v1
kind: Service
metadata:
  {{- include "phlox.metadata" . | nindent 2 }}
  {{- with (.own.service).annotations }}
  annotations: {{ toJson . }}
  {{- end }}
spec:
  type: {{ (.own.service).type | default "ClusterIP" }}
  selector:
    {{- include "phlox.selector" . | nindent 4 }}
  ports:
    {{- include "phlox.ports" . | nindent 4 }}
{{- end }}

{{/* The address of each ready pod, for Prometheus and the Jobs. Metrics are on no other Service. */}}
{{- define "phlox.podsService" -}}
apiVersion: v1
kind: Service
metadata:
  {{- include "phlox.metadata" (dict "root" .root "name" .name "suffix" (print .name "-pods")) | nindent 2 }}
spec:
  clusterIP: None
  selector:
    {{- include "phlox.selector" . | nindent 4 }}
  ports:
    - {name: grpc, port: {{ int .port }}, protocol: TCP}
    - {name: metrics, port: {{ include "phlox.metricsPort" . }}, protocol: TCP}
{{- end }}

{{/* One pod at a time. A lone pod may go too, or no node could be drained. */}}
{{- define "phlox.budget" -}}
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "phlox.metadata" . | nindent 2 }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      {{- include "phlox.selector" . | nindent 6 }}
{{- end }}

{{/*
A Job to start by hand. `steps` are its containers, which run in turn: each is a name and then
`phlox`'s arguments. A Job in the release itself would run again with every upgrade.
*/}}
{{- define "phlox.manualJob" -}}
{{- include "phlox.prepare" . -}}
apiVersion: batch/v1
kind: CronJob
metadata:
  {{- include "phlox.metadata" . | nindent 2 }}
spec:
  suspend: true
  schedule: "@yearly"
  jobTemplate:
    metadata:
      labels:
        {{- include "phlox.selector" . | nindent 8 }}
    spec:
      # A second try would hide the first one's failure.
      backoffLimit: 0
      template:
        metadata:
          labels:
            {{- include "phlox.selector" . | nindent 12 }}
          annotations: {{ toJson .root.Values.podAnnotations }}
        spec:
          {{- include "phlox.pod" . | nindent 10 }}
          restartPolicy: Never
          {{- range $kind, $steps := dict "initContainers" (initial .steps) "containers" (list (last .steps)) }}
          {{- if $steps }}
          {{ $kind }}:
            {{- range $steps }}
            - name: {{ first . }}
              args: {{ rest . | toJson }}
              {{- include "phlox.process" $ | nindent 14 }}
                - {name: results, mountPath: /var/lib/phlox}
            {{- end }}
          {{- end }}
          {{- end }}
          volumes:
            {{- include "phlox.volumes" . | nindent 12 }}
            - name: results
              {{- with .own.resultsClaim }}
              persistentVolumeClaim: {claimName: {{ quote . }}}
              {{- else }}
              emptyDir: {}
              {{- end }}
{{- end }}
