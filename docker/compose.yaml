# Replicas behind HAProxy, Prometheus, Grafana, and one run of the load test. See docs/deployment.md.
services:
  relay-power:
    image: ${RELAY_IMAGE:-relay-power:local}
    build:
      context: ..
      # With no value, each comes from the environment or else keeps the Dockerfile's default.
      args: [RUST_IMAGE, RUNTIME_IMAGE]
    environment:
      # Long enough for the proxy's checks to see readiness fail.
      RELAY_POWER_DRAIN_DELAY: 2s
      # Keys that are set outside are passed on. The ports are on loopback, so it may run with none.
      RELAY_POWER_API_KEYS:
      RELAY_POWER_NO_AUTH: "true"
    stop_grace_period: 20s
    read_only: true
    cap_drop: [ALL]
    deploy:
      replicas: ${REPLICAS:-2}

  proxy:
    image: ${HAPROXY_IMAGE:-haproxy:3.0.11-alpine}
    command: [haproxy, -W, -db, -f, /usr/local/etc/haproxy/haproxy.cfg]
    volumes: [./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro]
    ports: ["127.0.0.1:${PROXY_PORT:-8080}:8080"]
    depends_on:
      relay-power: {condition: service_healthy}

  prometheus:
    image: ${PROMETHEUS_IMAGE:-prom/prometheus:v3.5.5}
    volumes: [./prometheus:/etc/prometheus:ro]
    ports: ["127.0.0.1:${PROMETHEUS_PORT:-9090}:9090"]

  grafana:
    image: ${GRAFANA_IMAGE:-grafana/grafana:12.1.0}
    environment:
      # Anyone may view, and nobody can log in, so there is no default password to guess.
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_AUTH_BASIC_ENABLED: "false"
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/relay-power.json
    volumes:
      # One by one, since Grafana logs an error for each of its other folders that it cannot find.
      - ./grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro
    ports: ["127.0.0.1:${GRAFANA_PORT:-3000}:3000"]
    depends_on: [prometheus]

  load:
    image: ${LOAD_IMAGE:-relay-power-load:local}
    build:
      context: load
      args: [DEBIAN_IMAGE]
    environment:
      RELAY_POWER_API_KEYS:
    command:
      - --url=http://proxy:8080
      - --replica=http://relay-power:8080
      - --seconds=${LOAD_SECONDS:-5}
      - --together-seconds=${LOAD_TOGETHER_SECONDS:-60}
    depends_on: [proxy, prometheus]
