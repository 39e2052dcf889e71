# A replica is a target that has `relay_power_build_info`, whatever its job is called.
groups:
  - name: relay-power
    rules:
      - alert: RelayPowerDown
        expr: absent(relay_power_build_info)
        for: 30s
        labels: {severity: critical}
        annotations: {summary: No replica answers.}

      # A failed scrape ends that series, so the target is known by its past.
      - alert: RelayPowerReplicaDown
        expr: up == 0 and on (job, instance) last_over_time(relay_power_build_info[1d])
        for: 1m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} does not answer."}

      - alert: RelayPowerErrors
        expr: sum(increase(relay_power_rejections_total{reason=~"internal|unproven"}[5m])) > 0
        labels: {severity: critical}
        annotations: {summary: A request failed with a 500. That is a bug; the log has its id.}

      - alert: RelayPowerShedding
        expr: >-
          sum(rate(relay_power_http_requests_total{route=~"/v1/.*", status="503"}[2m]))
          / sum(rate(relay_power_http_requests_total{route=~"/v1/.*"}[2m])) > 0.01
        for: 2m
        labels: {severity: warning}
        annotations: {summary: More than 1% of requests are shed or pass their deadline.}

      - alert: RelayPowerSlow
        expr: >-
          histogram_quantile(0.99, sum by (le)
          (rate(relay_power_http_request_duration_seconds_bucket{route="/v1/allocate"}[2m]))) > 0.005
        for: 5m
        labels: {severity: warning}
        annotations: {summary: The p99 of /v1/allocate is above 5 ms.}
