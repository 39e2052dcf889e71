"""Answers each line `PEER REQUEST` with the seconds that the peer took and its sum rate."""

import json
import sys

from general import ipopt, slsqp
from rates import Problem, sum_rate
from vectorised import numpy

PEERS = {"ipopt": ipopt, "slsqp": slsqp, "numpy": numpy}


def main() -> None:
    for line in sys.stdin:
        peer, request = line.split(" ", 1)
        problem = Problem.of(json.loads(request))
        # The faster of two, so that a peer never pays for cold caches.
        seconds, snrs = min((PEERS[peer](problem) for _ in range(2)), key=lambda run: run[0])
        print(json.dumps([seconds, sum_rate(problem, snrs)]), flush=True)


if __name__ == "__main__":
    main()
