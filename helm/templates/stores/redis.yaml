{{- if .Values.redis.enabled }}
{{- $redis := dict "root" . "name" "redis" }}
{{- include "phlox.prepare" $redis }}
{{- $_ := set $redis.files "PASSWORD" (list (include "phlox.secretName" .) "redis-password") }}
{{- $ping := list "redis-cli" "-e" "-h" "127.0.0.1" }}
{{- if .Values.tls.enabled }}
  {{- $ping = concat $ping (list "--tls" "--cacert" "/etc/phlox/secrets/tls-ca") }}
{{- end }}
{{ include "phlox.service" $redis }}
---
# It has no volume: the risk monitor fills it again from the log.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  {{- include "phlox.metadata" $redis | nindent 2 }}
spec:
  serviceName: {{ include "phlox.name" . }}-redis
  replicas: 1
  # A pod that never became ready would otherwise hold up the upgrade that mends it.
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      {{- include "phlox.selector" $redis | nindent 6 }}
  template:
    metadata:
      {{- include "phlox.podMetadata" $redis | nindent 6 }}
    spec:
      {{- include "phlox.pod" $redis | nindent 6 }}
      containers:
        - name: redis
          command: [redis-server]
          args: [
            --bind, 0.0.0.0, --dir, /tmp, --save, "", --requirepass, $(REDISCLI_AUTH),
            {{- if .Values.tls.enabled }}
            --port, "0", --tls-port, "6379", --tls-auth-clients, "no",
            --tls-cert-file, /etc/phlox/secrets/tls-cert, --tls-key-file, /etc/phlox/secrets/tls-key,
            {{- end }}
          ]
          {{- include "phlox.container" $redis | nindent 10 }}
          env:
            - name: REDISCLI_AUTH
              valueFrom: {secretKeyRef: {name: {{ include "phlox.secretName" . | quote }}, key: redis-password}}
          ports:
            - {name: redis, containerPort: 6379, protocol: TCP}
          readinessProbe:
            exec: {command: {{ append $ping "ping" | toJson }}}
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            exec: {command: {{ append $ping "ping" | toJson }}}
            timeoutSeconds: 5
            failureThreshold: 6
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
            - {name: secrets, mountPath: /etc/phlox/secrets, readOnly: true}
      volumes:
        {{- include "phlox.volumes" $redis | nindent 8 }}
{{- end }}
