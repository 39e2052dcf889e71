#!/usr/bin/env python3
"""An NR uplink scheduler for a half-duplex relay, beside an ordinary one.

The part to copy is `schedule`, which asks for a slot's grants, and `learn`, which runs each UE's
outer loop. `main` runs them over the simulated radio in `testbed`, which needs NumPy. Its channel
varies over the band, and its modem's thresholds are not those that the schedulers believe.

RELAY_POWER_KEY holds the bearer key, if the service needs one.
"""

import argparse
import json
import os
import sys
from collections.abc import Callable
from functools import partial
from http.client import HTTPConnection, HTTPException
from typing import Any

from testbed import loop, ordinary, radio
from testbed.cell import SLOT_SECONDS, SNR_GAP_DB, Cell, Grant, Ue

Json = dict[str, Any]

# The outer loop lowers a UE's SNRs by this for each lost block.
STEP_DB = 0.25
# A UE at the top MCS loses too few blocks, and would raise its offset without end.
MAX_OFFSET_DB = 15
# The slots over which a UE's rate is averaged.
MEMORY = 50


def schedule(cell: Cell, ues: list[Ue], allocate: Callable[[Json], Json]) -> list[Grant]:
    request = {
        "scs_khz": 30,
        "total_subchannels": cell.prbs,
        "max_subchannels": cell.max_prbs,
        "mcs_table": "nr_64qam",
        "snr_gap_db": SNR_GAP_DB,
        "outage_target": cell.target_bler,
        "duplex": "half",
        "antennas": cell.antennas,
        "pr_dbm": cell.relay_dbm,
        "snr_rd_db": cell.snr_rd_db,
        # A slot needs its grants even when not every guarantee fits.
        "if_infeasible": "drop",
        "users": {
            "snr_sr_db": [ue.snr_sr_db for ue in ues],
            "snr_sd_db": [ue.snr_sd_db for ue in ues],
            "snr_offset_db": [ue.snr_offset_db for ue in ues],
            "buffer_bytes": [ue.buffer_bytes for ue in ues],
            "min_rate_bps": [ue.guaranteed_bps for ue in ues],
            "weight": [ue.weight for ue in ues],
        },
    }
    answer = allocate(request)
    # A UE with no grant has no CRC to learn from, so lost blocks could shut it out for ever.
    for ue in (ues[index] for index in answer["out_of_reach"]):
        if ue.snr_offset_db < 0:
            ue.snr_offset_db = min(ue.snr_offset_db + STEP_DB, 0)
    return [
        Grant(
            ue=index,
            prbs=answer["subchannels"][index],
            mcs=answer["mcs"][index],
            relay_mcs=answer["relay_mcs"][index],
            relay_mw=answer["power"][index],
            block_bytes=block_bytes,
        )
        for index, block_bytes in enumerate(answer["block_bytes"])
        if block_bytes > 0
    ]


def learn(
    cell: Cell, ue: Ue, arrived: bool | None, delivered_bytes: int, step_db: float = STEP_DB
) -> None:
    """Follows each slot, for each UE. `arrived` is its block's CRC, or None if it had no block."""
    ue.mean_bps += (8 * delivered_bytes / SLOT_SECONDS - ue.mean_bps) / MEMORY
    if arrived is not None:
        # The steps up and down cancel when just the target's share of the blocks is lost.
        lost = 0 if arrived else 1
        offset_db = ue.snr_offset_db + step_db * (cell.target_bler - lost) / (1 - cell.target_bler)
        ue.snr_offset_db = max(-MAX_OFFSET_DB, min(offset_db, MAX_OFFSET_DB))


def post(connection: HTTPConnection, request: Json) -> Json:
    headers = {"Content-Type": "application/json"}
    if key := os.environ.get("RELAY_POWER_KEY"):
        headers["Authorization"] = f"Bearer {key}"
    connection.request("POST", "/v1/allocate", json.dumps(request).encode(), headers)
    response = connection.getresponse()
    answer: Json = json.load(response)
    if response.status != 200:
        sys.exit(f"{answer['title']}: {answer['detail']}")
    return answer


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--address", default="127.0.0.1:8080", help="HOST:PORT")
    add("--users", default=16, type=int)
    add("--slots", default=2000, type=int, help="those that are counted, after the loops settle")
    add("--traffic", default="mixed", choices=loop.TRAFFIC)
    add("--antennas", default=2, type=int)
    add("--snr-rd-db", default=26, type=float, help="with the relay's whole power on one PRB")
    add("--target", default=0.1, type=float, help="the block error rate to hold")
    add("--modem-loss-db", default=1, type=float, help="against an ideal LDPC receiver")
    add("--step-db", default=STEP_DB, type=float, help="the outer loop's; 0 turns it off")
    options = parser.parse_args()
    if min(options.users, options.slots, options.antennas) < 1:
        parser.error("give at least 1 user, 1 slot and 1 antenna")
    if not 0 < options.target < 1:
        parser.error("--target must be between 0 and 1")
    return options


def main() -> None:
    options = parse_options()
    cell = Cell(
        prbs=51,
        max_prbs=12,
        antennas=options.antennas,
        relay_dbm=24,
        snr_rd_db=options.snr_rd_db,
        target_bler=options.target,
    )
    fades = radio.multipath_fades(cell, delay_spread_seconds=100e-9)
    trial = loop.Trial(
        radio=radio.Radio(cell, fades, radio.ldpc_modem(options.modem_loss_db)),
        ues=loop.place_ues(options.users, seed=0),
        traffic=loop.TRAFFIC[options.traffic],
        slots=options.slots,
    )
    outer_loop = partial(learn, step_db=options.step_db)
    connection = HTTPConnection(options.address, timeout=30)
    try:
        ours = trial.run(partial(schedule, allocate=partial(post, connection)), outer_loop)
    except (OSError, HTTPException) as error:
        sys.exit(f"no answer from {options.address}: {error}")
    theirs = trial.run(partial(ordinary.schedule, grant_prbs=cell.max_prbs), outer_loop)
    print(f"relay-power: {ours}")
    print(f"ordinary:    {theirs}")


if __name__ == "__main__":
    main()
