"""Answers each line `PEER REQUEST` with the seconds that the peer took and its sum rate."""

import json
import sys
from timeit import timeit
from typing import Any

import numpy as np
import relay_power
from general import ipopt, slsqp
from rates import Problem, sum_rate
from vectorised import numpy

PEERS = {"ipopt": ipopt, "slsqp": slsqp, "numpy": numpy}
CALLS = 1000


def binding(request: dict[str, Any]) -> list[float]:
    """Our own package, from keywords to the arrays of its answer."""
    ps, pr, d_rd = request["ps"], request["pr"], request["d_rd"]
    d_sr, d_sd = (np.array([user[name] for user in request["users"]]) for name in ("d_sr", "d_sd"))

    def call() -> relay_power.Answer:
        return relay_power.allocate(ps=ps, pr=pr, d_rd=d_rd, d_sr=d_sr, d_sd=d_sd)

    return [timeit(call, number=CALLS) / CALLS, call().sum_rate]


def peer(name: str, request: dict[str, Any]) -> list[float]:
    problem = Problem.of(request)
    # The faster of two, so that a peer never pays for cold caches.
    seconds, snrs = min((PEERS[name](problem) for _ in range(2)), key=lambda run: run[0])
    return [seconds, sum_rate(problem, snrs)]


def main() -> None:
    for line in sys.stdin:
        name, text = line.split(" ", 1)
        request = json.loads(text)
        print(
            json.dumps(binding(request) if name == "binding" else peer(name, request)), flush=True
        )


if __name__ == "__main__":
    main()
