"""The answer, and its forms as plain data."""

import html
import math
from collections.abc import Iterator
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._display import Columns, as_call, as_html, as_text, brief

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
        "relays_at_least",
    ]
)


class _Stored:
    """Has the instance's plain dict, in which a batch's `status` is a function until it is first read."""


_stored = vars(_Stored)["__dict__"].__get__


class _Status:
    """An answer's `status`, which is read through `vars` so that it is made."""

    def __get__(self, answer: "Answer | None", owner: type) -> list[Any]:
        return cast(list[Any], self if answer is None else vars(answer).get("status"))

    def __set__(self, answer: "Answer", status: object) -> None:
        _stored(answer)["status"] = status


class Answer(_Stored):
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
    first_subchannel: NDArray[np.int64] | None
    tbs_bytes: NDArray[np.int64] | None
    block_bytes: NDArray[np.int64] | None
    block_error_rate: NDArray[np.float64] | None
    reliable_rate: NDArray[np.float64] | None
    status: _Status = _Status()
    unmet: list[Any] | None
    # Each of these is a float, or in a batch an array.
    out_of_reach: Any
    listen_share: Any
    listen_symbols: Any
    sum_rate: Any
    direct_sum_rate: Any
    throughput_bps: Any
    floors: Any
    bits_per_joule: Any
    power_unused: Any
    power_price: Any
    optimality_gap: Any
    warnings: list[dict[str, Any]]

    errors: dict[int, Exception] | None
    """With `errors="coerce"`, the exception of each cell that failed."""

    @property
    def __dict__(self) -> dict[str, Any]:  # type: ignore[override]
        parts: dict[str, Any] = _stored(self)
        if callable(list_statuses := parts.get("status")):
            parts["status"] = list_statuses()
        return parts

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)

    def __getattr__(self, name: str) -> Any:
        if name in _OTHERS or name in Answer.__annotations__:
            return None
        raise AttributeError(f"an answer has no `{name}`")

    def __getitem__(self, name: str) -> Any:
        """A part by its name, or in a comparison the answer of one scheme."""
        try:
            return getattr(self, name)
        except (AttributeError, TypeError):
            if self.results is None:
                raise KeyError(name) from None
        return self._of_scheme("pas0" if name == "optimal" else name)

    def __iter__(self) -> Iterator[str]:
        """The names of the parts that it has."""
        return (name for name, part in vars(self).items() if part is not None)

    def to_dict(self) -> dict[str, Any]:
        """Plain lists and numbers, as in the service's JSON. Each of a batch's `errors` is its text."""
        names = set(self) - ({"id"} if self.results is not None else set())
        if "loss" in vars(self) and self.solve_seconds is None:
            names -= set(_native._not_evaluated())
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

    def summary(self) -> dict[str, Any]:
        """A comparison as columns: each `scheme` with its `sum_rate`, `loss` and `solve_seconds`.

        A batch has a row for each `cell` too. A scheme that was skipped has no row, nor has a failed cell.
        """
        if self.results is None:
            raise TypeError("only a comparison has a summary; `to_columns()` has the users' rows")
        rows = [
            (cell, result)
            for cell, listed in enumerate(self._by_cell("results"))
            for result in listed
        ]
        columns = (
            Columns(cell=np.array([cell for cell, _ in rows])) if self._is_batch() else Columns()
        )
        columns["scheme"] = [result.scheme for _, result in rows]
        for name in ("sum_rate", "loss", "solve_seconds"):
            columns[name] = np.array([result[name] for _, result in rows], float)
        return columns

    def _is_batch(self) -> bool:
        """For a comparison."""
        return not all(isinstance(result, Answer) for result in self.results)

    def _by_cell(self, name: str) -> list[list["Answer"]]:
        """Each cell's `results` or `skipped`."""
        return [listed or [] for listed in self[name]] if self._is_batch() else [self[name]]

    def _of_scheme(self, scheme: str) -> "Answer":
        def find(listed: list[Answer]) -> Answer | None:
            return next((entry for entry in listed if entry.scheme == scheme), None)

        results = [find(listed) for listed in self._by_cell("results")]
        for found in filter(None, results):
            return _stacked(results) if self._is_batch() else found
        for skipped in filter(None, map(find, self._by_cell("skipped"))):
            raise KeyError(f"{scheme} was skipped: {skipped.reason}")
        names = dict.fromkeys(each.scheme for listed in self._by_cell("results") for each in listed)
        raise KeyError(f"{scheme} is not in the comparison, which has {', '.join(names)}")

    def _compared(self) -> Iterator[dict[str, Any]]:
        is_batch = self._is_batch()
        for cell, results in enumerate(self._by_cell("results")):
            for result in results:
                users = len(result.rate)
                lead = {"cell": np.full(users, cell)} if is_batch else {}
                yield {**lead, "scheme": [result.scheme] * users, **result.to_columns()}

    def _shown(self) -> tuple[str, dict[str, Any]]:
        """The table that stands for it, if it has one, under a heading with its other parts."""
        parts = {name: self[name] for name in self}
        table: dict[str, Any] = {}
        if self.results is not None:
            table = self.summary()
            skipped = (entry.scheme for listed in self._by_cell("skipped") for entry in listed)
            parts |= {"results": ..., "skipped": list(dict.fromkeys(skipped))}
            parts.pop("id", None)
        elif self.rate is not None:
            table = self.to_columns()
        parts["warnings"] = [warning["kind"] for warning in self.warnings or []]
        parts["errors"] = list(self.errors or {})
        arguments = [
            f"{name}={'[...]' if part is ... else brief(part)}"
            for name, part in parts.items()
            if name not in table and not (isinstance(part, list) and not part)
        ]
        return as_call("Answer", arguments), table

    def __repr__(self) -> str:
        heading, table = self._shown()
        return f"{heading}\n{as_text(table)}" if table else heading

    def _repr_html_(self) -> str:
        heading, table = self._shown()
        return f"<pre>{html.escape(heading)}</pre>{as_html(table) if table else ''}"


def _stacked(cells: list[Answer | None]) -> Answer:
    """Each cell's answer as one batch. A part that a cell lacks is NaN, -1 or `None` there."""
    batch = Answer()
    for name in dict.fromkeys(name for cell in cells for name in cell or ()):
        parts = [cell[name] if cell else None for cell in cells]
        first = next(part for part in parts if part is not None)
        if isinstance(first, float | np.ndarray):
            gap = np.full_like(first, -1 if np.asarray(first).dtype.kind == "i" else np.nan)
            setattr(batch, name, np.array([gap if part is None else part for part in parts]))
        else:
            setattr(batch, name, first if name in ("scheme", "id") else parts)
    return batch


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
