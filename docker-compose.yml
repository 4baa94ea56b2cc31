# The exchange with simulated traders, Prometheus and Grafana: docker compose up --wait
# See docs/compose.md.
name: phlox

x-confined: &confined
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: {max-size: 20m, max-file: "3"}

x-phlox: &phlox
  <<: *confined
  # The service `secrets` builds it. No registry has it.
  image: phlox:0.1.0
  pull_policy: never
  read_only: true
  tmpfs: [/tmp]

x-settings: &settings
  PHLOX_HOST: 0.0.0.0
  PHLOX_HEALTH_PORT: "7790"
  PHLOX_METRICS_PORT: "9464"
  PHLOX_KAFKA: kafka:9092
  PHLOX_STAFF_TOKEN_FILE: /secrets/tokens/staff

x-away: &away
  PHLOX_AWAY_ADDRESS: away-markets:7704
  PHLOX_AWAY_TOKEN_FILE: /secrets/tokens/away

x-addresses: &addresses
  PHLOX_ORDER_ENTRY: order-entry:7700
  PHLOX_MARKET_DATA: market-data:7701
  PHLOX_RISK: risk:7702
  PHLOX_ROUTER: router:7703
  PHLOX_MATCHING: matching-1:7705,matching-2:7705

x-checked: &checked
  interval: 10s
  timeout: 10s
  retries: 3
  # A shard is not healthy until it has replayed its log.
  start_period: 5m

x-service: &service
  <<: *phlox
  environment: *settings
  volumes: ["tokens:/secrets/tokens:ro"]
  stop_grace_period: 30s
  healthcheck:
    <<: *checked
    test: [CMD, phlox, health]
  depends_on:
    setup: &done {condition: service_completed_successfully}

