from collections.abc import Mapping, Sequence
from typing import Any, Literal, Protocol, TypeAlias, TypedDict

from numpy.typing import ArrayLike
from typing_extensions import Unpack

from ._answer import Answer

__version__: str

# A table of pandas, polars, Arrow or NumPy, or a dict of columns.
class _Table(Protocol):
    def __len__(self) -> int: ...

_Numbers: TypeAlias = ArrayLike | None
_PerUser: TypeAlias = _Numbers | Sequence[float | str | Mapping[str, float] | None]
_Ids: TypeAlias = _Numbers | Sequence[int | str | None]
_Users: TypeAlias = _Table | Sequence[Mapping[str, Any]] | None
_Scheme: TypeAlias = Literal["pas0", "pas1", "pas2", "subop", "waterfill", "equal", "optimal"]
_McsTable: TypeAlias = Literal[
    "nr_64qam", "nr_256qam", "nr_low_se", "qam64", "qam256", "qam64LowSE"
]
_PathLoss: TypeAlias = Literal[
    "free_space",
    "uma_los",
    "uma_nlos",
    "umi_los",
    "umi_nlos",
    "rma_los",
    "rma_nlos",
    "inh_los",
    "inh_nlos",
]

class _Cell(TypedDict, total=False):
    users: _Users
    errors: Literal["raise", "coerce"]
    pr: _Numbers
    pr_dbm: _Numbers
    bandwidth_hz: _Numbers
    slot_seconds: _Numbers
    scs_khz: _Numbers
    symbols: _Numbers
    dmrs_elements: _Numbers | Mapping[str, _Numbers]
    listen_symbols: _Numbers | Literal["optimal"]
    d_sr: _PerUser
    d_sd: _PerUser
    d_rd: _PerUser
    loss_sr_db: _PerUser
    loss_sd_db: _PerUser
    loss_rd_db: _PerUser
    snr_sr_db: _PerUser
    snr_sd_db: _PerUser
    snr_rd_db: _PerUser
    x: _PerUser
    y: _PerUser
    lat: _PerUser
    lon: _PerUser
    z: _PerUser
    relay: Mapping[str, _Numbers]
    destination: Mapping[str, _Numbers]
    alpha: _Numbers | Mapping[str, _Numbers]
    reference_loss_db: _Numbers | Mapping[str, _Numbers]
    path_loss: _PathLoss | Mapping[str, _PathLoss]
    frequency_hz: _Numbers
    antenna_gain_db: _PerUser | Mapping[str, _PerUser]
    ps: _PerUser
    ps_dbm: _PerUser
    noise_relay: _PerUser
    noise_relay_dbm: _PerUser
    noise_figure_relay_db: _PerUser
    noise_dest: _PerUser
    noise_dest_dbm: _PerUser
    noise_figure_dest_db: _PerUser
    subchannels: _PerUser
    rician_k: _PerUser | Mapping[str, _PerUser]
    antennas: _PerUser | Mapping[str, _PerUser]
    nakagami_m: _PerUser | Mapping[str, _PerUser]
    snr_offset_db: _PerUser
    h2_sr: _PerUser
    self_interference_db: _Numbers
    snr_gap_db: _Numbers
    efficiency: _Numbers
    max_spectral_efficiency: _PerUser
    duplex: Literal["full", "half"]
    listen_share: _Numbers | Literal["optimal"]
    outage_target: _PerUser
    mcs_table: _McsTable | None
    mcs_bits: _Numbers | Sequence[float | None]
    mcs_snr_db: _Numbers | Sequence[float | None]
    max_mcs: _PerUser
    weight: _PerUser
    min_rate: _PerUser
    min_rate_bps: _PerUser
    max_rate: _PerUser
    max_rate_bps: _PerUser
    buffer_bytes: _PerUser
    max_power: _PerUser
    max_power_dbm: _PerUser
    fairness: _Numbers | Literal["max_min"]
    objective: Literal["rate", "least_power", "energy_efficiency"]
    circuit_power: _Numbers
    circuit_power_dbm: _Numbers
    id: _Ids

class _Refusing(_Cell, total=False):
    if_infeasible: Literal["refuse", "scale", "drop"]

class _Compare(_Refusing, total=False):
    total_subchannels: _Numbers
    max_subchannels: _PerUser
    min_subchannels: _PerUser
    max_grants: _Numbers

class _Allocate(_Compare, total=False):
    scheme: _Scheme

class _Evaluate(_Refusing, total=False):
    power: _Numbers

class _Simulate(_Allocate, total=False):
    draws: int | _Numbers
    seed: int | _Numbers
    outage_rate: _Numbers

class _Place(_Allocate, total=False):
    area: Mapping[str, _Numbers]
    grid: _Numbers

class _Assign(_Refusing, total=False):
    scheme: Literal["pas0", "optimal"]
    relays: _Users

class _Cover(_Cell, total=False):
    scheme: Literal["pas0", "optimal"]
    relays: _Users
    area: Mapping[str, _Numbers]
    grid: _Numbers
    max_relays: _Numbers

def allocate(**fields: Unpack[_Allocate]) -> Answer: ...
def compare(**fields: Unpack[_Compare]) -> Answer: ...
def evaluate(**fields: Unpack[_Evaluate]) -> Answer: ...
def simulate(**fields: Unpack[_Simulate]) -> Answer: ...
def place(**fields: Unpack[_Place]) -> Answer: ...
def assign(**fields: Unpack[_Assign]) -> Answer: ...
def cover(**fields: Unpack[_Cover]) -> Answer: ...
def _field_names() -> dict[str, list[str]]: ...
def _keywords(task: str) -> list[tuple[str, str]]: ...
def _not_evaluated() -> list[str]: ...
