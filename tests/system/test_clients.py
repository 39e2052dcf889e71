"""The example scheduler and the load test, against the real binary."""

import importlib.util
import re
import subprocess
import sys
from functools import partial
from http.client import HTTPConnection

import pytest


def run(*command):
    return subprocess.run(
        [sys.executable, *command], capture_output=True, text=True, timeout=120, check=False
    )


def run_scheduler(service, *flags):
    """The figures that it prints for our scheduler, and those for the ordinary one."""
    address = service.removeprefix("http://")
    result = run("examples/scheduler.py", "--address", address, "--slots=600", *flags)
    assert result.returncode == 0, result.stderr
    pattern = (
        r"geometric mean (?P<rate>[\d.]+) Mbit/s, BLER (?P<bler>[\d.]+) of (?P<blocks>\d+) blocks, "
        r"missed (?P<missed>\d+) of (?P<guarantees>\d+)"
    )
    lines = [match.groupdict() for match in re.finditer(pattern, result.stdout)]
    return [{name: float(figure) for name, figure in line.items()} for line in lines]


@pytest.mark.parametrize("target", [0.1, 0.02])
def test_the_scheduler_holds_its_target_with_a_modem_that_is_3_db_worse(service, target):
    ours, ordinary = run_scheduler(service, "--modem-loss-db=3", f"--target={target}")
    for figures in [ours, ordinary]:
        deviation = (target * (1 - target) / figures["blocks"]) ** 0.5
        assert figures["bler"] == pytest.approx(target, abs=3 * deviation)
    assert ours["guarantees"] > 1000
    assert ours["missed"] == 0


def test_the_scheduler_is_ahead_where_the_relays_power_is_scarce(service):
    ours, ordinary = run_scheduler(service, "--traffic=full")
    assert ours["rate"] > 1.05 * ordinary["rate"]


def test_without_its_outer_loop_the_scheduler_misses_the_target(service):
    ours, _ = run_scheduler(service, "--modem-loss-db=3", "--step-db=0")
    assert ours["bler"] > 0.15


def test_a_ue_that_lost_every_block_for_100_ms_is_served_again(service, monkeypatch):
    monkeypatch.syspath_prepend("examples")
    scheduler = importlib.import_module("scheduler")
    cell = scheduler.Cell(prbs=51, max_prbs=12, antennas=2, relay_dbm=24, snr_rd_db=26)
    ue = scheduler.Ue(snr_sr_db=8, snr_sd_db=-10, buffer_bytes=1000)
    allocate = partial(scheduler.post, HTTPConnection(service.removeprefix("http://")))

    def is_served(arrives):
        grants = scheduler.schedule(cell, [ue], allocate)
        delivered_bytes = sum(grant.block_bytes for grant in grants) if arrives else 0
        scheduler.learn(cell, ue, arrives if grants else None, delivered_bytes)
        return bool(grants)

    # A slot lasts 0.5 ms.
    while_lost = [is_served(arrives=False) for _ in range(200)]
    assert while_lost[0]
    assert not all(while_lost)
    assert any(is_served(arrives=True) for _ in range(2000))


def test_guarantees_that_do_not_fit_are_counted_and_fail_no_slot(service):
    for figures in run_scheduler(service, "--snr-rd-db=8", "--slots=100"):
        assert 0 < figures["missed"] < figures["guarantees"]


def test_the_load_test_fails_when_requests_do(start_service):
    url = start_service(RELAY_POWER_MAX_USERS="100")
    briefly = ["--seconds=1", "--together-seconds=0", "--schemes=pas0"]
    result = run("docker/load/load_test.py", "--url", url, *briefly)
    errors = [int(row.split()[-2]) for row in result.stdout.splitlines()[1:]]
    assert result.returncode == 1
    assert errors[:2] == [0, 0]
    assert errors[2] > 0


def test_the_load_test_knows_a_wrong_answer(service):
    spec = importlib.util.spec_from_file_location("load_test", "docker/load/load_test.py")
    load_test = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(load_test)
    request = load_test.place("pas0", 16)
    answer = load_test.call(f"{service}/v1/allocate", request)
    assert load_test.is_right(request, answer)
    assert not load_test.is_right(request, {**answer, "rate": [r + 1e-6 for r in answer["rate"]]})
    assert not load_test.is_right({**request, "pr": 63.9}, answer)

    slot = load_test.slot()
    answer = load_test.call(f"{service}/v1/allocate", slot)
    assert load_test.keeps_its_target(slot, answer)
    assert not load_test.keeps_its_target({**slot, "d_rd": 0.751}, answer)
