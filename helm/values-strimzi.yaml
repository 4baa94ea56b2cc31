# Your own Kafka and Redis. The names are Strimzi's for a Kafka called "events" with a TLS listener,
# and a KafkaUser called "phlox" with scram-sha-512. The Secrets must be in the release's namespace.

kafka:
  enabled: false
  external:
    bootstrap: events-kafka-bootstrap:9093
    replication: 3
    tls: true
    ca: {secret: events-cluster-ca-cert, key: ca.crt}
    sasl: SCRAM-SHA-512
    username: phlox
    password: {secret: phlox, key: password}
    # For a KafkaUser with tls authentication, in place of the three lines above:
    # certificate: {secret: phlox, key: user.crt, privateKey: user.key}

redis:
  enabled: false
  external:
    url: rediss://redis:6379
    ca: {secret: redis, key: ca.crt}
    password: {secret: redis, key: password}
