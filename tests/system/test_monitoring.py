"""A real Prometheus scrapes the service under load, and the dashboard's queries are right."""

import itertools
import json
import math
import socket
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import pytest
import requests
import yaml
from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.cog.plugins import register_default_plugins
from grafana_foundation_sdk.models.dashboard import Dashboard

DASHBOARD = Path("docker/grafana/dashboards/relay-power.json")
SCRAPE_SECONDS = 1
# Grafana's `$__rate_interval`, for a range of five minutes.
WINDOW_SECONDS = 4 * SCRAPE_SECONDS


@pytest.fixture
def prometheus(service, tmp_path):
    """The stack's own configuration, with fixed targets for Docker's DNS.

    As under Kubernetes, the job has another name, and holds another program: Prometheus itself.
    """
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = f"127.0.0.1:{free.getsockname()[1]}"
    config = yaml.safe_load(Path("docker/prometheus/prometheus.yml").read_text())
    config["global"]["scrape_interval"] = f"{SCRAPE_SECONDS}s"
    config["rule_files"] = [
        str(Path("docker/prometheus", f).resolve()) for f in config["rule_files"]
    ]
    (job,) = config["scrape_configs"]
    del job["dns_sd_configs"]
    job["job_name"] = "kubernetes-pods"
    job["static_configs"] = [{"targets": [service.removeprefix("http://"), address]}]
    (tmp_path / "prometheus.yml").write_text(yaml.dump(config))
    flags = ["--config.file=prometheus.yml", "--storage.tsdb.path=data"]
    command = ["prometheus", *flags, f"--web.listen-address={address}"]
    with subprocess.Popen(command, cwd=tmp_path) as process:
        try:
            wait_for_a_scrape(f"http://{address}")
            yield f"http://{address}"
        finally:
            process.terminate()


def ask(prometheus, query, at=None):
    answer = requests.get(f"{prometheus}/api/v1/query", {"query": query, "time": at}, timeout=10)
    answer.raise_for_status()
    return answer.json()["data"]["result"]


def series(prometheus, query):
    """The labels of each series that has a number."""
    return [s["metric"] for s in ask(prometheus, query) if not math.isnan(float(s["value"][1]))]


def wait_for_a_scrape(prometheus):
    for _ in range(120):
        try:
            if len(series(prometheus, "up == 1")) == 2:
                return
        except requests.RequestException:
            pass
        time.sleep(0.5)
    pytest.fail("Prometheus never scraped the service")


def fill_in(query, schemes, window_seconds):
    query = query.replace("$__rate_interval", f"{window_seconds}s")
    return query.replace("$scheme", "|".join(schemes))


def test_each_panel_draws_what_happened_and_nothing_else(service, prometheus):
    assert requests.post(f"{service}/v1/allocate", "{", timeout=10).status_code == 400
    noise = {"noise_relay_dbm": -94, "noise_dest_dbm": -94}
    users = [{"loss_sr_db": 180, "loss_sd_db": 190}]
    unheard = {"ps_dbm": 10, "pr_dbm": 15, "loss_rd_db": 95, "users": users, **noise}
    assert requests.post(f"{service}/v1/allocate", json=unheard, timeout=10).ok
    load = [sys.executable, "docker/load/load_test.py", "--url", service]
    subprocess.run([*load, "--seconds=1", "--together-seconds=1"], check=True, timeout=120)

    dashboard = json.loads(DASHBOARD.read_text())
    source, scheme = dashboard["templating"]["list"]
    assert (source["type"], source["query"]) == ("datasource", "prometheus")
    metric, label = scheme["query"].removeprefix("label_values(").removesuffix(")").split(", ")
    schemes = {labels[label] for labels in series(prometheus, metric)}
    assert len(schemes) == 6
    for part in [scheme, *dashboard["panels"]]:
        assert part["datasource"]["uid"] == f"${{{source['name']}}}"

    drawn = {}
    for panel in dashboard["panels"]:
        assert panel["targets"]
        for target in panel["targets"]:
            query = fill_in(target["expr"], schemes, 300)
            found = drawn[panel["title"]] = series(prometheus, query)
            assert found, query
            if "{{scheme}}" in target["legendFormat"]:
                loaded = {"pas0"} if "grant" in query else schemes
                assert {labels["scheme"] for labels in found} == loaded, query
    # wrk leaves with requests in flight, which may count as 499.
    assert {labels["status"] for labels in drawn["Errors by status"]} - {"499"} == {"400"}
    assert drawn["Rejections by reason"] == [{"reason": "malformed-json"}]
    assert drawn["Warnings by kind"] == [{"kind": "no-signal"}]
    for title in ["CPU by replica, in cores", "Memory by replica"]:
        assert [f"http://{labels['instance']}" for labels in drawn[title]] == [service]
    assert not series(prometheus, 'ALERTS{alertname=~"RelayPower(Replica)?Down"}')

    metrics = requests.get(f"{service}/metrics", timeout=10).content
    subprocess.run(["promtool", "check", "metrics"], input=metrics, check=True)


