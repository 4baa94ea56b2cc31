# SIGKILL for Redis. The kubelet starts it again.
apiVersion: chaos-mesh.org/v1alpha1
kind: PodChaos
metadata:
  name: phlox-kill-redis
spec:
  action: container-kill
  containerNames: [redis]
  mode: one
  selector:
    labelSelectors:
      app.kubernetes.io/name: phlox
      app.kubernetes.io/instance: phlox
      app.kubernetes.io/component: redis
