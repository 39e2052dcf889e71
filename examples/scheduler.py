#!/usr/bin/env python3
"""A slot scheduler for a half-duplex relay, on one keep-alive connection.

Each slot it sends the users' measured SNRs, their buffers as top rates, and their guarantees. It
picks each user's modulation by the reliable rate, draws the slot's fading, and counts the blocks
that the channel could not carry. RELAY_POWER_KEY holds the bearer key, if the service needs one.
"""

import argparse
import json
import math
import os
import random
import statistics
import sys
import time
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException
from typing import Any

SLOT_SECONDS, BANDWIDTH_HZ = 1e-3, 360e3
GAP_DB, EFFICIENCY, LISTEN_SHARE = 2, 0.85, 0.5
PR_DBM, SNR_RD_DB = 24, 32
# Information bits a symbol, from QPSK to 64-QAM: 3GPP TS 38.214, Table 5.2.2.1-2.
MODULATIONS = [0.1523, 0.2344, 0.3770, 0.6016, 0.8770, 1.1758, 1.4766, 1.9141, 2.4063, 2.7305]
MODULATIONS += [3.3223, 3.9023, 4.5234, 5.1152, 5.5547]
# A block must reach the relay while it listens, so a bit a symbol is worth this many bit/s/Hz.
RATE_PER_BIT = EFFICIENCY * LISTEN_SHARE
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
    delivered_bits: float = 0.0

    def demand_bps(self) -> float:
        return self.buffer_bits / SLOT_SECONDS

    def move_on(self, rng: random.Random) -> None:
        """New traffic arrives, and the mean SNRs drift."""
        self.buffer_bits += rng.expovariate(1) * self.offered_bps * SLOT_SECONDS
        self.snr_sr_db += rng.gauss(0, 0.05)
        self.snr_sd_db += rng.gauss(0, 0.05)

    def drawn_bps(self, power_share: float, rng: random.Random) -> float:
        """What this slot's Rayleigh fading lets the user carry."""
        q, s, r = (
            10 ** ((snr_db - GAP_DB) / 10) * rng.expovariate(1)
            for snr_db in (self.snr_sr_db, self.snr_sd_db, SNR_RD_DB)
        )
        direct = math.log2(1 + s)
        heard = LISTEN_SHARE * (math.log2(1 + q) - direct)
        forwarded = (1 - LISTEN_SHARE) * (math.log2(1 + s + r * power_share) - direct)
        return EFFICIENCY * BANDWIDTH_HZ * (direct + max(0, min(heard, forwarded)))


def new_user(index: int, rng: random.Random) -> User:
    guaranteed_bps = 300e3 if index % 3 == 0 else 0
    return User(rng.uniform(12, 32), rng.uniform(-8, 6), rng.uniform(2e5, 9e5), guaranteed_bps)


def request_for(users: list[User], target: float, fair: bool) -> dict[str, Any]:
    return {
        "pr_dbm": PR_DBM,
        "snr_rd_db": SNR_RD_DB,
        "bandwidth_hz": BANDWIDTH_HZ,
        "duplex": "half",
        "listen_share": LISTEN_SHARE,
        "snr_gap_db": GAP_DB,
        "efficiency": EFFICIENCY,
        "max_spectral_efficiency": RATE_PER_BIT * MODULATIONS[-1],
        "outage_target": target,
        "if_infeasible": "drop",
        "users": {
            "snr_sr_db": [user.snr_sr_db for user in users],
            "snr_sd_db": [user.snr_sd_db for user in users],
            "max_rate_bps": [user.demand_bps() for user in users],
            "min_rate_bps": [min(user.guaranteed_bps, user.demand_bps()) for user in users],
            "weight": [1e5 / max(user.average_bps, 1) if fair else 1 for user in users],
        },
    }


def allocate(connection: HTTPConnection, request: dict[str, Any]) -> Any:
    headers = {"Content-Type": "application/json"}
    if key := os.environ.get("RELAY_POWER_KEY"):
        headers["Authorization"] = f"Bearer {key}"
    connection.request("POST", "/v1/allocate", json.dumps(request).encode(), headers)
    response = connection.getresponse()
    answer = json.load(response)
    if response.status != 200:
        sys.exit(f"{answer['title']}: {answer['detail']}")
    return answer


def block_bps(user: User, reliable_rate: float) -> float:
    """The whole buffer if it fits the reliable rate, and else the highest modulation that does."""
    if user.demand_bps() <= reliable_rate * BANDWIDTH_HZ * (1 + 1e-9):
        return user.demand_bps()
    fitting = (RATE_PER_BIT * bits for bits in MODULATIONS if RATE_PER_BIT * bits <= reliable_rate)
    return BANDWIDTH_HZ * max(fitting, default=0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--address", default="127.0.0.1:8080", help="HOST:PORT")
    parser.add_argument("--users", default=16, type=int)
    parser.add_argument("--slots", default=1000, type=int)
    parser.add_argument(
        "--target", default=0.1, type=float, help="the block error rate to stay under"
    )
    parser.add_argument("--unweighted", action="store_true", help="maximise the plain sum rate")
    options = parser.parse_args()
    if options.users < 1 or options.slots < 2:
        parser.error("give at least 1 user and 2 slots")

    rng = random.Random(0)
    users = [new_user(index, rng) for index in range(options.users)]
    connection = HTTPConnection(options.address, timeout=5)
    milliseconds, blocks, lost, unmet = [], 0, 0, 0
    for _ in range(options.slots):
        for user in users:
            user.move_on(rng)
        request = request_for(users, options.target, fair=not options.unweighted)
        start = time.perf_counter()
        try:
            answer = allocate(connection, request)
        except (OSError, HTTPException) as error:
            sys.exit(f"no answer from {options.address}: {error}")
        milliseconds.append(1000 * (time.perf_counter() - start))
        unmet += len(answer["unmet"])
        for user, power, rate in zip(users, answer["power"], answer["reliable_rate"], strict=True):
            sent = block_bps(user, rate)
            carried = sent if sent <= user.drawn_bps(power / 10 ** (PR_DBM / 10), rng) else 0
            blocks, lost = blocks + (sent > 0), lost + (carried < sent)
            user.buffer_bits = max(user.buffer_bits - carried * SLOT_SECONDS, 0)
            user.delivered_bits += carried * SLOT_SECONDS
            user.average_bps += (carried - user.average_bps) / MEMORY

    cuts = statistics.quantiles(milliseconds, n=100, method="inclusive")
    delivered = sum(user.delivered_bits for user in users) / (options.slots * SLOT_SECONDS)
    print(f"latency in ms: p50 {cuts[49]:.3f}, p90 {cuts[89]:.3f}, p99 {cuts[98]:.3f}")
    print(f"delivered: {delivered / 1e6:.3f} Mbit/s")
    print(f"guarantees dropped: {unmet / options.slots:.2f} a slot")
    print(
        f"block error rate: {lost / max(blocks, 1):.4f} of {blocks}, for a target of {options.target}"
    )


if __name__ == "__main__":
    main()
