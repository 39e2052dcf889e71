apiVersion: 1
providers:
  - name: relay-power
    type: file
    options: {path: /etc/grafana/dashboards}
