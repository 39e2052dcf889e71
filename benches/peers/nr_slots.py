"""NR slots against HiGHS, on a second model that lists every grant in its true size.

A request has `scs_khz`, `total_subchannels` and its users as columns. Each link is an SNR, or a loss
with every power and noise in dBm. As a program it prints the losses on so many random slots.
It needs `examples` on PYTHONPATH.
"""

import json
import math
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import relay_power
from scipy import optimize, sparse, special, stats
from testbed.transport import block_bytes

Request = dict[str, Any]
TABLES = json.loads((Path(__file__).parents[2] / "tests/cases/mcs_tables.json").read_text())
BYTE_RATE = 8 / 180
TARGET = 0.1


class User:
    def __init__(self, request: Request, index: int) -> None:
        self.given: Request = request | {
            name: column[index] for name, column in request["users"].items()
        }
        given, self.table = self.given, request["mcs_table"]
        bits = np.array([order * rate / 1024 for order, rate in TABLES[self.table]])
        self.thresholds = (2**bits - 1) * 10 ** (given["snr_gap_db"] / 10)
        self.weight = given.get("weight", 1)
        self.most_bytes = given.get("buffer_bytes", math.inf)
        floor_bytes = given.get("min_rate_bps", 0) * 15e-3 / given["scs_khz"] / 8
        self.floor_bytes = min(math.ceil(floor_bytes - 1e-9), self.most_bytes)
        self.full_budget = 10 ** (given["pr_dbm"] / 10)

    def of_link(self, name: str, link: str, default: float) -> Any:
        value = self.given.get(name, default)
        return value.get(link, default) if isinstance(value, dict) else value

    def sizes(self, link: str, prbs: int) -> Any:
        symbols = self.given.get("symbols", 14)
        listen = self.given.get("listen_symbols", symbols // 2)
        if self.given["duplex"] == "half":
            symbols = {"sr": listen, "sd": symbols, "rd": symbols - listen}[link]
        elements = 12 * symbols - self.of_link("dmrs_elements", link, 12)
        rows = TABLES[self.table]
        return np.array([block_bytes(order, rate, prbs, elements) for order, rate in rows])

    def snr(self, link: str, prbs: int) -> float:
        given = self.given
        snr_db = given.get(f"snr_{link}_db")
        if snr_db is None:
            noise_dbm = given["noise_relay_dbm" if link == "sr" else "noise_dest_dbm"]
            spread = self.of_link("antennas", link, 1) / prbs
            snr_db = given["ps_dbm"] - given[f"loss_{link}_db"] - noise_dbm + 10 * np.log10(spread)
        return float(10 ** ((snr_db + given.get("snr_offset_db", 0)) / 10))

    def order(self, link: str) -> float:
        return float(self.of_link("antennas", link, 1) * self.of_link("nakagami_m", link, 1))

    def misses(self, link: str, prbs: int) -> Any:
        """The chance that each MCS fails on a link with no line of sight."""
        order = self.order(link)
        return special.gammainc(order, order * self.thresholds / self.snr(link, prbs))

    def least_powers(self, prbs: int, sources: Any, relays: Any) -> Any:
        undecoded = self.misses("sr", prbs)[sources]
        allowed = TARGET / np.maximum(self.misses("sd", prbs)[sources], TARGET * 1.000001)
        left = np.clip((allowed - undecoded) / np.maximum(1 - undecoded, 1e-300), 0, 1)
        order, k = self.order("rd"), self.of_link("rician_k", "rd", 0)
        if k:
            fade = stats.ncx2.ppf(left, 2 * order, 2 * order * k) / (2 * order * (1 + k))
        else:
            fade = special.gammaincinv(order, left) / order
        per_mw = self.snr("rd", prbs) / self.full_budget / prbs
        is_needed = self.misses("sd", prbs)[sources] > TARGET
        return is_needed * self.thresholds[relays] / per_mw / np.maximum(fade, 1e-200)

    def grants(self, prbs: int) -> Iterator[tuple[float, float]]:
        """The bytes and the power of each block that no other beats in both."""
        direct = self.sizes("sd", prbs)[self.misses("sd", prbs) <= TARGET].max(initial=0)
        blocks = [(min(direct, self.most_bytes), 0.0)]
        carried = np.minimum(self.sizes("sr", prbs), self.most_bytes)
        holds = self.sizes("rd", prbs) >= carried[:, None]
        sources = np.flatnonzero((carried > blocks[0][0]) & holds.any(axis=1))
        relays = np.where(holds, self.thresholds, np.inf).argmin(axis=1)[sources]
        blocks += zip(carried[sources], self.least_powers(prbs, sources, relays), strict=True)
        most = 0.0
        for size, power in sorted(blocks, key=lambda block: (block[1], -block[0])):
            if size > most:
                most = size
                yield size, power


def users_of(request: Request) -> list[User]:
    return [User(request, index) for index in range(len(next(iter(request["users"].values()))))]


def budget_of(request: Request) -> float:
    return float(10 ** (request["pr_dbm"] / 10))


def optimum(request: Request) -> tuple[int, float]:
    """The fewest unmet floors, and then the most weighted rate."""
    users = users_of(request)
    total: int = request["total_subchannels"]
    # A row for each user, and then those of the grants' count, the power and the band.
    rows = len(users) + 3
    values, columns = [], []
    for index, user in enumerate(users):
        for prbs in range(1, min(total, user.given.get("max_subchannels", total)) + 1):
            for size, power in user.grants(prbs):
                if power > budget_of(request):
                    break
                column = np.zeros(rows)
                column[index] = 1
                column[len(users) :] = 1, power / budget_of(request), prbs / total
                columns.append(column)
                values.append([0 < user.floor_bytes <= size, user.weight * size * BYTE_RATE])
    floors = sum(user.floor_bytes > 0 for user in users)
    if not values:
        return floors, 0.0
    limits = np.ones(rows) + 1e-9
    limits[len(users)] = request.get("max_grants", len(users))
    met, rates = np.transpose(values)
    constraints = [optimize.LinearConstraint(sparse.csr_array(np.transpose(columns)), ub=limits)]

    def most(gains: Any) -> float:
        options = {"mip_rel_gap": 1e-3, "time_limit": 20, "presolve": False}
        found = optimize.milp(
            -gains, constraints=constraints, integrality=1, bounds=(0, 1), options=options
        )
        return float(-found.fun)

    most_met = round(most(met)) if floors else 0
    constraints.append(optimize.LinearConstraint(met, lb=most_met - 0.5))
    return floors - most_met, most(rates)


def check(request: Request, answer: Any) -> float:
    """Holds an answer to the second model, and returns its weighted rate."""
    taken: list[int] = []
    users = users_of(request)
    for index, user in enumerate(users):
        size, prbs = answer.block_bytes[index], answer.subchannels[index]
        is_unmet = answer.unmet is not None and index in answer.unmet
        assert is_unmet == (size < user.floor_bytes)
        assert abs(answer.rate[index] - size * BYTE_RATE) < 1e-9
        if prbs == 0:
            assert size == 0 == answer.power[index]
            continue
        first, mcs, relay = (
            part[index] for part in (answer.first_subchannel, answer.mcs, answer.relay_mcs)
        )
        taken += range(first, first + prbs)
        assert prbs <= user.given.get("max_subchannels", math.inf)
        assert answer.tbs_bytes[index] == user.sizes("sd" if relay < 0 else "sr", prbs)[mcs] > 0
        assert size == min(answer.tbs_bytes[index], user.most_bytes)
        if relay < 0:
            assert user.misses("sd", prbs)[mcs] <= TARGET * (1 + 1e-6)
        else:
            assert user.sizes("rd", prbs)[relay] >= size
            assert answer.power[index] >= user.least_powers(prbs, mcs, relay) * (1 - 1e-4) - 1e-3
    assert len(taken) == len(set(taken))
    assert max(taken, default=0) < request["total_subchannels"]
    assert answer.power.sum() <= budget_of(request) * (1 + 1e-9)
    assert np.count_nonzero(answer.subchannels) <= request.get("max_grants", len(users))
    return float(sum(user.weight * rate for user, rate in zip(users, answer.rate, strict=True)))


def random_slot(rng: np.random.Generator) -> Request:
    count, total = rng.integers(3, 11), int(rng.choice([11, 24, 51]))
    snrs = {"sr": rng.uniform(10, 32, count), "sd": rng.uniform(-8, 12, count)}
    users: Request = {"weight": rng.lognormal(0, rng.choice([0, 0.4, 1.2]), count)}
    request = {
        "scs_khz": 30,
        "total_subchannels": total,
        "snr_gap_db": 2,
        "pr_dbm": 24,
        "users": users,
    }
    request |= {"mcs_table": "nr_64qam", "duplex": rng.choice(["half", "half", "full"]).item()}
    request |= {
        "antennas": int(rng.choice([1, 2])),
        "snr_rd_db": 10 * np.log10(total) + rng.uniform(5, 25),
    }
    request |= {"max_subchannels": total // int(rng.choice([2, 3, 4])), "if_infeasible": "drop"}
    if rng.random() < 0.3:
        request |= {"ps_dbm": 0, "noise_relay_dbm": -100, "noise_dest_dbm": -100}
        users |= {f"loss_{link}_db": 94 - snr for link, snr in snrs.items()}
    else:
        users |= {f"snr_{link}_db": snr for link, snr in snrs.items()}
    if rng.random() < 0.3:
        request["dmrs_elements"] = {"sd": 24}
    if rng.random() < 0.3 and request["duplex"] == "half":
        request["listen_symbols"] = int(rng.choice([5, 6, 9]))
    if rng.random() < 0.3:
        request["max_grants"] = int(rng.integers(2, 7))
    if rng.random() < 0.5:
        users["buffer_bytes"] = np.exp(
            rng.uniform(np.log(20), np.log(rng.choice([100, 800])), count)
        ).round()
    if rng.random() < 0.35:
        users["min_rate_bps"] = (rng.random(count) < 0.5) * rng.uniform(2e5, 2e6, count)
    return request


@dataclass
class Outcome:
    loss: float
    more_unmet: int
    gap: float | None


def race(request: Request) -> Outcome:
    answer = relay_power.allocate(**request)
    value = check(request, answer)
    fewest_unmet, best = optimum(request)
    assert answer.unmet is not None
    more_unmet = len(answer.unmet) - fewest_unmet
    if fewest_unmet and answer.optimality_gap is not None:
        # The weights settle which floors are kept, so the rate is compared with those.
        floors = np.array(request["users"]["min_rate_bps"])
        floors[answer.unmet] = 0
        _, best = optimum(request | {"users": request["users"] | {"min_rate_bps": floors}})
    return Outcome(max(0, 1 - value / best) if best else 0, more_unmet, answer.optimality_gap)


if __name__ == "__main__":
    count = int(sys.argv[1])
    outcomes = [race(random_slot(np.random.default_rng(seed))) for seed in range(count)]
    losses = np.array([outcome.loss for outcome in outcomes])
    more_unmet = [outcome.more_unmet for outcome in outcomes]
    print(
        f"{count} slots: mean loss {losses.mean():.2%}, p99.9 {np.quantile(losses, 0.999):.2%},",
        f"worst {losses.max():.2%}; more floors unmet in {np.count_nonzero(more_unmet)}",
    )
