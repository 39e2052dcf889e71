#!/usr/bin/env python3
"""A slot scheduler for a half-duplex relay, on one keep-alive connection.

Each slot it sends the users' measured SNRs, their buffers as top rates, and their guarantees, and
gets each user's subchannels, MCS and power. It draws the slot's fading, and sends each block hop by
hop. The same traffic is then run with the subchannels shared out by buffer size: once with the best
grants on those, and once with an equal split of the power.

RELAY_POWER_KEY holds the bearer key, if the service needs one.
"""

import argparse
import itertools
import json
import math
import os
import random
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from http.client import HTTPConnection, HTTPException
from typing import Any

Json = dict[str, Any]

SLOT_SECONDS, BANDWIDTH_HZ = 1e-3, 360e3
PR_DBM, SNR_RD_DB, SUBCHANNELS = 24, 32, 48
# Information bits a symbol, from QPSK to 64-QAM: 3GPP TS 38.214, Table 5.2.2.1-2.
MCS_BITS = [0.1523, 0.2344, 0.3770, 0.6016, 0.8770, 1.1758, 1.4766, 1.9141, 2.4063, 2.7305]
MCS_BITS += [3.3223, 3.9023, 4.5234, 5.1152, 5.5547]
# The SNR from which this example's modem decodes each. A real one's come from its link tests.
MCS_SNR_DB = [-7, -5, -3, -0.5, 1.5, 3.5, 5.5, 7.5, 9.5, 11, 13, 15, 17.5, 19.5, 21]
# The slots over which a rate is averaged.
MEMORY = 50


@dataclass
class User:
    snr_sr_db: float
    snr_sd_db: float
    offered_bps: float
    guaranteed_bps: float
    buffer_bits: float = 0.0
    average_bps: float = 1e5

    def demand_bps(self) -> float:
        return self.buffer_bits / SLOT_SECONDS

    def move_on(self, rng: random.Random) -> None:
        """New traffic arrives, and the mean SNRs drift."""
        self.buffer_bits += rng.expovariate(1) * self.offered_bps * SLOT_SECONDS
        self.snr_sr_db += rng.gauss(0, 0.05)
        self.snr_sd_db += rng.gauss(0, 0.05)


@dataclass
class Tally:
    delivered_bits: float = 0.0
    blocks: int = 0
    lost: int = 0
    unmet: int = 0
    milliseconds: list[float] = field(default_factory=list)


def new_user(index: int, rng: random.Random) -> User:
    guaranteed_bps = 300e3 if index % 3 == 0 else 0
    return User(rng.uniform(12, 32), rng.uniform(-8, 6), rng.uniform(3e5, 20e5), guaranteed_bps)


def shares_by_buffer(users: list[User]) -> list[int]:
    """Rounding the running sum keeps the total."""
    sums = list(itertools.accumulate((user.buffer_bits for user in users), initial=0.0))
    ends = [round(SUBCHANNELS * own / sums[-1]) for own in sums]
    return [end - start for start, end in itertools.pairwise(ends)]


def equal_split(users: list[User], options: argparse.Namespace) -> Json:
    return {
        "scheme": "equal",
        "pr_dbm": PR_DBM,
        "snr_rd_db": SNR_RD_DB,
        "bandwidth_hz": BANDWIDTH_HZ,
        "duplex": "half",
        "mcs_bits": MCS_BITS,
        "mcs_snr_db": MCS_SNR_DB,
        "efficiency": 0.85,
        "outage_target": options.target,
        "users": {
            "snr_sr_db": [user.snr_sr_db for user in users],
            "snr_sd_db": [user.snr_sd_db for user in users],
            "max_rate_bps": [user.demand_bps() for user in users],
            "subchannels": shares_by_buffer(users),
        },
    }


def best_grants(users: list[User], options: argparse.Namespace) -> Json:
    request = {**equal_split(users, options), "scheme": "pas0", "if_infeasible": "drop"}
    floors = [min(user.guaranteed_bps, user.demand_bps()) for user in users]
    request["users"]["min_rate_bps"] = floors
    if options.fair:
        request["users"]["weight"] = [1e5 / max(user.average_bps, 1) for user in users]
    return request


def whole_grants(users: list[User], options: argparse.Namespace) -> Json:
    request = {**best_grants(users, options), "total_subchannels": SUBCHANNELS}
    del request["users"]["subchannels"]
    return request


