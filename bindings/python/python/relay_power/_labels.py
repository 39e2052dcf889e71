"""Turns keywords that hold tables or labelled arrays into plain ones, all in one order.

The first labels on an axis set its order, and a table of `users` comes first.
"""

from collections.abc import Container, Iterator
from copy import copy
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._tables import cells, is_column, rows, table

# The pointer and the detail of a warning.
Slip = tuple[str, str]


@dataclass
class _Labelled:
    """A Series, a DataFrame or a DataArray, and where it stands."""

    holder: dict[str, Any]
    key: str
    pointer: str
    axis: str
    """What a flat array runs along: `users`, `cells`, or the entries of a list."""

    @property
    def dims(self) -> tuple[Any, ...]:
        """xarray's names for its axes. Those that it makes up say nothing."""
        value = self.holder[self.key]
        dims = () if hasattr(value, "iloc") else tuple(value.dims)
        return () if any(str(dim).startswith("dim_") for dim in dims) else dims


def plain(fields: dict[str, Any], per_user: Container[str]) -> tuple[dict[str, Any], list[Slip]]:
    labelled: list[_Labelled] = []

    def walk(given: dict[str, Any], pointer: str, whole: str | None) -> dict[str, Any]:
        own = copy(given)
        for key, value in sorted(given.items(), key=lambda item: item[0] != "users"):
            name, at = whole or str(key).lower(), f"{pointer}/{key}"
            columns = table(value) if name in ("users", "relays") else None
            if name == "users" and columns is None and hasattr(value, "data_vars"):
                value = dict(value.data_vars)
            if columns is not None:
                value = columns if name == "users" else rows(columns)
            own[key] = value
            if isinstance(value, dict):
                own[key] = walk(value, at, None if name == "users" else name)
            elif name == "relays" and isinstance(value, list | tuple):
                own[key] = [
                    walk(relay, f"{at}/{index}", None) if isinstance(relay, dict) else relay
                    for index, relay in enumerate(value)
                ]
            elif name != "users" and (hasattr(value, "iloc") or hasattr(value, "dims")):
                labelled.append(_Labelled(own, key, at, _axis(name, per_user)))
            elif name in per_user and is_column(value):
                own[key] = cells(value)
        return own

    fields = walk(fields, "", None)
    return fields, list(_align(labelled))


def _axis(name: str, per_user: Container[str]) -> str:
    if name in per_user or name == "power":
        return "users"
    return "entries" if name.startswith("mcs_") or name == "area" else "cells"


def _roles(labelled: list[_Labelled]) -> dict[Any, str]:
    """Which of xarray's dimensions are the cells, and which the users."""
    words = {"cell": "cells", "cells": "cells", "user": "users", "users": "users", "ue": "users"}
    roles = {dim: words[dim] for own in labelled for dim in own.dims if dim in words}
    for own in labelled:
        if own.axis == "cells" and len(own.dims) == 1:
            roles.setdefault(own.dims[0], "cells")
    for own in labelled:
        if len(own.dims) == 2:
            swapped = roles.get(own.dims[0]) == "users" or roles.get(own.dims[1]) == "cells"
            for dim, role in zip(
                own.dims[::-1] if swapped else own.dims, ("cells", "users"), strict=True
            ):
                roles.setdefault(dim, role)
    return roles


def _align(labelled: list[_Labelled]) -> Iterator[Slip]:
    roles = _roles(labelled)
    has_cells = any(own.holder[own.key].ndim == 2 or own.axis == "cells" for own in labelled)
    # For each axis, the first labels and the first name of a dimension, and where each is from.
    labels: dict[str, tuple[Any, str]] = {}
    names: dict[str, tuple[Any, str]] = {}
    for own in labelled:
        value, dims = own.holder[own.key], own.dims
        axes = {1: [own.axis], 2: ["cells", "users"]}.get(value.ndim, [])
        if len(dims) == 2 and roles[dims[0]] == "users":
            value, dims = value.T, dims[::-1]
        elif has_cells and axes == ["users"] and dims and roles.get(dims[0]) == "cells":
            axes = ["cells"]
        indexes = (
            value.axes if hasattr(value, "iloc") else [value.indexes.get(dim) for dim in value.dims]
        )
        for position, axis in enumerate(axes):
            index = indexes[position]
            if axis == "entries" and own.pointer.startswith("/area"):
                continue
            name, source = (
                names.setdefault(axis, (dims[position], own.pointer)) if dims else (None, "")
            )
            if dims and name != dims[position]:
                yield (
                    own.pointer,
                    f"has its {axis} along `{dims[position]}`, but `{source}` along `{name}`; they are matched by position",
                )
            if index is None or len(index) == 1:
                continue
            first, source = labels.setdefault(axis, (index, own.pointer))
            if index.equals(first) or len(index) != len(first):
                continue
            order = index.get_indexer(first) if index.is_unique and first.is_unique else [-1]
            if min(order) < 0:
                yield (
                    own.pointer,
                    f"has other labels for its {axis} than `{source}`, so they are matched by position; give both the same labels, or pass arrays",
                )
            elif hasattr(value, "iloc"):
                value = value.take(order, axis=position)
            else:
                value = value.isel({value.dims[position]: order})
        if axes == ["users"]:
            own.holder[own.key] = cells(value if hasattr(value, "iloc") else value.to_numpy())
        else:
            array = np.asarray(value)
            own.holder[own.key] = (
                array[:, None] if own.axis == "users" and array.ndim == 1 else array
            )
