# Cuts a shard off from Kafka for longer than its session. It still answers probes and queries.
apiVersion: chaos-mesh.org/v1alpha1
kind: NetworkChaos
metadata:
  name: phlox-partition
spec:
  action: partition
  direction: both
  duration: 15s
  mode: one
  selector:
    labelSelectors:
      app.kubernetes.io/name: phlox
      app.kubernetes.io/instance: phlox
      app.kubernetes.io/component: matching
  target:
    mode: all
    selector:
      labelSelectors:
        app.kubernetes.io/name: phlox
        app.kubernetes.io/instance: phlox
        app.kubernetes.io/component: kafka
