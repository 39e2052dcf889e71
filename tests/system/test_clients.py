"""The example scheduler and the load test, against the real binary."""

import importlib.util
import re
import subprocess
import sys

import pytest


def run(*command):
    return subprocess.run(
        [sys.executable, *command], capture_output=True, text=True, timeout=120, check=False
    )


@pytest.mark.parametrize("target", [0.1, 0.02])
def test_the_schedulers_error_rate_is_just_under_its_target(service, target):
    address = service.removeprefix("http://")
    result = run("examples/scheduler.py", "--address", address, f"--target={target}", "--slots=300")
    assert result.returncode == 0, result.stderr
    assert re.search(r"p50 [\d.]+, p90 [\d.]+, p99 [\d.]+", result.stdout)
    pattern = r"(.+): delivered ([\d.]+) Mbit/s, block error rate: ([\d.]+) of (\d+)"
    runs = {name: list(map(float, rest)) for name, *rest in re.findall(pattern, result.stdout)}
    for _, rate, blocks in runs.values():
        assert rate < target + 4 * (target / blocks) ** 0.5
    # A relayed block is lost just as often as the target allows, and a direct one less often.
    assert runs["whole grants"][1] > 0.7 * target
    assert runs["whole grants"][0] > runs["shares by buffer"][0] > runs["equal split"][0]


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
