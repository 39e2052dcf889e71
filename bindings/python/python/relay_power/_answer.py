"""The answer, and its forms as plain data."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

# A longer list is shown by its ends, as NumPy shows an array.
_LONGEST = 8
# What `evaluate` has here, but leaves out of its JSON.
_NOT_EVALUATED = frozenset(
    [
        "scheme",
        "power",
        "power_dbm",
        "subchannels",
        "direct_sum_rate",
        "throughput_bps",
        "power_unused",
        "power_price",
        "optimality_gap",
    ]
)
# What only some functions give.
_OTHERS = frozenset(
    [
        "results",
        "skipped",
        "reason",
        "loss",
        "solve_seconds",
        "decode_rate",
        "decode_rate_stderr",
        "combined_rate",
        "combined_rate_stderr",
        "instantaneous_rate",
        "outage",
        "relay",
        "map",
        "relay_index",
        "relays",
    ]
)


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

    errors: dict[int, Exception] | None
    """With `errors="coerce"`, the exception of each cell that failed."""

    def __getattr__(self, name: str) -> Any:
        if name in _OTHERS or name in Answer.__annotations__:
            return None
        raise AttributeError(f"an answer has no `{name}`")

    def __getitem__(self, name: str) -> Any:
        try:
            return getattr(self, name)
        except (AttributeError, TypeError):
            raise KeyError(name) from None

    def __iter__(self) -> Iterator[str]:
        """The names of the parts that it has."""
        return (name for name, part in vars(self).items() if part is not None)

    def to_dict(self) -> dict[str, Any]:
        """Plain lists and numbers, as in the service's JSON. Each of a batch's `errors` is its text."""
        names = set(self) - ({"id"} if self.results is not None else set())
        names -= _NOT_EVALUATED if "loss" in vars(self) and self.solve_seconds is None else set()
        parts = {name: _plain(self[name]) for name in self if name in names}
        parts["errors"] = {cell: str(error) for cell, error in (self.errors or {}).items()}
        return {
            name: part for name, part in parts.items() if part or name not in ("warnings", "errors")
        }

    def to_columns(self) -> dict[str, Any]:
        """Each user's parts, as columns that any DataFrame takes.

        A batch is in long form, with a column `cell`. A comparison has each `scheme` in turn.
        """
        if self.results is not None:
            return _joined(list(self._compared()))
        *cells, users = self.rate.shape
        count = math.prod(cells)
        columns: dict[str, Any] = {"cell": np.repeat(np.arange(count), users)} if cells else {}
        columns["user"] = np.tile(np.arange(users), count)
        if self.id is not None:
            # A typed column cannot hold both integers and text.
            has_text = any(isinstance(label, str) for label in self.id)
            columns["id"] = [
                str(label) if has_text and label is not None else label for label in self.id
            ] * count
        for name in self:
            part = self[name]
            if isinstance(part, np.ndarray) and part.shape == self.rate.shape:
                columns[name] = part.reshape(-1)
            elif name == "status":
                columns[name] = [
                    word
                    for listed in (part if cells else [part])
                    for word in listed or [None] * users
                ]
            elif name == "unmet":
                flags = [
                    np.isin(np.arange(users), listed or [])
                    for listed in (part if cells else [part])
                ]
                columns[name] = np.concatenate(flags)
        return columns

    def _compared(self) -> Iterator[dict[str, Any]]:
        is_batch = not all(isinstance(result, Answer) for result in self.results)
        for cell, results in enumerate(self.results if is_batch else [self.results]):
            for result in results or []:
                users = len(result.rate)
                lead = {"cell": np.full(users, cell)} if is_batch else {}
                yield {**lead, "scheme": [result.scheme] * users, **result.to_columns()}

    def __repr__(self) -> str:
        parts = {name: self[name] for name in self}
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


def _plain(part: Any) -> Any:
    if isinstance(part, Answer):
        return part.to_dict()
    if isinstance(part, np.ndarray):
        is_given = part >= 0 if part.dtype.kind == "i" else np.isfinite(part)
        return np.where(is_given, part.astype(object), np.array(None)).tolist()
    if isinstance(part, list):
        return [_plain(item) for item in part]
    return None if isinstance(part, float) and not math.isfinite(part) else part


def _joined(tables: list[dict[str, Any]]) -> dict[str, Any]:
    """The rows of each table in turn."""
    joined = {name: [table[name] for table in tables] for name in (tables[0] if tables else ())}
    return {
        name: np.concatenate(parts)
        if isinstance(parts[0], np.ndarray)
        else [cell for part in parts for cell in part]
        for name, parts in joined.items()
    }
