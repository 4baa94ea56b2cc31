# SIGKILL for a shard. The kubelet starts it again.
apiVersion: chaos-mesh.org/v1alpha1
kind: PodChaos
metadata:
  name: phlox-kill-shard
spec:
  action: container-kill
  containerNames: [matching]
  mode: one
  selector:
    labelSelectors:
      app.kubernetes.io/name: phlox
      app.kubernetes.io/instance: phlox
      app.kubernetes.io/component: matching
