"""Puts labelled arrays in one order, and takes their labels off.

The first input with labels on an axis sets that axis's order. The users' ids count as labels.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ._tables import Table, cells

# The pointer and the cause of a refusal.
Fault = tuple[str, str]
_LONGEST_ID = 256


def is_labelled(value: Any) -> bool:
    return hasattr(value, "iloc") or hasattr(value, "dims")


@dataclass
class Labelled:
    """A Series, a DataFrame or a DataArray, and where it stands."""

    holder: dict[str, Any]
    key: str
    pointer: str
    axis: str
    """What a flat array runs along: `users`, `cells`, a table's `entries` or an interval's `ends`."""

    @property
    def dims(self) -> tuple[Any, ...]:
        """xarray's names for its axes. Those that it makes up say nothing."""
        value = self.holder[self.key]
        dims = () if hasattr(value, "iloc") else tuple(value.dims)
        return () if any(str(dim).startswith("dim_") for dim in dims) else dims


def _roles(labelled: list[Labelled]) -> dict[Any, str]:
    """Which of xarray's dimensions are the cells, and which the users."""
    words = {"cell": "cells", "cells": "cells", "user": "users", "users": "users", "ue": "users"}
    roles = {dim: words[dim] for entry in labelled for dim in entry.dims if dim in words}
    for entry in labelled:
        if entry.axis == "cells" and len(entry.dims) == 1:
            roles.setdefault(entry.dims[0], "cells")
    for entry in labelled:
        if len(entry.dims) == 2:
            swapped = roles.get(entry.dims[0]) == "users" or roles.get(entry.dims[1]) == "cells"
            for dim, role in zip(
                entry.dims[::-1] if swapped else entry.dims, ("cells", "users"), strict=True
            ):
                roles.setdefault(dim, role)
    return roles


def _indices(index: Any, wanted: list[Any]) -> list[int] | None:
    """Where each wanted label is, if the two differ only in order."""
    at = {label: position for position, label in enumerate(index)}
    is_same = len(at) == len(index) == len(wanted) and at.keys() == set(wanted)
    return [at[label] for label in wanted] if is_same else None


def _are_ids(labels: list[Any]) -> bool:
    return all(
        len(label) <= _LONGEST_ID if isinstance(label, str) else isinstance(label, int | np.integer)
        for label in labels
    )


class Order:
    """The order of one call's users and cells."""

    def __init__(
        self, fields: dict[str, Any], labelled: list[Labelled], unlabelled: list[tuple[str, int]]
    ) -> None:
        self.fields, self.labelled, self.unlabelled = fields, labelled, unlabelled
        self.mismatches: list[Fault] = []
        # For each axis, the first labels and the first name of a dimension, and where each is from.
        self.labels: dict[str, tuple[Any, str]] = {}
        self.names: dict[str, tuple[Any, str]] = {}
        # The flat arrays of one entry, which hold for all: each one's axis, labels and pointer.
        self.singles: list[tuple[str, Any, str]] = []
        self.has_moved_users = False

    def align(self) -> list[Fault]:
        roles = _roles(self.labelled)
        has_cells = any(
            entry.holder[entry.key].ndim == 2 or entry.axis == "cells" for entry in self.labelled
        )
        for entry in self.labelled:
            value, dims = entry.holder[entry.key], entry.dims
            axes = {1: [entry.axis], 2: ["cells", "users"]}.get(value.ndim, [])
            if len(dims) == 2 and roles[dims[0]] == "users":
                value, dims = value.T, dims[::-1]
            elif has_cells and axes == ["users"] and dims and roles.get(dims[0]) == "cells":
                axes = ["cells"]
            for position, axis in enumerate([] if entry.axis == "ends" else axes):
                if dims:
                    self._check_name(entry.pointer, axis, dims[position])
                value = self._in_order(value, position, axis, entry.pointer)
            if axes == ["users"]:
                entry.holder[entry.key] = cells(
                    value if hasattr(value, "iloc") else value.to_numpy()
                )
            else:
                array = np.asarray(value)
                entry.holder[entry.key] = (
                    array[:, None] if entry.axis == "users" and array.ndim == 1 else array
                )
        self._check_singles()
        if self._ids() is None:
            self._check_unlabelled()
            self._name_the_users()
        return self.mismatches

    def _ids(self) -> list[Any] | None:
        """`None` if none is given, and empty if they cannot serve as labels."""
        users = self.fields.get("users")
        ids = users.get("id") if isinstance(users, dict) else None
        if isinstance(users, list | tuple):
            ids = [row["id"] for row in users if isinstance(row, dict) and "id" in row] or None
        ids = self.fields.get("id") if ids is None else ids
        if ids is None:
            return None
        is_flat = isinstance(ids, list | tuple) or (isinstance(ids, np.ndarray) and ids.ndim == 1)
        return list(ids) if is_flat and _are_ids(list(ids)) else []

    def _check_name(self, pointer: str, axis: str, dim: Any) -> None:
        name, source = self.names.setdefault(axis, (dim, pointer))
        if name != dim:
            detail = f"has its {axis} along `{dim}`, but `{source}` along `{name}`; rename one, or pass plain arrays"
            self.mismatches.append((pointer, detail))

    def _in_order(self, value: Any, position: int, axis: str, pointer: str) -> Any:
        is_pandas = hasattr(value, "iloc")
        index = value.axes[position] if is_pandas else value.indexes.get(value.dims[position])
        if index is None or len(index) == 1:
            if index is not None and value.ndim == 1:
                self.singles.append((axis, index, pointer))
            return value
        first, source = self.labels.get(axis, (None, pointer))
        if first is not None and (index.equals(first) or len(index) != len(first)):
            return value
        order = None if first is None else _indices(index, list(first))
        # Rows that are only counted from 0 say nothing of ids.
        if order is None and axis == "users" and list(index) != list(range(len(index))):
            order = _indices(index, self._ids() or [])
        self.labels.setdefault(axis, (index if order is None else index.take(order), pointer))
        if order is not None:
            self.has_moved_users |= axis == "users"
            if is_pandas:
                return value.take(order, axis=position)
            return value.isel({value.dims[position]: order})
        if first is not None:
            detail = f"has other labels for its {axis} than `{source}`; give both the same labels, or pass plain arrays"
            self.mismatches.append((pointer, detail))
        return value

    def _check_singles(self) -> None:
        for axis, index, pointer in self.singles:
            counts = [count for _, count in self.unlabelled if axis == "users"]
            count = max([len(self.labels.get(axis, (index,))[0]), *counts])
            if count > 1:
                detail = f"has the one label `{index[0]}`, but would hold for all {count} {axis}; give it every label with `reindex`, or pass a number"
                self.mismatches.append((pointer, detail))
            else:
                self.labels.setdefault(axis, (index, pointer))

    def _check_unlabelled(self) -> None:
        if self.has_moved_users and not isinstance(self.fields.get("users"), Table):
            detail = f"has no labels, beside inputs whose labels differ in order; give it the labels of `{self.labels['users'][1]}`, or pass plain arrays"
            self.mismatches += [
                (pointer, detail) for pointer, count in self.unlabelled if count > 1
            ]

    def _name_the_users(self) -> None:
        """Labels that are text, or are called `id`, come back as the ids."""
        if "users" in self.labels:
            index = self.labels["users"][0]
            is_called_id = "id" in index.names
            labels = list(index.get_level_values("id") if is_called_id else index)
            if _are_ids(labels) and (
                is_called_id or all(isinstance(label, str) for label in labels)
            ):
                self.fields["id"] = labels
