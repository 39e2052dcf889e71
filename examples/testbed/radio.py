"""A simulated radio: it fades each PRB of each link, and decodes a slot's blocks hop by hop."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .cell import MCS_BITS, PRB_HZ, Cell, Grant, Ue, room_bytes

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# The rows of an array that has one for each link.
SD, SR, RD = range(3)
BITS = np.array(MCS_BITS)
CAPACITY_SNR_DB = 10 * np.log10(2**BITS - 1)


@dataclass(frozen=True)
class Blocks:
    """A slot's blocks, which lie side by side in the band."""

    prbs: Integers
    is_relayed: NDArray[np.bool_]
    mcs: Integers
    """By link and block."""
    snr: Floats
    """By link and PRB."""

    def mean_of_each(self, by_prb: Floats) -> Floats:
        starts = self.prbs.cumsum() - self.prbs
        return np.add.reduceat(by_prb, starts, axis=1) / self.prbs


# Gives the chance that each link loses each block.
Modem = Callable[[Blocks], Floats]


def ldpc_modem(loss_db: float) -> Modem:
    """A modem that needs `loss_db` more than an ideal LDPC receiver does."""
    threshold_db = CAPACITY_SNR_DB + 1.1 + 0.27 * BITS + loss_db
    waterfall_db = 0.5

    def error_rates(blocks: Blocks) -> Floats:
        # A block decodes as it would at the flat SNR that has the same capacity.
        flat_snr = np.expm1(blocks.mean_of_each(np.log1p(blocks.snr)))
        margin_db = decibels(flat_snr) - threshold_db[blocks.mcs]
        chances: Floats = (1 - np.tanh(margin_db / waterfall_db)) / 2
        return chances

    return error_rates


def decibels(ratio: Floats) -> Floats:
    return 10 * np.log10(np.maximum(ratio, 1e-30))


def multipath_fades(cell: Cell, delay_spread_seconds: float, draws: int = 4096) -> Floats:
    """Power gains after combining, by draw and PRB, of Rayleigh taps whose powers decay."""
    rng = np.random.default_rng(0)
    delays = np.arange(12) * delay_spread_seconds / 2
    powers = np.exp(-delays / delay_spread_seconds)
    shape = (draws, cell.antennas, len(delays))
    taps = rng.normal(size=shape) + 1j * rng.normal(size=shape)
    taps *= np.sqrt(powers / powers.sum() / 2)
    phases = np.exp(-2j * np.pi * np.outer(delays, np.arange(cell.prbs) * PRB_HZ))
    fades: Floats = np.mean(np.abs(taps @ phases) ** 2, axis=1)
    return fades


@dataclass(frozen=True)
class Radio:
    cell: Cell
    fades: Floats
    """By draw and PRB. Each link takes a new draw in each slot."""
    modem: Modem

    def send(self, ues: list[Ue], grants: list[Grant], rng: np.random.Generator) -> list[bool]:
        """Says of each block whether it arrived."""
        # Idle UEs draw too, so that every scheduler meets the same fades.
        draws = rng.integers(len(self.fades), size=(3, len(ues)))
        draws[RD] = draws[RD, 0]
        luck = rng.random((3, len(ues)))
        if not grants:
            return []
        self.check(grants)

        senders = [grant.ue for grant in grants]
        prbs = np.array([grant.prbs for grant in grants])
        mean_snr = np.array([self.mean_snrs(ues[grant.ue], grant) for grant in grants]).T
        fades = self.fades[draws[:, senders].repeat(prbs, axis=1), np.arange(prbs.sum())]
        blocks = Blocks(
            prbs=prbs,
            is_relayed=np.array([grant.relay_mcs is not None for grant in grants]),
            mcs=np.array([[grant.mcs, grant.mcs, grant.relay_mcs or 0] for grant in grants]).T,
            snr=mean_snr.repeat(prbs, axis=1) * fades,
        )
        decoded = luck[:, senders] >= self.modem(blocks)
        arrived: list[bool] = (decoded[SD] | blocks.is_relayed & decoded[SR] & decoded[RD]).tolist()
        return arrived

    def mean_snrs(self, ue: Ue, grant: Grant) -> list[float]:
        """Those of each link, on each of the grant's PRBs."""
        spread = 1 if self.cell.has_power_control else grant.prbs
        snr_of_one_mw = 10 ** ((self.cell.snr_rd_db - self.cell.relay_dbm) / 10)
        return [
            10 ** (ue.snr_sd_db / 10) / spread,
            10 ** (ue.snr_sr_db / 10) / spread,
            snr_of_one_mw * grant.relay_mw / grant.prbs,
        ]

    def check(self, grants: list[Grant]) -> None:
        """No scheduler may win by sending what a real radio could not."""
        slack = 1 + 1e-9
        relay_mw = sum(grant.relay_mw for grant in grants)
        assert relay_mw <= 10 ** (self.cell.relay_dbm / 10) * slack
        assert sum(grant.prbs for grant in grants) <= self.cell.prbs
        for grant in grants:
            is_relayed = grant.relay_mcs is not None
            assert grant.block_bytes <= room_bytes(grant.mcs, grant.prbs, is_relayed)
            if grant.relay_mcs is not None:
                assert grant.block_bytes <= room_bytes(grant.relay_mcs, grant.prbs, is_relayed)
            assert 0 < grant.prbs <= self.cell.max_prbs
