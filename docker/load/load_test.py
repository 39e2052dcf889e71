#!/usr/bin/env python3
"""Loads a relay-power service with wrk: every scheme at 16, 100 and 1,000 users, then real cells.

One row of the report sends at a steady rate, and times each request from when it was due. In the
last row all the schemes take turns on one cell, so that their solve times can be compared.

Exits with 1 if any request fails, or if an answer sampled during the load is wrong.
Where the service needs a key, it sends RELAY_POWER_KEY, or else the first of RELAY_POWER_API_KEYS.
"""

import argparse
import json
import math
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

Json = dict[str, Any]
SAMPLE_PERIOD = 0.25
STEADY_RATE = 200
# wrk's script reads it from the environment too.
KEY = os.environ.setdefault(
    "RELAY_POWER_KEY", os.environ.get("RELAY_POWER_API_KEYS", "").split(",")[0].strip()
)


def headers() -> dict[str, str]:
    return {"Authorization": f"Bearer {KEY}"} if KEY else {}


def call(url: str, body: Json | None = None) -> Json:
    data = json.dumps(body).encode() if body else None
    with urlopen(Request(url, data, headers()), timeout=10) as response:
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


def real_cell() -> Json:
    """100 users with line of sight to a relay that hears itself."""
    return {**place("pas0", 100), "rician_k": {"sr": 3, "rd": 10}, "self_interference_db": -20}


def is_proven(request: Json, answer: Json) -> bool:
    """The integral here is for Rayleigh links, so a real cell is held to its proof and its budget."""
    within = 0 < sum(answer["power"]) <= request["pr"] * (1 + 1e-9)
    return bool(within and answer["optimality_gap"] <= 1e-9)


def slot() -> Json:
    """100 half-duplex users, each to get an MCS and a power."""
    table = {"mcs_bits": [step / 4 for step in range(1, 24)], "snr_gap_db": 0, "duplex": "full"}
    return {**place("pas0", 100), **table, "duplex": "half"}


def keeps_its_target(request: Json, answer: Json) -> bool:
    """Each block is lost at most one time in ten, by the formula for Rayleigh links."""
    for index, user in enumerate(request["users"]):
        hops = [answer[name][index] for name in ("mcs", "relay_mcs")]
        if hops[0] is None:
            continue
        source, relay = (
            math.inf if at is None else 2 ** request["mcs_bits"][at] - 1 for at in hops
        )
        q, s = (request["ps"] / user[d] ** 2 for d in ("d_sr", "d_sd"))
        r = max(answer["power"][index], 1e-300) / request["d_rd"] ** 2
        loss = math.expm1(-source / s) * math.expm1(-source / q - relay / r)
        if loss > 0.1 + 1e-9 or not math.isclose(loss, answer["block_error_rate"][index]):
            return False
    within = 0 < sum(answer["power"]) <= request["pr"] * (1 + 1e-9)
    return bool(within and answer["optimality_gap"] <= 1e-3)


def saturate(
    url: str,
    request: Json,
    options: argparse.Namespace,
    check: Callable[[Json, Json], bool] = is_right,
) -> tuple[Json, list[bool]]:
    """Returns wrk's report, and whether each sampled answer was right."""
    url = f"{url}/v1/allocate"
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
                    samples.append(check(request, call(url, request)))
                except (OSError, HTTPException, KeyError, ValueError):
                    samples.append(False)
                time.sleep(SAMPLE_PERIOD)
            output = wrk.communicate()[0]
    if wrk.returncode != 0:
        sys.exit(f"wrk failed on {url}")
    return json.loads(output.splitlines()[-1]), samples


@dataclass
class Reply:
    body: bytes
    solve_seconds: float


def allocate(connection: HTTPConnection, url: str, body: bytes) -> Reply | None:
    """One request on a connection that is kept open. `None` if it fails."""
    try:
        connection.request("POST", f"{urlsplit(url).path}/v1/allocate", body, headers())
        response = connection.getresponse()
        answer = response.read()
    except (OSError, HTTPException):
        connection.close()
        return None
    if response.status != 200:
        return None
    milliseconds = response.headers["Server-Timing"].removeprefix("solve;dur=")
    return Reply(answer, float(milliseconds) / 1000)


def summarise(latencies: list[float], seconds: float, errors: int) -> Json:
    """A report like wrk's."""
    ordered = sorted(latencies)
    cuts = [1e6 * ordered[int(share * len(ordered))] for share in (0.5, 0.99, 0.999)]
    return {"rate": len(ordered) / seconds, "microseconds": cuts, "errors": errors}


