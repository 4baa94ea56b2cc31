# Rides out the loss of one node. It needs at least three.

partitions: 8

tls:
  enabled: true

orderEntry:
  replicas: 3
  resources:
    requests: {cpu: 1, memory: 512Mi}
marketData:
  replicas: 2
  resources:
    requests: {cpu: 1, memory: 1Gi}
risk:
  replicas: 2
router:
  # There is one, so it leaves a dead node after 20 s, and not Kubernetes's usual five minutes.
  tolerations: &leave-soon
    - {key: node.kubernetes.io/unreachable, operator: Exists, effect: NoExecute, tolerationSeconds: 20}
    - {key: node.kubernetes.io/not-ready, operator: Exists, effect: NoExecute, tolerationSeconds: 20}
awayMarkets:
  tolerations: *leave-soon

matching:
  lanes: 2
  resources:
    requests: {cpu: 1, memory: 2Gi}
    limits: {memory: 4Gi}

kafka:
  replicas: 3
  storage: {size: 100Gi}
  javaOptions: -Xms2g -Xmx2g -XX:+UseG1GC -XX:MaxGCPauseMillis=20
  resources:
    requests: {cpu: 1, memory: 4Gi}
    limits: {memory: 6Gi}
