# promtool test rules docker/prometheus/alerts_test.yml
# Each alert is shown a quiet spell, and then its fault.
rule_files: [alerts.yml]
evaluation_interval: 30s

tests:
  - interval: 1m
    input_series:
      # As under Kubernetes, the job has another name, and other programs share it.
      - {series: 'up{job="pods", instance="a"}', values: 1x4 0x4 stale}
      - {series: 'relay_power_build_info{job="pods", instance="a"}', values: 1x4 stale}
      - {series: 'up{job="pods", instance="b"}', values: 1x9 stale}
      - {series: 'relay_power_build_info{job="pods", instance="b"}', values: 1x9 stale}
      - {series: 'up{job="pods", instance="another-that-answers"}', values: 1x12}
      - {series: 'up{job="pods", instance="another-that-is-down"}', values: 0x12}
    alert_rule_test:
      - {alertname: RelayPowerReplicaDown, eval_time: 4m}
      - alertname: RelayPowerReplicaDown
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: warning, job: pods, instance: a}
            exp_annotations: {summary: a does not answer.}
      - {alertname: RelayPowerDown, eval_time: 9m}
      - alertname: RelayPowerDown
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: No replica answers.}

  - interval: 1m
    input_series:
      - {series: 'relay_power_rejections_total{reason="invalid-request"}', values: 0+100x20}
      - {series: 'relay_power_rejections_total{reason="unproven"}', values: 0x9 1x10}
    alert_rule_test:
      - {alertname: RelayPowerErrors, eval_time: 9m}
      - alertname: RelayPowerErrors
        eval_time: 11m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: A request failed with a 500. That is a bug; the log has its id.}
      - {alertname: RelayPowerErrors, eval_time: 18m}

  - interval: 30s
    input_series:
      - {series: 'relay_power_http_requests_total{route="/v1/allocate", status="200"}', values: 0+1000x40}
      - {series: 'relay_power_http_requests_total{route="/v1/allocate", status="503"}', values: 0+5x19 100+50x20}
      - {series: 'relay_power_http_requests_total{route="/readyz", status="503"}', values: 0+100x40}
    alert_rule_test:
      - {alertname: RelayPowerShedding, eval_time: 9m}
      - alertname: RelayPowerShedding
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: More than 1% of requests are shed or pass their deadline.}

  - interval: 30s
    input_series:
      - series: 'relay_power_http_request_duration_seconds_bucket{route="/v1/allocate", le="0.005"}'
        values: 0+1000x19 20000+900x20
      - series: 'relay_power_http_request_duration_seconds_bucket{route="/v1/allocate", le="0.01"}'
        values: 0+1000x40
      - series: 'relay_power_http_request_duration_seconds_bucket{route="/v1/allocate", le="+Inf"}'
        values: 0+1000x40
    alert_rule_test:
      - {alertname: RelayPowerSlow, eval_time: 9m}
      - alertname: RelayPowerSlow
        eval_time: 18m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: The p99 of /v1/allocate is above 5 ms.}
