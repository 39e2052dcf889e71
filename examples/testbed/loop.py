"""The closed loop: data arrives, a scheduler grants, the radio sends, and the scheduler learns."""

import statistics
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from .cell import SLOT_SECONDS, Cell, Grant, Ue
from .radio import Radio

Schedule = Callable[[Cell, list[Ue]], list[Grant]]
# Takes a UE, whether its block arrived (None if it had none), and the bytes that it delivered.
Learn = Callable[[Cell, Ue, bool | None, int], None]

# The outer loops learn from lost blocks, so they settle in this many slots over the target BLER.
# Those slots are not counted.
SETTLING = 50
FULL_BUFFER_BYTES = 1_000_000


@dataclass(frozen=True)
class Source:
    """Packets that arrive at random, or with no `offered_bps` a buffer that is always full."""

    offered_bps: float | None = None
    packet_bytes: int = 1500
    guaranteed_bps: float = 0.0

    def fill(self, ue: Ue, rng: np.random.Generator) -> None:
        if self.offered_bps is None:
            ue.buffer_bytes = FULL_BUFFER_BYTES
        else:
            packets = rng.poisson(self.offered_bps * SLOT_SECONDS / 8 / self.packet_bytes)
            ue.buffer_bytes += packets * self.packet_bytes


STREAM = Source(offered_bps=500e3, packet_bytes=100, guaranteed_bps=640e3)
BURSTS = Source(offered_bps=600e3)
# The UEs take these sources in turn.
TRAFFIC = {"full": [Source()], "mixed": [STREAM, BURSTS, Source(), Source()]}


@dataclass
class Tally:
    delivered_bps: list[float]
    blocks: int = 0
    lost: int = 0
    guarantees: int = 0
    """One for each slot in which a UE with a guarantee had data."""
    missed: int = 0
    """Those whose grant was smaller than the guarantee and than the buffer."""

    @property
    def fair_bps(self) -> float:
        """The geometric mean of the UEs' rates, which proportional fairness maximises."""
        return statistics.geometric_mean(self.delivered_bps) if all(self.delivered_bps) else 0

    def __str__(self) -> str:
        return (
            f"delivered {sum(self.delivered_bps) / 1e6:.2f} Mbit/s, "
            f"geometric mean {self.fair_bps / 1e6:.3f} Mbit/s, "
            f"BLER {self.lost / max(self.blocks, 1):.4f} of {self.blocks} blocks, "
            f"missed {self.missed} of {self.guarantees} guarantees"
        )


def place_ues(count: int, seed: int) -> list[Ue]:
    """UEs that are near the relay and far from the destination."""
    rng = np.random.default_rng(seed)
    return [Ue(snr_sr_db=rng.uniform(12, 32), snr_sd_db=rng.uniform(-8, 6)) for _ in range(count)]


@dataclass(frozen=True)
class Trial:
    """Every scheduler that runs it meets the same UEs, packets and fades."""

    radio: Radio
    ues: list[Ue]
    traffic: list[Source]
    slots: int
    seed: int = 0

    def run(self, schedule: Schedule, learn: Learn) -> Tally:
        cell = self.radio.cell
        rng = np.random.default_rng(self.seed)
        sources = [self.traffic[index % len(self.traffic)] for index in range(len(self.ues))]
        ues = [
            replace(ue, guaranteed_bps=source.guaranteed_bps)
            for ue, source in zip(self.ues, sources, strict=True)
        ]
        tally = Tally([0.0] * len(ues))
        for slot in range(-round(SETTLING / cell.target_bler), self.slots):
            for ue, source in zip(ues, sources, strict=True):
                source.fill(ue, rng)
            grants = schedule(cell, ues)
            arrivals = self.radio.send(ues, grants, rng)
            granted = {grant.ue: grant.block_bytes for grant in grants}
            arrived = dict(zip(granted, arrivals, strict=True))
            if slot >= 0:
                self.count(tally, ues, granted, arrived)
            for index, ue in enumerate(ues):
                # A lost block's data stays in the buffer, and is sent anew.
                delivered_bytes = granted[index] if arrived.get(index) else 0
                ue.buffer_bytes -= delivered_bytes
                learn(cell, ue, arrived.get(index), delivered_bytes)
        return tally

    def count(
        self, tally: Tally, ues: list[Ue], granted: dict[int, int], arrived: dict[int, bool]
    ) -> None:
        for index, has_arrived in arrived.items():
            tally.blocks += 1
            tally.lost += not has_arrived
            if has_arrived:
                tally.delivered_bps[index] += 8 * granted[index] / (self.slots * SLOT_SECONDS)
        for index, ue in enumerate(ues):
            if ue.guaranteed_bps and ue.buffer_bytes:
                tally.guarantees += 1
                tally.missed += granted.get(index, 0) < ue.owed_bytes
