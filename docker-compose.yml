# No services are defined yet. `make cluster` runs the exchange on Kafka and Redis without Docker.
services: {}
