#!/usr/bin/env python3
"""A proportional-fair scheduler for moving users, on one keep-alive connection.

Each slot weighs a user by the inverse of its average rate so far, so that the power goes to those
who have had the least. RELAY_POWER_KEY holds the bearer key, if the service needs one.
"""

import argparse
import cmath
import json
import math
import os
import random
import statistics
import sys
import time
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException

# Places are complex numbers, in metres.
RELAY, DESTINATION, CELL_RADIUS = 50, 200, 100
STEP = 0.5
# The slots over which a rate is averaged.
MEMORY = 50
LINK_BUDGET = {
    "ps_dbm": 10,
    "pr_dbm": 15,
    "noise_relay_dbm": -94,
    "alpha": {"sr": 2.2, "sd": 3.67, "rd": 2.2},
    "reference_loss_db": {"sr": 37.5, "sd": 35.1, "rd": 37.5},
    "d_rd": DESTINATION - RELAY,
}


@dataclass
class User:
    place: complex
    heading: float
    # Noise and interference on its subchannel at the destination.
    noise_dbm: float
    average_rate: float = 1.0
    total_rate: float = 0.0

    def walk(self, rng: random.Random) -> None:
        self.heading += rng.gauss(0, 0.1)
        if abs(self.place) > CELL_RADIUS:
            self.heading = cmath.phase(-self.place)
        self.place += cmath.rect(STEP, self.heading)


def new_user(rng: random.Random) -> User:
    place = cmath.rect(CELL_RADIUS * math.sqrt(rng.random()), rng.uniform(0, math.tau))
    return User(place, heading=rng.uniform(0, math.tau), noise_dbm=rng.uniform(-94, -74))


def allocate(connection: HTTPConnection, users: list[User], fair: bool) -> list[float]:
    """Returns each user's rate."""
    columns = {
        "d_sr": [max(abs(user.place - RELAY), 1) for user in users],
        "d_sd": [abs(user.place - DESTINATION) for user in users],
        "noise_dest_dbm": [user.noise_dbm for user in users],
        "weight": [1 / user.average_rate if fair else 1 for user in users],
    }
    headers = {"Content-Type": "application/json"}
    if key := os.environ.get("RELAY_POWER_KEY"):
        headers["Authorization"] = f"Bearer {key}"
    body = json.dumps({**LINK_BUDGET, "users": columns}).encode()
    connection.request("POST", "/v1/allocate", body, headers)
    response = connection.getresponse()
    answer = json.load(response)
    if response.status != 200:
        sys.exit(f"{answer['title']}: {answer['detail']}")
    return list(answer["rate"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--address", default="127.0.0.1:8080", help="HOST:PORT")
    parser.add_argument("--users", default=16, type=int)
    parser.add_argument("--slots", default=1000, type=int)
    parser.add_argument("--unweighted", action="store_true", help="maximise the plain sum rate")
    options = parser.parse_args()
    if options.users < 1 or options.slots < 2:
        parser.error("give at least 1 user and 2 slots")

    rng = random.Random(0)
    users = [new_user(rng) for _ in range(options.users)]
    connection = HTTPConnection(options.address, timeout=5)
    milliseconds = []
    for _ in range(options.slots):
        start = time.perf_counter()
        try:
            rates = allocate(connection, users, fair=not options.unweighted)
        except (OSError, HTTPException) as error:
            sys.exit(f"no answer from {options.address}: {error}")
        milliseconds.append(1000 * (time.perf_counter() - start))
        for user, rate in zip(users, rates, strict=True):
            user.average_rate += (rate - user.average_rate) / MEMORY
            user.total_rate += rate
            user.walk(rng)

    cuts = statistics.quantiles(milliseconds, n=100, method="inclusive")
    means = [user.total_rate / options.slots for user in users]
    print(f"latency in ms: p50 {cuts[49]:.3f}, p90 {cuts[89]:.3f}, p99 {cuts[98]:.3f}")
    print(f"mean sum rate in bit/s/Hz: {sum(means):.3f}")
    print(f"Jain's index: {sum(means) ** 2 / (len(means) * sum(m * m for m in means)):.4f}")


if __name__ == "__main__":
    main()
