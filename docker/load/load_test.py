#!/usr/bin/env python3
"""Loads a relay-power service with wrk: every scheme at 16, 100 and 1,000 users.

Exits with 1 if any request fails, or if an answer sampled during the load is wrong.
RELAY_POWER_KEY holds the bearer key, if the service needs one.
"""

import argparse
import json
import math
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from http.client import HTTPException
from pathlib import Path
from typing import Any
from urllib.request import Request, urlopen

Json = dict[str, Any]
SAMPLE_PERIOD = 0.25


def call(url: str, body: Json | None = None) -> Json:
    key = os.environ.get("RELAY_POWER_KEY")
    headers = {"Authorization": f"Bearer {key}"} if key else {}
    data = json.dumps(body).encode() if body else None
    with urlopen(Request(url, data, headers), timeout=10) as response:
        answer: Json = json.load(response)
    return answer


def wait_for_schemes(url: str) -> list[str]:
    for _ in range(60):
        try:
            return list(call(f"{url}/v1/info")["schemes"])
        except (OSError, HTTPException) as error:
            cause = error
            time.sleep(0.5)
    sys.exit(f"no answer from {url}: {cause}")


def place(scheme: str, users: int) -> Json:
    """The paper's geometry, with the relay at 0.25."""
    rng = random.Random(users)
    polar = [(math.sqrt(rng.random()) / 2, rng.uniform(0, math.tau)) for _ in range(users)]
    sources = [(radius * math.cos(angle), radius * math.sin(angle)) for radius, angle in polar]
    rows = [{"d_sr": math.dist(at, (0.25, 0)), "d_sd": math.dist(at, (1, 0))} for at in sources]
    return {"scheme": scheme, "ps": 5, "pr": 4 * users, "d_rd": 0.75, "users": rows}


def mean_rate(first: float, second: float = 0) -> float:
    """E log2(1 + first·X + second·Y) under Rayleigh fading, by the trapezoid rule in ln z."""
    nodes = (math.exp(4 - 0.3 * step) for step in range(170))
    terms = ((1 - 1 / ((1 + first * z) * (1 + second * z))) * math.exp(-z) for z in nodes)
    return 0.3 * sum(terms) / math.log(2)


def is_right(request: Json, answer: Json) -> bool:
    """Within the budget, proven if it claims to be optimal, and with true rates for a few users."""
    power = answer["power"]
    if answer["scheme"] != request["scheme"] or len(power) != len(request["users"]):
        return False
    for user in random.sample(range(len(power)), 4):
        q, s = (request["ps"] / request["users"][user][d] ** 2 for d in ("d_sr", "d_sd"))
        combined = mean_rate(s, power[user] / request["d_rd"] ** 2)
        rate = max(mean_rate(s), min(mean_rate(q), combined))
        if not math.isclose(answer["rate"][user], rate, rel_tol=1e-9):
            return False
    proven = request["scheme"] != "pas0" or answer["optimality_gap"] <= 1e-9
    return bool(proven and min(power) >= 0 and 0 < sum(power) <= request["pr"] * (1 + 1e-9))


def run(options: argparse.Namespace, scheme: str, users: int) -> int:
    """Prints one row, and returns its number of faults."""
    url, request = f"{options.url}/v1/allocate", place(scheme, users)
    samples: list[bool] = []
    with tempfile.NamedTemporaryFile("w") as body:
        json.dump(request, body)
        body.flush()
        script = Path(__file__).with_name("post.lua")
        load = [f"-c{options.connections}", f"-d{options.seconds}s", "-t1", "--timeout=5s"]
        command = ["wrk", *load, f"--script={script}", url, "--", body.name]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as wrk:
            while not samples or wrk.poll() is None:
                try:
                    samples.append(is_right(request, call(url, request)))
                except (OSError, HTTPException, KeyError, ValueError):
                    samples.append(False)
                time.sleep(SAMPLE_PERIOD)
            output = wrk.communicate()[0]
    if wrk.returncode != 0:
        sys.exit(f"wrk failed on {url}")
    report = json.loads(output.splitlines()[-1])
    times = "".join(f"{microseconds / 1000:9.2f}" for microseconds in report["microseconds"])
    checked = f"{sum(samples)}/{len(samples)}"
    print(f"{scheme:10}{users:6}{report['rate']:9.0f}{times}{report['errors']:8}{checked:>9}")
    return int(report["errors"]) + samples.count(False)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--url", default="http://127.0.0.1:8080", type=lambda u: u.rstrip("/"))
    parser.add_argument("--seconds", default=5, type=int, help="for each row, 1 to 600")
    parser.add_argument("--connections", default=16, type=int)
    parser.add_argument("--schemes", nargs="+", help="default: all that the service has")
    options = parser.parse_args()
    if not 1 <= options.seconds <= 600:
        parser.error("--seconds must be from 1 to 600")
    if not shutil.which("wrk"):
        sys.exit("wrk is not installed")

    schemes = wait_for_schemes(options.url)
    print("scheme     users    req/s   p50 ms   p99 ms p99.9 ms  errors    right")
    rows = [(scheme, users) for scheme in options.schemes or schemes for users in (16, 100, 1000)]
    faults = sum(run(options, scheme, users) for scheme, users in rows)
    sys.exit(f"FAILED: {faults} errors or wrong answers" if faults else 0)


if __name__ == "__main__":
    main()
