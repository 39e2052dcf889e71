"""Finds fields in places that are never read: an index, a coordinate or a repeated column."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass
class Label:
    """A level of a pandas index, or an xarray coordinate, that has a field's name."""

    name: str
    varies: bool
    pointer: str
    """That of the input which has it."""
    detail: str

    def is_given_in(self, fields: dict[str, Any]) -> bool:
        """Whether the field is given too, so that this is just its label.

        One number for all does not stand for a label that varies.
        """
        holders = [fields, *_dicts(fields.get("users")), *_dicts(fields.get("relays"))]
        return any(
            str(key).lower() == self.name
            and value is not None
            and not (self.varies and holder is fields and np.isscalar(value))
            for holder in holders
            for key, value in holder.items()
        )


def labels(value: Any, pointer: str, fields: Container[str]) -> Iterator[Label]:
    """Those that are named as one of `fields`. An axis called `id` is meant to label, so it is not one."""
    if hasattr(value, "iloc"):
        what = "a level of its index"
        cure = "pass it as a keyword, or make it a column with `reset_index`"
        named = [
            (name, axis.get_level_values(level))
            for axis in value.axes
            for level, name in enumerate(axis.names)
            if name != "id"
        ]
    elif hasattr(value, "dims"):
        what = "a coordinate"
        cure = "pass it as a keyword, or drop it with `drop_vars`"
        named = [item for item in value.coords.items() if item[0] != "id" or "id" not in value.dims]
    else:
        return
    for name, values in named:
        if str(name).lower() in fields:
            detail = (
                f"has `{name}` as {what}, which only labels it and is not read as a field; {cure}"
            )
            yield Label(str(name).lower(), len(set(np.ravel(values))) > 1, pointer, detail)


def _dicts(value: Any) -> list[dict[str, Any]]:
    """The columns of `users`, or each row of `users` or of `relays` with that relay's own users."""
    if isinstance(value, dict):
        return [value]
    rows = (
        [row for row in value if isinstance(row, dict)] if isinstance(value, list | tuple) else []
    )
    return rows + [row["users"] for row in rows if isinstance(row.get("users"), dict)]
