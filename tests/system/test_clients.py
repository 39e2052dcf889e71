"""The example scheduler and the load test, against the real binary."""

import importlib.util
import re
import subprocess
import sys


def run(*command):
    return subprocess.run(
        [sys.executable, *command], capture_output=True, text=True, timeout=120, check=False
    )


def test_the_schedulers_weights_trade_sum_rate_for_fairness(service):
    def sum_rate_and_index(*flags):
        result = run("examples/scheduler.py", "--address", service.removeprefix("http://"), *flags)
        assert result.returncode == 0, result.stderr
        assert re.search(r"p50 [\d.]+, p90 [\d.]+, p99 [\d.]+", result.stdout)
        return [float(line.split()[-1]) for line in result.stdout.splitlines()[1:]]

    fair, plain = sum_rate_and_index(), sum_rate_and_index("--unweighted")
    assert fair[0] < plain[0]
    assert plain[1] + 0.05 < fair[1] <= 1


def test_the_load_test_fails_when_requests_do(start_service):
    url = start_service(RELAY_POWER_MAX_USERS="100")
    result = run("docker/load/load_test.py", "--url", url, "--seconds=1", "--schemes", "pas0")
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
