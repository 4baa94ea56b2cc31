{{- define "phlox.kafkaProperties" -}}
{{- $copies := min 3 .Values.kafka.replicas }}
{{- $protocol := .Values.tls.enabled | ternary "SASL_SSL" "SASL_PLAINTEXT" }}
{{- $controller := include "phlox.controllerPort" . -}}
config.providers=env
config.providers.env.class=org.apache.kafka.common.config.provider.EnvVarConfigProvider
process.roles=broker,controller
controller.quorum.voters={{ range $id, $host := include "phlox.brokers" . | splitList " " }}{{ if $id }},{{ end }}{{ $id }}@{{ $host }}:{{ $controller }}{{ end }}
# Below the volume's root, where Kafka would take lost+found for a topic.
log.dirs=/var/lib/kafka/data/log

listeners=BROKER://:9092,CONTROLLER://:{{ $controller }}
listener.security.protocol.map=BROKER:{{ $protocol }},CONTROLLER:{{ $protocol }}
inter.broker.listener.name=BROKER
controller.listener.names=CONTROLLER
sasl.enabled.mechanisms=PLAIN
sasl.mechanism.inter.broker.protocol=PLAIN
sasl.mechanism.controller.protocol=PLAIN
{{- range list "broker" "controller" }}
listener.name.{{ . }}.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required \
  username="phlox" password="${env:PASSWORD}" user_phlox="${env:PASSWORD}";
{{- end }}
{{- if .Values.tls.enabled }}
ssl.keystore.type=PEM
ssl.keystore.location=/tmp/keystore.pem
ssl.truststore.type=PEM
ssl.truststore.location=/etc/phlox/secrets/tls-ca
{{- end }}

default.replication.factor={{ $copies }}
offsets.topic.replication.factor={{ $copies }}
offsets.topic.num.partitions=3
min.insync.replicas={{ div $copies 2 | add1 }}
auto.create.topics.enable=false
unclean.leader.election.enable=false
# A dead broker or shard is replaced in seconds.
broker.heartbeat.interval.ms=500
broker.session.timeout.ms=3000
replica.lag.time.max.ms=5000
group.initial.rebalance.delay.ms=0
group.min.session.timeout.ms=1000
log.cleaner.dedupe.buffer.size=8388608
{{- range $key, $value := .Values.kafka.config }}
{{ $key }}={{ include "phlox.text" $value }}
{{- end }}
{{- end }}

{{/* The image's own scripts write their settings and logs under /opt, which is read-only here. */}}
{{- define "phlox.kafkaStart" -}}
set -eu
umask 077
id=${POD_NAME##*-}
PASSWORD=$(cat /etc/phlox/secrets/kafka-password)
export PASSWORD
{
  cat /etc/phlox/kafka/server.properties
  echo
  echo "node.id=$id"
  case $id in
    {{- range $id, $host := include "phlox.brokers" . | splitList " " }}
    {{ $id }}) echo advertised.listeners=BROKER://{{ $host }}:9092,CONTROLLER://{{ $host }}:{{ include "phlox.controllerPort" $ }} ;;
    {{- end }}
  esac
} > /tmp/server.properties
{{- if .Values.tls.enabled }}
# Kafka reads only PKCS #8 keys. Helm and cert-manager write PKCS #1.
openssl pkey -in /etc/phlox/secrets/tls-key > /tmp/keystore.pem
cat /etc/phlox/secrets/tls-cert >> /tmp/keystore.pem
{{- end }}
umask 007
if [ ! -f /var/lib/kafka/data/log/meta.properties ]; then
  java -XX:TieredStopAtLevel=1 -cp '/opt/kafka/libs/*' kafka.tools.StorageTool format \
    --cluster-id {{ print .Release.Namespace "/" .Release.Name | sha256sum | trunc 21 }}A --config /tmp/server.properties
fi
exec java $JAVA_OPTIONS -XX:+ExitOnOutOfMemoryError -Dlog4j2.level=INFO -cp '/opt/kafka/libs/*' \
  kafka.Kafka /tmp/server.properties
{{- end }}

{{- if .Values.kafka.enabled }}
{{- $kafka := dict "root" . "name" "kafka" }}
{{- include "phlox.prepare" $kafka }}
{{- $name := print (include "phlox.name" .) "-kafka" }}
{{- $config := dict "server.properties" (include "phlox.kafkaProperties" .) "start.sh" (include "phlox.kafkaStart" .) }}
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "phlox.metadata" $kafka | nindent 2 }}
data:
  {{- toYaml $config | nindent 2 }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "phlox.metadata" $kafka | nindent 2 }}
spec:
  clusterIP: None
  # No broker is ready until they have found each other by name and elected a controller.
  publishNotReadyAddresses: true
  selector:
    {{- include "phlox.selector" $kafka | nindent 4 }}
  ports:
    {{- include "phlox.ports" $kafka | nindent 4 }}
    - {name: controller, port: {{ include "phlox.controllerPort" . }}, protocol: TCP}
---
{{ include "phlox.budget" $kafka }}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  {{- include "phlox.metadata" $kafka | nindent 2 }}
  annotations: {phlox/voters: "{{ int .Values.kafka.replicas }}"}
spec:
  serviceName: {{ $name }}
  replicas: {{ int .Values.kafka.replicas }}
  # For the same reason, the second must not wait for the first.
  podManagementPolicy: Parallel
  {{- if gt (int .Values.kafka.replicas) 1 }}
  # Time for a restarted broker to get back in sync, before the next one stops.
  minReadySeconds: 30
  {{- end }}
  selector:
    matchLabels:
      {{- include "phlox.selector" $kafka | nindent 6 }}
  template:
    metadata:
      {{- include "phlox.podMetadata" $kafka | nindent 6 }}
        checksum/config: {{ toJson $config | sha256sum | quote }}
    spec:
      {{- include "phlox.pod" $kafka | nindent 6 }}
      terminationGracePeriodSeconds: 120
      affinity:
        podAntiAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - topologyKey: kubernetes.io/hostname
              labelSelector:
                matchLabels:
                  {{- include "phlox.selector" $kafka | nindent 18 }}
      containers:
        - name: kafka
          command: [sh, /etc/phlox/kafka/start.sh]
          {{- include "phlox.container" $kafka | nindent 10 }}
          env:
            - name: POD_NAME
              valueFrom: {fieldRef: {fieldPath: metadata.name}}
            - {name: JAVA_OPTIONS, value: {{ quote .Values.kafka.javaOptions }}}
          ports:
            - {name: kafka, containerPort: 9092, protocol: TCP}
            - {name: controller, containerPort: {{ include "phlox.controllerPort" . }}, protocol: TCP}
          # A broker opens its port once it has recovered its logs. Nothing cuts that short.
          readinessProbe:
            tcpSocket: {port: 9092}
            periodSeconds: 5
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
            - {name: secrets, mountPath: /etc/phlox/secrets, readOnly: true}
            - {name: config, mountPath: /etc/phlox/kafka, readOnly: true}
            - {name: data, mountPath: /var/lib/kafka/data}
      volumes:
        {{- include "phlox.volumes" $kafka | nindent 8 }}
        - {name: config, configMap: {name: {{ $name }}}}
  # These cannot change, so they have no label with a version.
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        {{- with .Values.kafka.storage.className }}
        storageClassName: {{ quote . }}
        {{- end }}
        resources:
          requests: {storage: {{ quote .Values.kafka.storage.size }}}
{{- end }}
