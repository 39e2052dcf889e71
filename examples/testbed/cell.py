"""What a scheduler knows of its cell and its UEs, and what it hands to the radio."""

from dataclasses import dataclass

from .transport import block_bytes

# A PRB is 12 subcarriers, here of 30 kHz, for which a slot lasts 0.5 ms.
PRB_HZ = 12 * 30e3
SLOT_SECONDS = 0.5e-3
# A PRB's resource elements that carry data: those of 14 symbols or of a hop's 7, less one for DMRS.
DATA_ELEMENTS = 12 * 13
HOP_ELEMENTS = 12 * 6
# The SNR above capacity that both schedulers believe each MCS to need.
SNR_GAP_DB = 2.0

# Each modulation order's code rates, times 1,024: 3GPP TS 38.214, Table 5.1.3.1-1.
CODE_RATES = {
    2: [120, 157, 193, 251, 308, 379, 449, 526, 602, 679],
    4: [340, 378, 434, 490, 553, 616, 658],
    6: [438, 466, 517, 567, 616, 666, 719, 772, 822, 873, 910, 948],
}
MCS_ROWS = [(order, rate) for order, rates in CODE_RATES.items() for rate in rates]
MCS_BITS = [order * rate / 1024 for order, rate in MCS_ROWS]


def room_bytes(mcs: int, prbs: int, is_relayed: bool) -> int:
    return block_bytes(*MCS_ROWS[mcs], prbs, HOP_ELEMENTS if is_relayed else DATA_ELEMENTS)


@dataclass(frozen=True)
class Cell:
    """An uplink with one half-duplex relay, which listens for half of each slot."""

    prbs: int
    max_prbs: int
    """The most that one UE may get."""
    antennas: int
    """Those of the relay, and those of the destination."""
    relay_dbm: float
    snr_rd_db: float
    """The relay's mean SNR at the destination, with its whole power on one PRB."""
    target_bler: float = 0.1
    has_power_control: bool = True
    """A UE's SNRs then hold on each of its PRBs. Otherwise they are for its whole power on one."""


@dataclass
class Ue:
    snr_sr_db: float
    """The mean SNR at the relay, after combining."""
    snr_sd_db: float
    """The same at the destination."""
    guaranteed_bps: float = 0.0
    buffer_bytes: int = 0
    snr_offset_db: float = 0.0
    """The outer loop's correction to the SNRs."""
    mean_bps: float = 1e6
    """The rate that was lately delivered."""

    @property
    def weight(self) -> float:
        """That of proportional fairness, which must stay finite for a UE that has long been idle."""
        return 1e6 / max(self.mean_bps, 1e3)

    @property
    def owed_bytes(self) -> int:
        """What the guarantee asks of this slot's grant."""
        return min(round(self.guaranteed_bps * SLOT_SECONDS / 8), self.buffer_bytes)


@dataclass(frozen=True)
class Grant:
    ue: int
    prbs: int
    mcs: int
    relay_mcs: int | None
    """None for a block that goes directly, for the whole slot."""
    relay_mw: float
    block_bytes: int