services:
  # Makes each token and password that does not exist yet. Each volume goes only to its readers.
  secrets:
    <<: *phlox
    build:
      context: .
      dockerfile: deploy/Dockerfile
    pull_policy: build
    restart: "no"
    # New volumes belong to root.
    user: "0:0"
    network_mode: none
    entrypoint:
      - sh
      - -ec
      - |
        umask 022
        for file; do
          if [ ! -s "$$file" ]; then
            python -c 'import secrets; print(secrets.token_hex(24))' > "$$file.new"
            mv "$$file.new" "$$file"
          fi
        done
      - secrets
    command:
      - /secrets/tokens/staff
      - /secrets/tokens/member
      - /secrets/tokens/away
      - /secrets/redis/password
      - /secrets/grafana/password
    volumes:
      - tokens:/secrets/tokens
      - redis-password:/secrets/redis
      - grafana-password:/secrets/grafana

  kafka:
    <<: *confined
    image: apache/kafka:4.4.0
    environment:
      CLUSTER_ID: PhloxUnderComposeKafkA
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://127.0.0.1:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@127.0.0.1:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_OFFSETS_TOPIC_NUM_PARTITIONS: "1"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
      KAFKA_HEAP_OPTS: -Xms256m -Xmx512m
    volumes: ["kafka:/var/lib/kafka/data"]
    stop_grace_period: 1m
    healthcheck:
      <<: *checked
      # Kafka's own tools would start a JVM for each check. `setup` waits until it takes requests.
      test: [CMD, bash, -c, "exec 3<>/dev/tcp/127.0.0.1/9092"]

  redis:
    <<: *confined
    image: redis:7.4-alpine
    # Under a shell, the image would not give up root by itself.
    user: redis
    read_only: true
    command:
      - sh
      - -ec
      - |
        password=$$(cat /secrets/redis/password)
        exec redis-server --appendonly yes --save '' --requirepass "$$password"
    volumes: ["redis:/data", "redis-password:/secrets/redis:ro"]
    healthcheck:
      <<: *checked
      test: REDISCLI_AUTH=$$(cat /secrets/redis/password) redis-cli ping | grep -qx PONG
    depends_on:
      secrets: *done

  setup:
    <<: *phlox
    command: [serve, setup]
    restart: "no"
    environment:
      PHLOX_KAFKA: kafka:9092
      PHLOX_PARTITIONS: "4"
    depends_on:
      secrets: *done
      kafka: &healthy {condition: service_healthy}

  matching-1: &shard
    <<: *service
    command: [serve, matching]

  matching-2: *shard

  order-entry:
    <<: *service
    command: [serve, order-entry]
    environment:
      <<: *settings
      PHLOX_FIX_PORT: "7736"
    ports: ["127.0.0.1:7700:7700", "127.0.0.1:7736:7736"]

  market-data:
    <<: *service
    command: [serve, market-data]
    environment:
      <<: *settings
      # SoupBinTCP is on once it has a password.
      PHLOX_FEED_SOUP_PORT: "${PHLOX_FEED_PASSWORD_HASHES:+7737}"
      PHLOX_FEED_PASSWORD_HASHES: "${PHLOX_FEED_PASSWORD_HASHES:-}"
    ports: ["127.0.0.1:7701:7701", "127.0.0.1:7737:7737"]

  risk:
    <<: *service
    command: [serve, risk]
    environment:
      <<: *settings
      PHLOX_REDIS_URL: redis://redis:6379
      PHLOX_REDIS_PASSWORD_FILE: /secrets/redis/password
    volumes: ["tokens:/secrets/tokens:ro", "redis-password:/secrets/redis:ro"]
    ports: ["127.0.0.1:7702:7702"]
    depends_on:
      setup: *done
      redis: *healthy

  router:
    <<: *service
    command: [serve, router]
    environment:
      <<: [*settings, *away]
    ports: ["127.0.0.1:7703:7703"]
    depends_on:
      setup: *done
      away-markets: *healthy

  away-markets:
    <<: *service
    command: [serve, away-markets]
    environment:
      <<: [*settings, *away]
    depends_on:
      secrets: *done

  # The web page. It is published on loopback alone, so the market needs no token.
  console:
    <<: *service
    command: [serve, console]
    environment:
      <<: [*settings, *addresses]
      PHLOX_CONSOLE_PUBLIC: "on"
    ports: ["127.0.0.1:7798:7798"]

  # They list a class, open it, and register the member "you".
  traders:
    <<: *service
    command: [serve, traders]
    environment:
      <<: [*settings, *away, *addresses]
      PHLOX_MEMBER_TOKEN_FILE: /secrets/tokens/member
    depends_on:
      matching-1: *healthy
      matching-2: *healthy
      order-entry: *healthy
      market-data: *healthy
      risk: *healthy
      router: *healthy

  # The command line, as staff: docker compose run --rm phlox admin status
  phlox:
    <<: *phlox
    profiles: [tools]
    restart: "no"
    environment:
      <<: [*settings, *away, *addresses]
    volumes: ["tokens:/secrets/tokens:ro"]

  prometheus:
    <<: *confined
    image: prom/prometheus:v3.15.0
    read_only: true
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --storage.tsdb.retention.size=2GB
    volumes:
      - prometheus:/prometheus
      - ./deploy/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./helm/files/alerts.yml:/etc/prometheus/alerts.yml:ro
    ports: ["127.0.0.1:9090:9090"]
    healthcheck:
      <<: *checked
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:9090/-/ready"]

  grafana:
    <<: *confined
    image: grafana/grafana:13.2.3
    environment:
      GF_SECURITY_ADMIN_PASSWORD__FILE: /secrets/grafana/password
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/phlox.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
    volumes:
      - grafana:/var/lib/grafana
      - grafana-password:/secrets/grafana:ro
      - ./deploy/grafana/datasource.yml:/etc/grafana/provisioning/datasources/phlox.yml:ro
      - ./deploy/grafana/dashboards.yml:/etc/grafana/provisioning/dashboards/phlox.yml:ro
      - ./helm/files/dashboard.json:/etc/grafana/dashboards/phlox.json:ro
    ports: ["127.0.0.1:3000:3000"]
    healthcheck:
      <<: *checked
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:3000/api/health"]
    depends_on:
      secrets: *done
      prometheus: *healthy

volumes:
  tokens:
  redis-password:
  grafana-password:
  kafka:
  redis:
  prometheus:
  grafana:
