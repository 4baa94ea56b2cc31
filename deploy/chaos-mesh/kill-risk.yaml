# SIGKILL for a risk monitor. The kubelet starts it again.
apiVersion: chaos-mesh.org/v1alpha1
kind: PodChaos
metadata:
  name: phlox-kill-risk
spec:
  action: container-kill
  containerNames: [risk]
  mode: one
  selector:
    labelSelectors:
      app.kubernetes.io/name: phlox
      app.kubernetes.io/instance: phlox
      app.kubernetes.io/component: risk
