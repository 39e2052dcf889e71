"""An ordinary scheduler: proportional fairness, link adaptation, and one power density at the relay.

It has the same weights, outer loop and thresholds as the scheduler that it is compared with.
"""

from dataclasses import dataclass

import numpy as np

from .cell import SNR_GAP_DB, Cell, Grant, Ue, room_bytes
from .radio import BITS, CAPACITY_SNR_DB, Floats, Integers

# The first MCS of 64-QAM carries less than the last of 16-QAM, so the table is not in order.
BY_RATE = np.argsort(BITS)
THRESHOLDS_DB = CAPACITY_SNR_DB[BY_RATE] + SNR_GAP_DB
rooms = np.vectorize(room_bytes)


@dataclass(frozen=True)
class Options:
    """One UE's block on each number of PRBs, from 0."""

    mcs: list[int]
    is_relayed: list[bool]
    block_bytes: list[int]
    """At most the buffer."""

    def fewest_prbs(self, wanted_bytes: int, most_prbs: int) -> int:
        """Those that carry so much, or else as much as can be carried."""
        within = self.block_bytes[: most_prbs + 1]
        enough = min(wanted_bytes, max(within))
        return next(prbs for prbs, carried in enumerate(within) if carried >= enough)


def highest_mcs(snr_db: Floats) -> Integers:
    """Below every threshold it is the lowest, so that the outer loop still hears from the UE."""
    return BY_RATE[np.searchsorted(THRESHOLDS_DB[1:], snr_db, side="right")]


def adapt_links(cell: Cell, ues: list[Ue]) -> list[Options]:
    """Takes the faster of the two paths, and through the relay the MCS of the weaker hop."""
    prbs = np.arange(cell.max_prbs + 1)
    spread_db = 10 * np.log10(np.ones(len(prbs)) if cell.has_power_control else prbs.clip(1))
    offset_db = np.array([[ue.snr_offset_db] for ue in ues])
    snr_sd_db = np.array([[ue.snr_sd_db] for ue in ues]) - spread_db
    snr_sr_db = np.array([[ue.snr_sr_db] for ue in ues]) - spread_db
    snr_rd_db = cell.snr_rd_db - 10 * np.log10(cell.prbs)

    direct_mcs = highest_mcs(snr_sd_db + offset_db)
    relayed_mcs = highest_mcs(np.minimum(snr_sr_db, snr_rd_db) + offset_db)
    is_heard = snr_sd_db + offset_db >= THRESHOLDS_DB[0]
    direct_bytes = rooms(direct_mcs, prbs, is_relayed=False) * is_heard
    relayed_bytes = rooms(relayed_mcs, prbs, is_relayed=True)
    is_relayed = relayed_bytes > direct_bytes
    mcs = np.where(is_relayed, relayed_mcs, direct_mcs)
    most_bytes = np.maximum(direct_bytes, relayed_bytes)
    block_bytes = np.minimum(most_bytes, [[ue.buffer_bytes] for ue in ues])
    rows = zip(mcs.tolist(), is_relayed.tolist(), block_bytes.tolist(), strict=True)
    return [Options(*row) for row in rows]


def schedule(cell: Cell, ues: list[Ue], grant_prbs: int | None) -> list[Grant]:
    """Serves the guarantees, and then the UEs by falling `weight · rate`.

    Each gets up to `grant_prbs`, or with None an equal share of the band. What a UE cannot fill
    goes to the next.
    """
    options = adapt_links(cell, ues)
    waiting = [index for index, ue in enumerate(ues) if ue.buffer_bytes > 0]
    prbs = [0] * len(ues)

    def widen(index: int, wanted_bytes: int, most_prbs: int) -> None:
        free = cell.prbs - sum(prbs)
        most_prbs = max(prbs[index], min(most_prbs, prbs[index] + free))
        prbs[index] = options[index].fewest_prbs(wanted_bytes, most_prbs)

    size = min(grant_prbs or cell.prbs // len(ues), cell.max_prbs)
    waiting.sort(key=lambda index: -ues[index].weight * options[index].block_bytes[size])
    for index in waiting:
        if ues[index].owed_bytes > 0:
            widen(index, ues[index].owed_bytes, cell.max_prbs)
    # An equal share grows by one PRB a round, until the band is full.
    for most_prbs in [size] if grant_prbs else range(size, cell.max_prbs + 1):
        for index in waiting:
            widen(index, ues[index].buffer_bytes, most_prbs)
        waiting = [i for i in waiting if options[i].block_bytes[prbs[i]] < ues[i].buffer_bytes]
        if sum(prbs) == cell.prbs:
            break

    return [grant(cell, index, options[index], count) for index, count in enumerate(prbs) if count]


def grant(cell: Cell, index: int, options: Options, prbs: int) -> Grant:
    mcs = options.mcs[prbs]
    is_relayed = options.is_relayed[prbs]
    mw_a_prb = 10 ** (cell.relay_dbm / 10) / cell.prbs
    return Grant(
        ue=index,
        prbs=prbs,
        mcs=mcs,
        relay_mcs=mcs if is_relayed else None,
        relay_mw=mw_a_prb * prbs if is_relayed else 0,
        block_bytes=options.block_bytes[prbs],
    )
