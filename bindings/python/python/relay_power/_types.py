"""The errors and the warning."""

from typing import Any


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
    """Where the band is too narrow, the least `total_subchannels` at which some budget will do."""
    grants_required: int | None
    """Where more users have a floor than `max_grants` allows, their number."""


class InputWarning(UserWarning):
    """An input is valid, but cannot be what was meant. The answer's `warnings` has it too."""

    __module__ = "relay_power"
