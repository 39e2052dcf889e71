"""A batch of cells from Python, beside the same call in another commit's package.

The argument is the folder that holds that package. Each side has a process of its own, and they take turns.
"""

import math
import os
import statistics
import subprocess
import sys
import time
from contextlib import ExitStack

import numpy as np
import relay_power

CELLS, USERS, CALLS, ROUNDS = 1000, 100, 10, 31


def serve() -> None:
    """For each Rician K that comes in, prints the seconds of a call by both clocks, and its sum rate."""
    loss_db = np.random.default_rng(0).uniform(75, 100, (CELLS, USERS))
    for line in sys.stdin:
        wall, processor = time.perf_counter(), time.process_time()
        for _ in range(CALLS):
            sum_rate = relay_power.allocate(
                pr_dbm=23,
                noise_dest_dbm=-94,
                loss_rd_db=loss_db,
                snr_sr_db=60,
                snr_sd_db="blocked",
                rician_k=float(line),
            ).sum_rate
        times = time.perf_counter() - wall, time.process_time() - processor
        print(*(seconds / CALLS for seconds in times), sum_rate.sum(), flush=True)


def ask(side: "subprocess.Popen[str]", rician_k: float) -> list[float]:
    assert side.stdin and side.stdout
    print(rician_k, file=side.stdin, flush=True)
    return [float(word) for word in side.stdout.readline().split()]


def compare(baseline: str) -> None:
    with ExitStack() as running:
        pipe = subprocess.PIPE
        command = [sys.executable, __file__]
        sides = [
            running.enter_context(
                subprocess.Popen(command, stdin=pipe, stdout=pipe, env=env, text=True)
            )
            for env in ({**os.environ, "PYTHONPATH": baseline}, None)
        ]
        for name, rician_k in [("no fading", math.inf), ("Rayleigh", 0)]:
            rounds = [[ask(side, rician_k) for side in sides] for _ in range(ROUNDS)]
            assert all(math.isclose(then[2], now[2], rel_tol=1e-9) for then, now in rounds)
            for index, clock in enumerate(["elapsed", "processor"]):
                pairs = [(then[index], now[index]) for then, now in rounds]
                slow, fast = (
                    1e6 * statistics.median(side) / CELLS for side in zip(*pairs, strict=True)
                )
                ratio = statistics.median(then / now for then, now in pairs)
                print(
                    f"{name}, {clock} time: {slow:.1f} µs a cell then, {fast:.1f} now: {ratio:.2f}×"
                )


if __name__ == "__main__":
    if sys.argv[1:]:
        compare(sys.argv[1])
    else:
        serve()