class Truth(NamedTuple):
    """A statistic of the `Server-Timing` values, and the factor by which a panel may be off."""

    low: float
    high: float
    factor: float


def percentile(share):
    def truth(times):
        # Where the rank falls between two solves, either is right.
        ordered = sorted(times)
        low = ordered[math.ceil(share * len(times) - 1e-6) - 1]
        high = ordered[math.floor(share * len(times) + 1e-6)]
        return Truth(low, high, 1.2 if high <= 1e-3 else 2.5)

    return truth


def mean(times):
    return Truth(statistics.mean(times), statistics.mean(times), 1.001)


MEAN_RATES = "relay_power_solve_duration_seconds"
GRANTS = "relay_power_grant_solve_duration_seconds"
# By panel, what each of its queries claims to be.
CLAIMS = {
    "Solve time, p50": [(MEAN_RATES, percentile(0.5))],
    "Solve time, mean": [(MEAN_RATES, mean)],
    "Solve time, p99": [(MEAN_RATES, percentile(0.99))],
    "Solve time, p99.9": [(MEAN_RATES, percentile(0.999))],
    "Solve time of $scheme": [(MEAN_RATES, percentile(0.5))],
    "Solve time with an MCS table": [(GRANTS, percentile(0.5)), (GRANTS, percentile(0.99))],
}


def window_ends(prometheus, start, end):
    """Each window starts just before a scrape, so that `rate` extrapolates all buckets alike."""
    (scraped,) = ask(prometheus, "relay_power_build_info[10m]")
    ends = [at - 0.002 + WINDOW_SECONDS for at, _ in scraped["values"] if at > start]
    return [round(at, 3) for at in ends if at < end]


def times_in_window(prometheus, histogram, contenders, at):
    """By scheme, the `Server-Timing` of just those solves that the window counts."""
    times = {}
    for counter in ask(prometheus, f"{histogram}_count[{WINDOW_SECONDS}s]", at):
        counts = [int(count) for _, count in counter["values"]]
        if counts[-1] > counts[0]:
            scheme = counter["metric"]["scheme"]
            times[scheme] = contenders[scheme].solve_seconds[counts[0] : counts[-1]]
    return times


def shown(prometheus, target, scheme, at):
    query = fill_in(target["expr"], [scheme], WINDOW_SECONDS)
    if target.get("format") == "heatmap":
        query = f"histogram_quantile(0.5, {query})"
    (line,) = ask(prometheus, query, at)
    return float(line["value"][1])


def assert_true_and_in_order(values, truths):
    """Returns how many pairs of schemes are a third apart."""
    for scheme, (low, high, factor) in truths.items():
        assert low / factor <= values[scheme] <= high * factor, scheme
    pairs = [
        (faster, slower)
        for faster, slower in itertools.permutations(truths, 2)
        if truths[slower].low >= 4 / 3 * truths[faster].high and truths[faster].factor < 4 / 3
    ]
    for faster, slower in pairs:
        assert values[faster] < values[slower], (faster, slower)
    return len(pairs)


def test_each_solve_time_panel_ranks_the_schemes_as_server_timing_does(
    service, prometheus, monkeypatch
):
    monkeypatch.syspath_prepend("docker/load")
    from load_test import Contender, place, slot, take_turns, wait_for_schemes

    schemes = wait_for_schemes(service)
    contenders = {
        MEAN_RATES: {scheme: Contender(place(scheme, 100)) for scheme in schemes},
        GRANTS: {scheme: Contender({**slot(), "scheme": scheme}) for scheme in ["pas0", "equal"]},
    }
    everyone = [contender for kind in contenders.values() for contender in kind.values()]
    start = time.time()
    assert take_turns(service, everyone, 3 * WINDOW_SECONDS)["errors"] == 0
    ends = window_ends(prometheus, start, time.time() - SCRAPE_SECONDS)

    panels = json.loads(DASHBOARD.read_text())["panels"]
    targets = {p["title"]: p["targets"] for p in panels if p["title"].startswith("Solve time")}
    assert set(targets) == set(CLAIMS)
    ranked_pairs = dict.fromkeys(CLAIMS, 0)
    for title, claims in CLAIMS.items():
        for target, (histogram, statistic) in zip(targets[title], claims, strict=True):
            for at in ends:
                times = times_in_window(prometheus, histogram, contenders[histogram], at)
                truths = {scheme: statistic(solves) for scheme, solves in times.items()}
                values = {scheme: shown(prometheus, target, scheme, at) for scheme in times}
                print(title, values, truths)
                ranked_pairs[title] += assert_true_and_in_order(values, truths)
    # On a busy machine the tails are the kernel's, and no scheme need stand out in them.
    assert ranked_pairs["Solve time, p50"]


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
    given = json.loads(DASHBOARD.read_text())
    # The models write their own version of the schema.
    del given["schemaVersion"]
    assert_kept(given, json.loads(JSONEncoder().encode(Dashboard.from_json(given))), "")
