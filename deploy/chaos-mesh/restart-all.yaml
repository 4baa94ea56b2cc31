# SIGKILL for every service, Kafka and Redis. The away markets stay up: they are other exchanges.
apiVersion: chaos-mesh.org/v1alpha1
kind: PodChaos
metadata:
  name: phlox-restart-all
spec:
  action: container-kill
  containerNames: [order-entry, matching, risk, router, market-data, kafka, redis]
  mode: all
  selector:
    labelSelectors:
      app.kubernetes.io/name: phlox
      app.kubernetes.io/instance: phlox
    expressionSelectors:
      - key: app.kubernetes.io/component
        operator: In
        values: [order-entry, matching, risk, router, market-data, kafka, redis]
