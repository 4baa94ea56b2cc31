apiVersion: v2
name: phlox
description: An options exchange after Nasdaq PHLX's rulebook, on Kafka and Redis
type: application
version: 0.1.0
appVersion: 0.1.0
# For gRPC probes. The "-0" admits the versions of managed clusters, such as 1.30.2-eks-1.
kubeVersion: ">=1.27.0-0"
