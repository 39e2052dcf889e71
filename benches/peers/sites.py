"""The fewest relays by a general solver and by the greedy rule, and random towns to try them on.

A request has Rayleigh links, one floor in bit/s for all users, and positions on a plane. The path
loss is a power law.
"""

import json
import os
import sys
import time
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array, eye_array, hstack
from scipy.special import hyperu

Json = dict[str, Any]
Array = NDArray[np.float64]


def town(seed: int, users: int, sites: int) -> Json:
    """Users that are spread evenly or live in hamlets, with relays whose power is ample or scarce."""
    rng = np.random.default_rng(seed)
    places = rng.uniform(-900, 900, (users, 2))
    if seed % 2:
        places = places[rng.integers(0, 8, users)] * 0.8 + rng.normal(0, 130, (users, 2))
    return {
        "ps_dbm": 14,
        "pr_dbm": int(rng.choice([-3, 0, 3, 10, 27])),
        "noise_relay_dbm": -114.4,
        "noise_dest_dbm": -116.4,
        "alpha": {"sr": 3.53, "sd": 3.53, "rd": 2.1},
        "reference_loss_db": {"sr": 34, "sd": 34, "rd": 43.3},
        "bandwidth_hz": 180e3,
        "duplex": "full",
        "efficiency": 1,
        "snr_gap_db": 0,
        "min_rate_bps": float(rng.choice([100e3, 200e3, 200e3, 400e3])),
        "destination": {"x": 0, "y": 0},
        "users": {"x": places[:, 0].tolist(), "y": places[:, 1].tolist()},
        "relays": [{"x": x, "y": y} for x, y in rng.uniform(-900, 900, (sites, 2)).tolist()],
    }


def mean_rate(snr: Array) -> Any:
    """Of one Rayleigh link, in nats."""
    return hyperu(1, 1, 1 / snr)


def needs(request: Json) -> Array:
    """The share of each site's budget that each user's floor takes, with a row for each user."""
    users = np.array(request["users"]["x"]) + 1j * np.array(request["users"]["y"])
    sites = np.array([site["x"] + 1j * site["y"] for site in request["relays"]])
    floor = request["min_rate_bps"] / request["bandwidth_hz"] * np.log(2)

    def snr(link: str, power: str, noise: str, span: Any) -> Any:
        at_one = request[power] - request[noise] - request["reference_loss_db"][link]
        return 10 ** (at_one / 10) / np.abs(span) ** request["alpha"][link]

    direct = snr("sd", "ps_dbm", "noise_dest_dbm", users)
    alone = mean_rate(direct)
    # The relay's SNR that meets the floor, and in the last entry the SNR that a link needs alone.
    beside, its_rate = np.append(direct, 0), np.append(alone, 0)
    low, high = np.full(len(beside), 1e-9), np.full(len(beside), 1e9)
    for _ in range(50):
        middle = np.sqrt(low * high)
        enough = (middle * mean_rate(middle) - beside * its_rate) / (middle - beside) >= floor
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    shares = high[:-1, None] / snr("rd", "pr_dbm", "noise_dest_dbm", sites)
    is_heard = snr("sr", "ps_dbm", "noise_relay_dbm", users[:, None] - sites) >= high[-1]
    shares = np.where(is_heard & (shares <= 1), shares, np.inf)
    return np.where((alone >= floor)[:, None], 0, shares)


def best_plan(shares: Array, most_sites: int, seconds: float = 30) -> Json:
    """The most floors that so many sites meet, and then the fewest sites that do so."""
    direct = shares[:, 0] == 0
    shares = shares[~direct & np.isfinite(shares).any(axis=1)]
    (count, sites), (user, site) = shares.shape, np.nonzero(np.isfinite(shares))
    pairs = np.arange(len(user))

    def rows(values: Any, row: Any, height: int) -> Any:
        return csr_array((np.broadcast_to(values, len(pairs)), (row, pairs)), (height, len(pairs)))

    # The variables are whether each pair is used, and then whether each site is open.
    served = hstack([rows(1.0, user, count), csr_array((count, sites))])
    loads = hstack([rows(shares[user, site], site, sites), -eye_array(sites)])
    only_open = hstack([eye_array(len(pairs)), -rows(1.0, site, sites).T])
    is_site = np.append(np.zeros(len(pairs)), np.ones(sites))
    limits = [
        LinearConstraint(loads, ub=0),
        LinearConstraint(only_open, ub=0),
        LinearConstraint(is_site, ub=most_sites),
    ]

    def solve(costs: Array, *more: LinearConstraint) -> Any:
        options = {"time_limit": seconds}
        return milp(
            costs, constraints=[*limits, *more], integrality=1, bounds=Bounds(0, 1), options=options
        )

    start = time.process_time()
    result = solve(is_site, LinearConstraint(served, 1, 1))
    if result.x is None:
        # One more user is worth more than all sites.
        result = solve(is_site - (most_sites + 1) * (1 - is_site), LinearConstraint(served, ub=1))
    return {
        "seconds": time.process_time() - start,
        "is_proven": result.status == 0,
        "relays": round(result.x @ is_site),
        "unmet": int((~direct).sum()) - round(result.x @ (1 - is_site)),
    }


def greedy_rule(shares: Array) -> Json:
    """Opens the site that serves the most of the users who are left, until none serves any."""
    shares, count = shares[shares[:, 0] > 0], 0
    while (fitting := (np.sort(shares, axis=0).cumsum(axis=0) <= 1).sum(axis=0)).any():
        site = fitting.argmax()
        shares = np.delete(shares, shares[:, site].argsort()[: fitting[site]], axis=0)
        shares[:, site] = np.inf
        count += 1
    return {"relays": count, "unmet": len(shares)}


def main() -> None:
    """Answers a line of a seed, users and sites with that town, and what the peers make of it."""
    # HiGHS writes remarks to standard output, which is kept for the answers.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    for line in sys.stdin:
        request = town(*json.loads(line))
        peers = {}
        if request["relays"]:
            shares = needs(request)
            peers = {"highs": best_plan(shares, shares.shape[1]), "greedy": greedy_rule(shares)}
        print(json.dumps({"request": request, **peers}), file=answers, flush=True)


if __name__ == "__main__":
    main()