def allocate(connection: HTTPConnection, request: Json) -> Any:
    headers = {"Content-Type": "application/json"}
    if key := os.environ.get("RELAY_POWER_KEY"):
        headers["Authorization"] = f"Bearer {key}"
    connection.request("POST", "/v1/allocate", json.dumps(request).encode(), headers)
    response = connection.getresponse()
    answer = json.load(response)
    if response.status != 200:
        sys.exit(f"{answer['title']}: {answer['detail']}")
    return answer


def arrives(user: User, index: int, answer: Json, subchannels: int, fading: random.Random) -> bool:
    """Sends a user's block over one Rayleigh fade of each link."""

    def is_decoded(mean_snr_db: float, mcs: int) -> bool:
        return mean_snr_db + 10 * math.log10(fading.expovariate(1)) >= MCS_SNR_DB[mcs]

    mcs, relay_mcs = answer["mcs"][index], answer["relay_mcs"][index]
    if is_decoded(user.snr_sd_db, mcs):
        return True
    if relay_mcs is None or not is_decoded(user.snr_sr_db, mcs):
        return False
    on_each_dbm = answer["power_dbm"][index] - 10 * math.log10(subchannels)
    return is_decoded(SNR_RD_DB + on_each_dbm - PR_DBM, relay_mcs)


def run(
    policy: Callable[[list[User], argparse.Namespace], Json], options: argparse.Namespace
) -> Tally:
    traffic, fading, tally = random.Random(0), random.Random(1), Tally()
    users = [new_user(index, traffic) for index in range(options.users)]
    connection = HTTPConnection(options.address, timeout=5)
    for _ in range(options.slots):
        for user in users:
            user.move_on(traffic)
        request = policy(users, options)
        start = time.perf_counter()
        try:
            answer = allocate(connection, request)
        except (OSError, HTTPException) as error:
            sys.exit(f"no answer from {options.address}: {error}")
        tally.milliseconds.append(1000 * (time.perf_counter() - start))
        tally.unmet += len(answer.get("unmet", []))
        shares = answer.get("subchannels") or request["users"]["subchannels"]
        for index, user in enumerate(users):
            sent = answer["rate_bps"][index]
            carried = (
                sent if sent > 0 and arrives(user, index, answer, shares[index], fading) else 0
            )
            tally.blocks += sent > 0
            tally.lost += carried < sent
            tally.delivered_bits += carried * SLOT_SECONDS
            user.buffer_bits = max(user.buffer_bits - carried * SLOT_SECONDS, 0)
            user.average_bps += (carried - user.average_bps) / MEMORY
    return tally


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--address", default="127.0.0.1:8080", help="HOST:PORT")
    parser.add_argument("--users", default=16, type=int)
    parser.add_argument("--slots", default=1000, type=int)
    parser.add_argument(
        "--target", default=0.1, type=float, help="the block error rate to stay under"
    )
    parser.add_argument(
        "--unweighted", dest="fair", action="store_false", help="maximise the plain sum rate"
    )
    options = parser.parse_args()
    if options.users < 1 or options.slots < 2:
        parser.error("give at least 1 user and 2 slots")

    policies = {
        "whole grants": whole_grants,
        "shares by buffer": best_grants,
        "equal split": equal_split,
    }
    tallies = {name: run(policy, options) for name, policy in policies.items()}
    for name, tally in tallies.items():
        delivered = tally.delivered_bits / (options.slots * SLOT_SECONDS) / 1e6
        errors = f"{tally.lost / max(tally.blocks, 1):.4f} of {tally.blocks}"
        print(f"{name}: delivered {delivered:.3f} Mbit/s, block error rate: {errors}")
    best, by_buffer = tallies["whole grants"], tallies["shares by buffer"]
    gain = best.delivered_bits / max(by_buffer.delivered_bits, 1) - 1
    print(f"choosing the subchannels gains {gain:.1%} over shares by buffer size")
    cuts = statistics.quantiles(best.milliseconds, n=100, method="inclusive")
    print(f"target: {options.target}; guarantees dropped: {best.unmet / options.slots:.2f} a slot")
    print(f"latency in ms: p50 {cuts[49]:.3f}, p90 {cuts[89]:.3f}, p99 {cuts[98]:.3f}")


if __name__ == "__main__":
    main()
