"""Sionna's TDL channels, effective SNR and LDPC curves, read once into arrays."""

from importlib.resources import files

import numpy as np
import torch
from sionna.phy import config
from sionna.phy.channel import cir_to_ofdm_channel
from sionna.phy.channel.tr38901 import TDL
from sionna.sys import EESM, PHYAbstraction
from testbed.cell import DATA_ELEMENTS, MCS_BITS, PRB_HZ
from testbed.radio import CAPACITY_SNR_DB, Blocks, Floats, decibels

CARRIER_HZ = 3.5e9
DRAWS = 4096
# Sionna files TS 38.214's Table 5.1.3.1-1 under the PDSCH. Its PUSCH is for transform precoding.
MCS_TABLE = {"mcs_category": 1, "mcs_table_index": 1}
# Sionna has no curve below this MCS, or below the first of these SNRs.
LOWEST_MCS = 3
STEP_DB = 0.1
SNRS_DB = np.arange(-5, 30, STEP_DB)


def tdl_fades(model: str, delay_spread_seconds: float, antennas: int, prbs: int) -> Floats:
    """Power gains after maximal-ratio combining, by draw and PRB, with a mean of 1."""
    config.seed = 0
    channel = TDL(model, delay_spread_seconds, CARRIER_HZ, num_rx_ant=antennas)
    taps, delays = channel(DRAWS, num_time_steps=1, sampling_frequency=1)
    response = cir_to_ofdm_channel(torch.arange(prbs) * PRB_HZ, taps, delays)
    gains = response.abs().square().reshape(DRAWS, antennas, prbs)
    fades: Floats = gains.mean(dim=1).double().numpy()
    return fades


class Modem:
    """Sionna's `PHYAbstraction` as a table, since a call to it costs far more than a slot."""

    def __init__(self, most_prbs: int) -> None:
        curves = files("sionna.sys") / "bler_tables" / "PDSCH_table1.json"
        self.sionna = PHYAbstraction(load_bler_tables_from=str(curves))
        self.betas = EESM().beta_tensor[0].double().numpy()
        # By the block's half PRBs, its MCS and its SNR. A relayed block has half of each PRB.
        self.curves = np.ones((2 * most_prbs + 1, len(MCS_BITS), len(SNRS_DB)))
        for halves in range(1, len(self.curves)):
            self.curves[halves, LOWEST_MCS:] = self.read_curves(halves * DATA_ELEMENTS // 2)
        # A lower MCS takes the lowest curve, moved by the difference in capacity.
        self.shift_db = np.maximum(CAPACITY_SNR_DB[LOWEST_MCS] - CAPACITY_SNR_DB, 0)

    def read_curves(self, elements: int) -> Floats:
        mcs, snr_db = np.meshgrid(range(LOWEST_MCS, len(MCS_BITS)), SNRS_DB, indexing="ij")
        *_, error_rates, _ = self.sionna(
            torch.from_numpy(mcs).int(),
            sinr_eff=torch.from_numpy(10 ** (snr_db / 10)),
            num_allocated_re=torch.full(mcs.shape, elements),
            **MCS_TABLE,
        )
        curves: Floats = error_rates.numpy()
        return curves

    def __call__(self, blocks: Blocks) -> Floats:
        betas = self.betas[blocks.mcs]
        terms = np.exp(-blocks.snr / betas.repeat(blocks.prbs, axis=1))
        effective_snr = -betas * np.log(np.maximum(blocks.mean_of_each(terms), 1e-300))
        snr_db = decibels(effective_snr) + self.shift_db[blocks.mcs]
        steps = np.rint((snr_db - SNRS_DB[0]) / STEP_DB).astype(int)
        halves = np.where(blocks.is_relayed, 1, 2) * blocks.prbs
        mcs = np.maximum(blocks.mcs, LOWEST_MCS)
        error_rates = self.curves[halves, mcs, steps.clip(0, len(SNRS_DB) - 1)]
        # Below its curves Sionna repeats their first value, which would let noise carry blocks.
        return np.where(steps < 0, 1, error_rates)

    def check(self, fades: Floats) -> None:
        """The table must give what Sionna gives for the same PRBs."""
        prbs = 6
        mcs = np.arange(LOWEST_MCS, len(MCS_BITS)).repeat(20)
        snr = fades[: len(mcs), :prbs] * 10 ** ((CAPACITY_SNR_DB[mcs, None] + 3) / 10)
        blocks = Blocks(
            prbs=np.full(len(mcs), prbs),
            is_relayed=np.zeros(len(mcs), dtype=bool),
            mcs=mcs[None],
            snr=snr.reshape(1, -1),
        )
        # Sionna's axes are the symbol, the subcarrier, the UE and the stream.
        grid = torch.from_numpy(snr.T)[None, :, :, None].expand(DATA_ELEMENTS, -1, -1, -1)
        _, _, effective_snr, theirs, _ = self.sionna(torch.from_numpy(mcs), grid, **MCS_TABLE)
        on_the_curves = decibels(effective_snr.numpy()) > SNRS_DB[0]
        apart = np.abs(self(blocks)[0] - theirs.numpy())[on_the_curves].mean()
        assert apart < 1e-3, f"the table's error rates are {apart} from Sionna's"
