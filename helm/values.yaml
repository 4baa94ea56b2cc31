# docs/kubernetes.md explains the chart. values.schema.json refuses what it does not know.

image:
  repository: phlox
  # Empty is the chart's appVersion.
  tag: ""
  pullPolicy: IfNotPresent
imagePullSecrets: []

# Of every topic. The number cannot change after the first install.
partitions: 4

# PHLOX_* variables for every Phlox pod, from docs/operating.md. Put "on" and "off" in quotes.
env: {}

# What the setup Job loads, in the form of `phlox admin apply`: members, classes and a first day.
reference: {}

# For every pod. A service, kafka and redis may each have their own instead.
nodeSelector: {}
tolerations: []
priorityClassName: ""
podAnnotations: {}
# False leaves user and group ids to the cluster, as OpenShift wants.
fixedUserIds: true

# How long a stopping pod goes on working after it has turned not ready.
drainSeconds: 5
# How long a pod's event loop may stand still before the pod is restarted.
livenessSeconds: 120

# FIX on port 7736 of order entry, with TLS if `tls.enabled`.
fix:
  enabled: true

# The binary feeds, from every market-data pod. Each list turns its part on. See docs/feeds.md.
feeds:
  # SoupBinTCP on port 7737, for the passwords with these hashes.
  passwordHashes: []
  # Where Mold is published, such as depth=10.0.0.7:18000.
  udp: []
  # Re-requests on UDP port 7738, from these networks.
  requestSources: []

# Each service takes `replicas`, `resources`, `env`, `nodeSelector`, `tolerations` and `extraPorts`.
# An extra port, such as {name: debug, port: 7710, protocol: TCP}, is opened on the pod, in its Service
# and in its network policy.
orderEntry:
  replicas: 1
  service: {type: ClusterIP, annotations: {}}
  resources:
    requests: {cpu: 250m, memory: 256Mi}
    limits: {memory: 1Gi}

marketData:
  replicas: 1
  service: {type: ClusterIP, annotations: {}}
  resources:
    requests: {cpu: 250m, memory: 256Mi}
    limits: {memory: 2Gi}

risk:
  replicas: 1
  service: {type: ClusterIP, annotations: {}}
  resources:
    requests: {cpu: 100m, memory: 128Mi}
    limits: {memory: 512Mi}

router:
  replicas: 1
  service: {type: ClusterIP, annotations: {}}
  resources:
    requests: {cpu: 100m, memory: 128Mi}
    limits: {memory: 1Gi}

matching:
  # Shards in each lane.
  replicas: 2
  # With two, every partition is matched twice, and a shard's death costs no pause.
  lanes: 1
  # The two lanes never share a value of this node label.
  laneTopologyKey: kubernetes.io/hostname
  # Gives a lane nodes of its own, as in {a: {pool: east}, b: {pool: west}}.
  laneNodeSelectors: {}
  # Adds shards to a lane while its lag is above the target. It needs a custom-metrics adapter.
  autoscaling:
    enabled: false
    maxReplicas: 4
    targetLagMs: 500
  resources:
    requests: {cpu: 500m, memory: 512Mi}
    limits: {memory: 2Gi}

awayMarkets:
  # The simulated ones. For your own, turn this off and give their host:port.
  enabled: true
  address: ""
  resources:
    requests: {cpu: 50m, memory: 128Mi}
    limits: {memory: 512Mi}

# Simulated members. They list the class XYZ, and a member "you" with the Secret's member-token.
traders:
  enabled: false
  resources:
    requests: {cpu: 100m, memory: 128Mi}
    limits: {memory: 512Mi}

# The web page, on port 7798. It holds the staff token, with which it reads and never acts.
console:
  enabled: false
  # Whether the market and the partitions show without a token.
  public: false
  # The names by which browsers reach it, beside localhost.
  hosts: []
  resources:
    requests: {cpu: 100m, memory: 128Mi}
    limits: {memory: 1Gi}

auth:
  # A Secret of your own, in place of the one that the chart makes at random and then keeps.
  existingSecret: ""
  # SHA-256 digests of more staff tokens. With existingSecret, they are the only ones.
  staffTokenHashes: []

# TLS on gRPC, and to the chart's own Kafka and Redis.
tls:
  enabled: false
  # With tls.crt, tls.key and ca.crt. Without it, the chart makes an authority and keeps it.
  existingSecret: ""
  # For the chart's certificate: how members reach the exchange from outside.
  extraNames: []
  extraAddresses: []

kafka:
  # False uses `external`.
  enabled: true
  image: {repository: apache/kafka, tag: 4.4.0, pullPolicy: IfNotPresent}
  # 1, 3 or 5. The number cannot change after the first install.
  replicas: 1
  storage: {size: 10Gi, className: ""}
  javaOptions: -Xms512m -Xmx512m
  # More lines for server.properties.
  config: {}
  resources:
    requests: {cpu: 500m, memory: 1Gi}
    limits: {memory: 2Gi}
  external:
    # host:port, several with commas.
    bootstrap: ""
    replication: 3
    tls: false
    # Each of these three names a key of a Secret. Without `ca`, the image's authorities are trusted.
    ca: {secret: "", key: ca.crt}
    certificate: {secret: "", key: tls.crt, privateKey: tls.key}
    password: {secret: "", key: password}
    # PLAIN, SCRAM-SHA-256 or SCRAM-SHA-512.
    sasl: ""
    username: ""

redis:
  # False uses `external`.
  enabled: true
  image: {repository: redis, tag: 8.6-alpine, pullPolicy: IfNotPresent}
  resources:
    requests: {cpu: 50m, memory: 64Mi}
    limits: {memory: 256Mi}
  external:
    # redis://host:port, or rediss:// for TLS.
    url: ""
    ca: {secret: "", key: ca.crt}
    password: {secret: "", key: password}

networkPolicy:
  enabled: true
  # Who may call order entry, market data, the risk monitor and the router: this namespace.
  members:
    - podSelector: {}
  # Who may read metrics: every namespace.
  monitoring:
    - namespaceSelector: {}
  # More egress rules for pods that call out, as to brokers on another port than the bootstrap's.
  extraEgress: []

monitoring:
  # These two need the Prometheus Operator, which often picks them up by a label.
  serviceMonitor: {enabled: false, labels: {}, interval: 15s}
  prometheusRule: {enabled: false, labels: {}}
  dashboard: {enabled: false, labels: {grafana_dashboard: "1"}}

# Each becomes a suspended CronJob, to start with `kubectl create job --from=cronjob/NAME`.
# Load and scale trade, and the members and classes that they list stay.
jobs:
  # A PersistentVolumeClaim of your own that keeps the history and the reports. Verify needs it.
  resultsClaim: ""
  # Loads the exchange, and then verifies the run.
  load: {enabled: false, args: [--rate=200, --seconds=60]}
  # Verifies the last load again.
  verify: {enabled: false}
  scale: {enabled: false, args: []}
  resources:
    requests: {cpu: 500m, memory: 512Mi}
    limits: {memory: 4Gi}

# The setup Job, and the pod of `helm test`.
setup:
  deadlineSeconds: 1800
  resources:
    requests: {cpu: 50m, memory: 128Mi}
    limits: {memory: 1Gi}
