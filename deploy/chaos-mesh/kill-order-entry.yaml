# SIGKILL for a replica of order entry. The kubelet starts it again.
apiVersion: chaos-mesh.org/v1alpha1
kind: PodChaos
metadata:
  name: phlox-kill-order-entry
spec:
  action: container-kill
  containerNames: [order-entry]
  mode: one
  selector:
    labelSelectors:
      app.kubernetes.io/name: phlox
      app.kubernetes.io/instance: phlox
      app.kubernetes.io/component: order-entry
