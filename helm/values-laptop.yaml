# One node of kind, minikube or Docker Desktop, with simulated traders.

traders:
  enabled: true
  resources:
    requests: {cpu: 50m}

drainSeconds: 1

orderEntry:
  resources:
    requests: {cpu: 50m, memory: 128Mi}
marketData:
  resources:
    requests: {cpu: 50m, memory: 128Mi}
matching:
  resources:
    requests: {cpu: 100m, memory: 128Mi}

kafka:
  storage: {size: 2Gi}
  javaOptions: -Xms128m -Xmx512m -XX:+UseSerialGC -XX:TieredStopAtLevel=1
  resources:
    requests: {cpu: 200m, memory: 512Mi}
    limits: {memory: 1Gi}

jobs:
  load: {enabled: true}
  resources:
    requests: {cpu: 100m, memory: 256Mi}
