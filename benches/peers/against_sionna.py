"""A batch of cells from Python, beside Sionna's `downlink_fair_power_control`.

Sionna's allocator has no direct link and no fading. With no fading the two solve the same problem,
and their powers must agree. Rayleigh links are a harder problem, which only ours solves.
"""

import math
import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import relay_power
import torch
from sionna.sys import downlink_fair_power_control

CELLS, USERS, PR_DBM, NOISE_DBM = 1000, 100, 23, -94
# Of the budget.
TOLERANCE = 1e-4
LOSS_DB = np.random.default_rng(0).uniform(75, 100, (CELLS, USERS))
LOSS = torch.from_numpy(10 ** (LOSS_DB / 10))


def theirs(fairness: float) -> Any:
    watts, _ = downlink_fair_power_control(
        LOSS,
        interference_plus_noise=10 ** (NOISE_DBM / 10 - 3),
        num_allocated_re=1,
        bs_max_power_dbm=PR_DBM,
        guaranteed_power_ratio=0,
        fairness=fairness,
        precision="double",
    )
    return 1000 * watts.numpy()


def ours(fairness: float, rician_k: float) -> Any:
    return relay_power.allocate(
        pr_dbm=PR_DBM,
        noise_dest_dbm=NOISE_DBM,
        loss_rd_db=LOSS_DB,
        snr_sr_db=60,
        snr_sd_db="blocked",
        rician_k=rician_k,
        fairness=fairness,
    ).power


def microseconds_a_cell(run: Callable[[], Any]) -> float:
    # PyTorch's threads spin for a while after their work, and would hold the cores of the next side.
    time.sleep(0.05)
    run()
    start = time.perf_counter()
    run()
    return 1e6 * (time.perf_counter() - start) / CELLS


def main() -> None:
    for fairness, rounds in [(0, 21), (1, 3)]:
        apart = np.abs(ours(fairness, math.inf) - theirs(fairness)).max() / 10 ** (PR_DBM / 10)
        print(f"fairness {fairness}: with no fading the powers agree to {apart:.1e} of the budget")
        assert apart < TOLERANCE
        for name, rician_k in [("no fading", math.inf), ("Rayleigh", 0)]:
            runs = [partial(theirs, fairness), partial(ours, fairness, rician_k)]
            times = [[microseconds_a_cell(run) for run in runs] for _ in range(rounds)]
            slow, fast = (statistics.median(side) for side in zip(*times, strict=True))
            ratio = statistics.median(a / b for a, b in times)
            print(f"  {name}: Sionna {slow:.1f} µs a cell, ours {fast:.1f} µs: {ratio:.1f}×")


if __name__ == "__main__":
    main()
