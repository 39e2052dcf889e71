"""The answer, the errors and the warning."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

# A longer list is shown by its ends, as NumPy shows an array.
_LONGEST = 8


class Answer:
    """An answer's parts, by their names in the HTTP API. One that this answer lacks is `None`.

    Where JSON has `null`, `power_dbm` has `-inf`, an index -1, and any other array NaN. In a batch
    each number and array has a leading axis of cells, and each list is one list a cell.
    """

    __module__ = "relay_power"

    scheme: str
    id: list[int | str | None] | None
    power: NDArray[np.float64]
    power_dbm: NDArray[np.float64] | None
    rate: NDArray[np.float64]
    rate_bps: NDArray[np.float64] | None
    subchannels: NDArray[np.int64] | None
    mcs: NDArray[np.int64] | None
    relay_mcs: NDArray[np.int64] | None
    block_error_rate: NDArray[np.float64] | None
    reliable_rate: NDArray[np.float64] | None
    status: list[Any]
    unmet: list[Any] | None
    # Each of these is a float, or in a batch an array.
    listen_share: Any
    sum_rate: Any
    direct_sum_rate: Any
    throughput_bps: Any
    bits_per_joule: Any
    power_unused: Any
    power_price: Any
    optimality_gap: Any
    warnings: list[dict[str, Any]]

    if TYPE_CHECKING:
        # What `compare`, `evaluate`, `simulate`, `place` and `assign` add.
        def __getattr__(self, name: str) -> Any: ...

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __repr__(self) -> str:
        parts = {name: part for name, part in vars(self).items() if part is not None}
        if not parts.get("warnings"):
            parts.pop("warnings", None)
        lines = (f"{name}={_brief(part)},".replace("\n", "\n    ") for name, part in parts.items())
        return "Answer(\n    " + "\n    ".join(lines) + "\n)"


def _brief(part: object) -> str:
    if isinstance(part, np.ndarray):
        return np.array2string(part, precision=4, threshold=_LONGEST, separator=", ")
    if isinstance(part, list):
        shown = part if len(part) <= _LONGEST else [*part[:3], ..., *part[-3:]]
        return "[" + ", ".join("..." if item is ... else _brief(item) for item in shown) + "]"
    return f"{part:.6g}" if isinstance(part, float) else repr(part)


class _Refusal(ValueError):
    detail: str
    """The cause, in words."""
    errors: list[dict[str, str]]
    """The `pointer` and the `detail` of each field at fault, at most 20."""
    cell: int | None
    """In a batch, the first cell that failed."""


class InvalidRequest(_Refusal):
    """A field is missing, unknown, of the wrong shape or out of range."""

    __module__ = "relay_power"


class Infeasible(_Refusal):
    """The minimum rates cannot be met. `if_infeasible="drop"` or `"scale"` always gives an answer."""

    __module__ = "relay_power"

    users: list[dict[str, Any]]
    """The `index`, `id` and `max_rate` of each user whose floor no budget can meet."""
    power_required: float | None
    """Where there is no such user, the least budget that meets every floor, in mW."""
    power_required_dbm: float | None
    """The same in dBm, where the budget was."""
    subchannels_required: int | None
    """In their place, the least `total_subchannels` at which some budget meets every floor."""


class InputWarning(UserWarning):
    """An input is valid, but cannot be what was meant. The answer's `warnings` has it too."""

    __module__ = "relay_power"
