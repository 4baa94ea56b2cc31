{{/*
Creates the topics, and then loads the reference data. It cannot be a hook: one that runs before the
install has no Kafka, and with --wait one that runs after it would wait for services that wait for
the topics.
*/}}
{{- define "phlox.setupSpec" -}}
backoffLimit: 6
activeDeadlineSeconds: {{ int .own.deadlineSeconds }}
template:
  metadata:
    labels:
      {{- include "phlox.selector" . | nindent 6 }}
    annotations: {{ toJson .root.Values.podAnnotations }}
  spec:
    {{- include "phlox.pod" . | nindent 4 }}
    restartPolicy: Never
    initContainers:
      - name: topics
        args: [serve, setup]
        {{- include "phlox.process" . | nindent 8 }}
    containers:
      - name: reference
        args: [admin, apply, /etc/phlox/reference/reference.yaml, --timeout=300]
        {{- include "phlox.process" . | nindent 8 }}
          - {name: reference, mountPath: /etc/phlox/reference, readOnly: true}
    volumes:
      {{- include "phlox.volumes" . | nindent 6 }}
      - {name: reference, configMap: {name: {{ include "phlox.name" .root }}-setup}}
{{- end }}

{{- $setup := dict "root" . "name" "setup" }}
{{- include "phlox.prepare" $setup }}
{{- $spec := include "phlox.setupSpec" $setup }}
{{- $reference := merge (dict "version" 1) .Values.reference | toPrettyJson }}
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "phlox.metadata" $setup | nindent 2 }}
data:
  reference.yaml: |
    {{- $reference | nindent 4 }}
---
{{- /* A Job cannot be changed, so each has a new name. Under `helm template` the revision is always 1. */}}
{{- $_ := set $setup "suffix" (printf "setup-%d-%s" .Release.Revision (print $spec $reference | sha256sum | trunc 6)) }}
apiVersion: batch/v1
kind: Job
metadata:
  {{- include "phlox.metadata" $setup | nindent 2 }}
spec:
  {{- $spec | nindent 2 }}
