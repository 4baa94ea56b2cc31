# SIGKILL for a Kafka broker. The kubelet starts it again.
apiVersion: chaos-mesh.org/v1alpha1
kind: PodChaos
metadata:
  name: phlox-kill-broker
spec:
  action: container-kill
  containerNames: [kafka]
  mode: one
  selector:
    labelSelectors:
      app.kubernetes.io/name: phlox
      app.kubernetes.io/instance: phlox
      app.kubernetes.io/component: kafka
