global:
  scrape_interval: 5s
  evaluation_interval: 5s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: relay-power
    # Docker's DNS has one address for each replica.
    dns_sd_configs:
      - {names: [relay-power], type: A, port: 8080, refresh_interval: 5s}
