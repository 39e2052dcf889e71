"""Grants and relays by a general solver: NumPy and SciPy list the options, and HiGHS chooses.

A request has `mcs_bits` or `relays`, and its users as columns. Each link is an SNR, or a loss in
the paper's units.
"""

import json
import os
import sys
import time
from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array
from scipy.special import exp1, gammainc, gammaincinv
from scipy.stats import ncx2

Json = dict[str, Any]
Array = NDArray[np.float64]


def below(k: float, order: float, gain: Array) -> Any:
    """The distribution of a power gain whose mean is 1."""
    scaled = order * (1 + k) * gain
    return ncx2.cdf(2 * scaled, 2 * order, 2 * order * k) if k else gammainc(order, scaled)


def quantile(k: float, order: float, probability: Array) -> Any:
    if k:
        return ncx2.ppf(probability, 2 * order, 2 * order * k) / (2 * order * (1 + k))
    return gammaincinv(order, probability) / order if order > 1 else -np.log1p(-probability)


def grants(request: Json, user: Json, subchannels: int) -> Array:
    """A row of the power and the rate for each grant that meets the floor, and that no other beats."""
    given, bits = {**request, **user}, np.array(request["mcs_bits"])
    needed = (2**bits - 1) * 10 ** (request["snr_gap_db"] / 10)
    k, target = {"sr": 0, "sd": 0, "rd": 0, **given.get("rician_k", {})}, 0.1
    antennas = given.get("antennas", 1)

    def snr(link: str) -> float:
        if f"snr_{link}_db" in given:
            return float(10 ** (given[f"snr_{link}_db"] / 10))
        return float(antennas * given["ps"] / 10 ** (given[f"loss_{link}_db"] / 10) / subchannels)

    direct_loss = below(k["sd"], antennas, needed / snr("sd"))

    def power_beside(leaked: Any) -> Any:
        """By the relay's MCS and the source's, where the relay's noise has risen by this share."""
        undecoded = below(k["sr"], antennas, needed * (1 + leaked) / snr("sr"))
        with np.errstate(all="ignore"):
            left = (target / direct_loss - undecoded) / (1 - undecoded)
            fade = quantile(k["rd"], antennas, np.where((left > 0) & (left < 1), left, np.nan))
        return needed[:, None] / fade * request["pr"] * subchannels / snr("rd")

    power = power_beside(0)
    # A leak raises the noise, and so the power, until that settles or runs away.
    while "self_interference_db" in given:
        power[power > request["pr"]] = np.nan
        before = power
        power = power_beside(power * 10 ** (given["self_interference_db"] / 10) / subchannels)
        if not np.any(power > before * (1 + 1e-9)):
            break
    share = request.get("listen_share", 0.5)
    listen, send = (share, 1 - share) if request.get("duplex") == "half" else (1, 1)
    relayed = np.minimum.outer(send * bits, listen * bits)
    power = np.append(power, 0)
    rate = np.append(relayed, bits[direct_loss <= target].max(initial=0))
    rate = np.minimum(
        rate * subchannels * given.get("efficiency", 1), given.get("max_rate", np.inf)
    )
    is_allowed = (power <= request["pr"]) & (rate >= given.get("min_rate", 0) * (1 - 1e-9))
    rows = np.column_stack([power, rate])[is_allowed]
    rows = rows[np.lexsort([-rows[:, 1], rows[:, 0]])]
    best_before = np.maximum.accumulate(np.append(0, rows[:-1, 1]))
    return np.asarray(rows[rows[:, 1] > best_before[: len(rows)]])


def choose(
    owners: NDArray[Any], values: Array, costs: Array, limits: list[float], counts: Any = (0, 1)
) -> list[float]:
    """Takes items within a limit on each row of `costs`. `counts` are each owner's fewest and most.

    Returns the seconds that HiGHS took, and the value. It stops at its default gap of 1e-4, or
    after 30 s.
    """
    items = np.arange(len(values))
    fewest, most = counts
    shape = (max(np.size(most), owners.max() + 1), len(items))
    owned = csr_array((np.ones(len(items)), (owners, items)), shape=shape)
    constraints = [LinearConstraint(owned, lb=fewest, ub=most), LinearConstraint(costs, ub=limits)]
    start = time.perf_counter()
    result = milp(
        -values,
        constraints=constraints,
        integrality=1,
        bounds=Bounds(0, np.max(most)),
        # Its presolve takes longer than it saves here, and on a shared band can take all the time.
        options={"time_limit": 30, "presolve": False},
    )
    return [time.perf_counter() - start, -result.fun]


def best_grants(request: Json) -> list[float]:
    columns, total, items = request["users"], request.get("total_subchannels"), []
    # Identical users are one owner, or HiGHS would try each order of them.
    kinds = Counter(zip(*columns.values(), strict=True))
    users = [dict(zip(columns, kind, strict=True)) for kind in kinds]
    count = kinds.total()
    for index, user in enumerate(users):
        # The least power so far for each rate. More subchannels are of use only where they need less.
        least: dict[float, float] = {}
        for size in range(request.get("min_subchannels", 1), total + 1) if total else [1]:
            for power, rate in grants(request, user, size):
                if power < least.get(rate, np.inf):
                    least[rate] = power
                    items += [(index, user.get("weight", 1) * rate, power / request["pr"], size, 1)]
    if not items:
        return [0, 0]
    owners, values, *costs = np.array(items).T
    limits = [1, total or count, request.get("max_grants", count)]
    most = np.array(list(kinds.values()))
    fewest = most * [user.get("min_rate", 0) > 0 for user in users]
    return choose(owners.astype(int), values, np.array(costs), limits, (fewest, most))


def mean_rate(snr: Any) -> Any:
    """Of one Rayleigh link, in bit/s/Hz. It overflows below −28 dB."""
    return np.exp(1 / snr) * exp1(1 / snr) / np.log(2)


def best_assignment(request: Json) -> list[float]:
    """For the sum of the mean rates, with each power one of 24 shares of a budget."""
    s, shares = 10 ** (np.array(request["users"]["snr_sd_db"]) / 10), np.geomspace(4e-3, 0.25, 24)
    r, direct = shares * 10 ** (request["snr_rd_db"] / 10), mean_rate(np.maximum(s, 2e-3))
    combined = (r * mean_rate(r) - (s * direct)[:, None]) / (r - s[:, None])
    decoded = [
        mean_rate(10 ** (np.array(own["users"]["snr_sr_db"]) / 10)) for own in request["relays"]
    ]
    gains = np.minimum(combined, np.array(decoded)[:, :, None]) - direct[:, None]
    relays, users, steps = np.nonzero(np.diff(gains, prepend=0) > 0)
    costs = (relays == np.arange(len(decoded))[:, None]) * shares[steps]
    seconds, gain = choose(users, gains[relays, users, steps], costs, [1] * len(decoded))
    return [seconds, gain + direct.sum()]


def main() -> None:
    # HiGHS writes remarks to standard output, which is kept for the answers.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    for line in sys.stdin:
        request = json.loads(line)
        solve = best_assignment if "relays" in request else best_grants
        print(json.dumps(solve(request)), file=answers, flush=True)


if __name__ == "__main__":
    main()
