# For docker-compose.yml.
global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files: [/etc/prometheus/alerts.yml]

scrape_configs:
  - job_name: phlox
    static_configs:
      - targets:
          - order-entry:9464
          - matching-1:9464
          - matching-2:9464
          - risk:9464
          - router:9464
          - market-data:9464
          - away-markets:9464
          - traders:9464
          - console:9464