def pace(url: str, request: Json, options: argparse.Namespace) -> tuple[Json, list[bool]]:
    """As `saturate`, at a steady rate. One stall counts against every request that it delays."""
    body = json.dumps(request).encode()
    connection = HTTPConnection(urlsplit(url).netloc, timeout=5)
    latencies = []
    answers = []
    start = time.perf_counter()
    for index in range(STEADY_RATE * options.seconds):
        due = start + index / STEADY_RATE
        time.sleep(max(due - time.perf_counter(), 0))
        if reply := allocate(connection, url, body):
            answers.append(reply.body)
        latencies.append(time.perf_counter() - due)
    report = summarise(latencies, time.perf_counter() - start, len(latencies) - len(answers))
    sampled = answers[:: int(STEADY_RATE * SAMPLE_PERIOD)]
    return report, [is_right(request, json.loads(answer)) for answer in sampled]


@dataclass
class Contender:
    """A request that takes turns with others, and what came of it."""

    request: Json
    solve_seconds: list[float] = field(default_factory=list)
    sampled: list[bytes] = field(default_factory=list)


def take_turns(url: str, contenders: list[Contender], seconds: int) -> Json:
    """Sends their requests one at a time, in rounds, and returns the report."""
    turns = [(contender, json.dumps(contender.request).encode()) for contender in contenders]
    connection = HTTPConnection(urlsplit(url).netloc, timeout=5)
    latencies = []
    errors = 0
    start = time.perf_counter()
    next_sample = start
    while time.perf_counter() < start + seconds:
        # In a fixed order, a proxy that alternates would give each scheme a replica of its own.
        random.shuffle(turns)
        for contender, body in turns:
            sent = time.perf_counter()
            reply = allocate(connection, url, body)
            latencies.append(time.perf_counter() - sent)
            if reply is None:
                errors += 1
                continue
            contender.solve_seconds.append(reply.solve_seconds)
            if sent >= next_sample:
                contender.sampled.append(reply.body)
                next_sample += SAMPLE_PERIOD
    return summarise(latencies, time.perf_counter() - start, errors)


def run_together(url: str, schemes: list[str], seconds: int) -> int:
    """Prints the last row and each scheme's solve time in it, and returns its number of faults."""
    contenders = [Contender(place(scheme, 100)) for scheme in schemes]
    report = take_turns(url, contenders, seconds)
    samples = [
        is_right(contender.request, json.loads(answer))
        for contender in contenders
        for answer in contender.sampled
    ]
    faults = show("together", 100, report, samples)
    print("\nsolve time  p50 µs  mean µs")
    for scheme, contender in zip(schemes, contenders, strict=True):
        if times := contender.solve_seconds:
            print(
                f"{scheme:10}{1e6 * statistics.median(times):8.2f}{1e6 * statistics.mean(times):9.2f}"
            )
    return faults


def show(name: str, users: int, report: Json, samples: list[bool]) -> int:
    """Prints one row, and returns its number of faults."""
    times = "".join(f"{microseconds / 1000:9.2f}" for microseconds in report["microseconds"])
    checked = f"{sum(samples)}/{len(samples)}"
    print(f"{name:10}{users:6}{report['rate']:9.0f}{times}{report['errors']:8}{checked:>9}")
    return int(report["errors"]) + samples.count(False)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--url", default="http://127.0.0.1:8080", type=lambda u: u.rstrip("/"))
    parser.add_argument("--replica", help="one replica's own URL, for a row without the proxy")
    parser.add_argument("--seconds", default=5, type=int, help="for each row, 1 to 600")
    parser.add_argument("--together-seconds", default=60, type=int, help="for the last, 0 to 600")
    parser.add_argument("--connections", default=16, type=int)
    parser.add_argument("--schemes", nargs="+", help="default: all that the service has")
    options = parser.parse_args()
    if not 1 <= options.seconds <= 600:
        parser.error("--seconds must be from 1 to 600")
    if not 0 <= options.together_seconds <= 600:
        parser.error("--together-seconds must be from 0 to 600")
    if not shutil.which("wrk"):
        sys.exit("wrk is not installed")

    offered = wait_for_schemes(options.url)
    schemes = options.schemes or offered
    print("row        users    req/s   p50 ms   p99 ms p99.9 ms  errors    right")
    url = options.url
    plain = place("pas0", 100)
    faults = 0
    for scheme in schemes:
        for users in (16, 100, 1000):
            faults += show(scheme, users, *saturate(url, place(scheme, users), options))
    if options.replica:
        faults += show("no-proxy", 100, *saturate(options.replica.rstrip("/"), plain, options))
    faults += show("real-cell", 100, *saturate(url, real_cell(), options, is_proven))
    faults += show("grants", 100, *saturate(url, slot(), options, keeps_its_target))
    faults += show("steady", 100, *pace(url, plain, options))
    if options.together_seconds:
        faults += run_together(url, schemes, options.together_seconds)
    sys.exit(f"FAILED: {faults} errors or wrong answers" if faults else 0)


if __name__ == "__main__":
    main()
