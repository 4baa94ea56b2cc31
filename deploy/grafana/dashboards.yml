apiVersion: 1
providers:
  - name: Phlox
    type: file
    options:
      path: /etc/grafana/dashboards
