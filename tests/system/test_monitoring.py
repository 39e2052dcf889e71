"""A real Prometheus scrapes the service under load, and the dashboard has data."""

import json
import math
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest
import requests
import yaml
from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.cog.plugins import register_default_plugins
from grafana_foundation_sdk.models.dashboard import Dashboard


@pytest.fixture
def prometheus(service, tmp_path):
    """The stack's own configuration, with a fixed target for Docker's DNS."""
    config = yaml.safe_load(Path("docker/prometheus/prometheus.yml").read_text())
    config["global"]["scrape_interval"] = "1s"
    config["rule_files"] = [
        str(Path("docker/prometheus", f).resolve()) for f in config["rule_files"]
    ]
    (job,) = config["scrape_configs"]
    del job["dns_sd_configs"]
    job["static_configs"] = [{"targets": [service.removeprefix("http://")]}]
    (tmp_path / "prometheus.yml").write_text(yaml.dump(config))
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = f"127.0.0.1:{free.getsockname()[1]}"
    flags = ["--config.file=prometheus.yml", "--storage.tsdb.path=data"]
    command = ["prometheus", *flags, f"--web.listen-address={address}"]
    with subprocess.Popen(command, cwd=tmp_path) as process:
        try:
            yield f"http://{address}"
        finally:
            process.terminate()


def series(prometheus, query):
    """The labels of each series that has a number."""
    answer = requests.get(f"{prometheus}/api/v1/query", {"query": query}, timeout=10)
    answer.raise_for_status()
    return [
        s["metric"] for s in answer.json()["data"]["result"] if not math.isnan(float(s["value"][1]))
    ]


def wait_for_a_scrape(prometheus):
    for _ in range(120):
        try:
            if series(prometheus, "up == 1"):
                return
        except requests.RequestException:
            pass
        time.sleep(0.5)
    pytest.fail("Prometheus never scraped the service")


def test_every_query_of_the_dashboard_returns_data(service, prometheus):
    wait_for_a_scrape(prometheus)
    assert requests.post(f"{service}/v1/allocate", "{", timeout=10).status_code == 400
    load = [sys.executable, "docker/load/load_test.py", "--url", service, "--seconds=1"]
    subprocess.run(load, check=True, timeout=120)

    dashboard = json.loads(Path("docker/grafana/dashboards/relay-power.json").read_text())
    source = yaml.safe_load(
        Path("docker/grafana/provisioning/datasources/prometheus.yaml").read_text()
    )
    (variable,) = dashboard["templating"]["list"]
    metric, label = variable["query"].removeprefix("label_values(").removesuffix(")").split(", ")
    schemes = {labels[label] for labels in series(prometheus, metric)}
    assert len(schemes) == 6
    for panel in dashboard["panels"]:
        assert panel["datasource"]["uid"] == source["datasources"][0]["uid"]
        assert panel["targets"]
        for target in panel["targets"]:
            query = target["expr"].replace("$__rate_interval", "2m")
            found = series(prometheus, query.replace("$scheme", "|".join(schemes)))
            assert found, query
            if "{{scheme}}" in target["legendFormat"]:
                loaded = {"pas0"} if "grant" in query else schemes
                assert {labels["scheme"] for labels in found} == loaded, query

    metrics = requests.get(f"{service}/metrics", timeout=10).content
    subprocess.run(["promtool", "check", "metrics"], input=metrics, check=True)


def test_the_dashboard_survives_grafanas_own_models():
    def assert_kept(given, kept, path):
        if isinstance(given, dict):
            for name, part in given.items():
                assert name in kept, f"Grafana has no {path}/{name}"
                assert_kept(part, kept[name], f"{path}/{name}")
        elif isinstance(given, list):
            for index, (part, kept_part) in enumerate(zip(given, kept, strict=True)):
                assert_kept(part, kept_part, f"{path}/{index}")
        else:
            assert given == kept, path

    register_default_plugins()
    given = json.loads(Path("docker/grafana/dashboards/relay-power.json").read_text())
    # The models write their own version of the schema.
    del given["schemaVersion"]
    assert_kept(given, json.loads(JSONEncoder().encode(Dashboard.from_json(given))), "")
