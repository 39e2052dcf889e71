"""The cells in which our scheduler is compared with an ordinary one."""

import math
from dataclasses import dataclass

import numpy as np
from scheduler import Json
from testbed.cell import PRB_HZ, Cell, Ue
from testbed.loop import place_ues

USERS = 16


@dataclass(frozen=True)
class PowerControlled:
    """UEs that hold their SNRs on up to 12 PRBs."""

    name: str
    least_gain: float | None
    """What is required of the geometric mean, with full buffers."""
    snr_rd_db: float
    target_bler: float = 0.1
    ordinary_prbs: int | None = 12

    def cell(self, antennas: int) -> Cell:
        return Cell(
            prbs=51,
            max_prbs=12,
            antennas=antennas,
            relay_dbm=24,
            snr_rd_db=self.snr_rd_db,
            target_bler=self.target_bler,
        )

    def ues(self, antennas: int, seed: int) -> list[Ue]:
        return place_ues(USERS, seed)

    def restate(self, request: Json) -> Json:
        return request


UE_DBM = 23
RELAY_DBM = 30
RELAY_TO_DESTINATION_M = 350
NOISE_DBM = -174 + 10 * math.log10(PRB_HZ)
GAIN_DB = {"sr": 3, "sd": 8, "rd": 16}
NOISE_FIGURE_DB = {"sr": 7, "sd": 5, "rd": 5}


def umi_nlos_db(metres: float) -> float:
    """TR 38.901, Table 7.4.1-1, at 3.5 GHz and with no term for the height."""
    return 22.4 + 35.3 * math.log10(metres) + 21.3 * math.log10(3.5)


def lossless_snr_db(link: str) -> float:
    """With the sender's whole power on one PRB."""
    sent_dbm = RELAY_DBM if link == "rd" else UE_DBM
    return sent_dbm + GAIN_DB[link] - NOISE_DBM - NOISE_FIGURE_DB[link]


@dataclass(frozen=True)
class PowerLimited:
    """UEs that spread their whole power over their PRBs, 20 to 220 m from the relay."""

    name: str
    least_gain: float | None
    adds_array_gain: bool = False
    """Otherwise the links' gains are after combining, as the other cells' SNRs are."""
    ordinary_prbs: int | None = None

    def snr_db(self, link: str, metres: float, antennas: int) -> float:
        array_gain_db = 10 * math.log10(antennas) if self.adds_array_gain else 0
        return lossless_snr_db(link) + array_gain_db - umi_nlos_db(metres)

    def cell(self, antennas: int) -> Cell:
        return Cell(
            prbs=106,
            max_prbs=106,
            antennas=antennas,
            relay_dbm=RELAY_DBM,
            snr_rd_db=self.snr_db("rd", RELAY_TO_DESTINATION_M, antennas),
            has_power_control=False,
        )

    def ues(self, antennas: int, seed: int) -> list[Ue]:
        rng = np.random.default_rng(seed)
        places = rng.uniform(20, 220, USERS) * np.exp(2j * np.pi * rng.random(USERS))
        return [
            Ue(
                snr_sr_db=self.snr_db("sr", abs(place), antennas),
                snr_sd_db=self.snr_db("sd", abs(place - RELAY_TO_DESTINATION_M), antennas),
            )
            for place in places
        ]

    def restate(self, request: Json) -> Json:
        """Gives the UEs' links as losses, which tells the solver that their power is spread."""
        users = dict(request["users"])
        for link in ["sr", "sd"]:
            # The solver adds the array gain to a link that is given as a loss.
            lossless_db = lossless_snr_db(link) + 10 * math.log10(request["antennas"])
            users[f"loss_{link}_db"] = [lossless_db - snr for snr in users.pop(f"snr_{link}_db")]
        return {
            **request,
            "users": users,
            "ps_dbm": UE_DBM,
            "antenna_gain_db": {"sr": GAIN_DB["sr"], "sd": GAIN_DB["sd"]},
            "noise_figure_relay_db": NOISE_FIGURE_DB["sr"],
            "noise_figure_dest_db": NOISE_FIGURE_DB["sd"],
        }


Layout = PowerControlled | PowerLimited

AMPLE = PowerControlled("ample relay power", least_gain=-0.02, snr_rd_db=32)
SCARCE = PowerControlled("scarce relay power", least_gain=0.05, snr_rd_db=26)
SHORT = PowerLimited("terminals short of power", least_gain=0.05)
LAYOUTS: list[Layout] = [AMPLE, SCARCE, SHORT]

# These look for where the gain ends.
FURTHER_LAYOUTS: list[Layout] = [
    PowerControlled("scarce, at a target of 2%", least_gain=None, snr_rd_db=26, target_bler=0.02),
    PowerLimited("short, with the array gain added", least_gain=None, adds_array_gain=True),
]
