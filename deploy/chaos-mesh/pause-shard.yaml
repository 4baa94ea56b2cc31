# Chaos Mesh cannot send SIGSTOP. A shard whose every packet is lost falls as silent for longer
# than its session, and comes back as stale.
apiVersion: chaos-mesh.org/v1alpha1
kind: NetworkChaos
metadata:
  name: phlox-pause-shard
spec:
  action: loss
  loss: {loss: "100"}
  duration: 15s
  mode: one
  selector:
    labelSelectors:
      app.kubernetes.io/name: phlox
      app.kubernetes.io/instance: phlox
      app.kubernetes.io/component: matching
