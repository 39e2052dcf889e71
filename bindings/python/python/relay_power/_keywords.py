"""Turns keywords that hold tables or labelled arrays into plain ones."""

from collections.abc import Container, Mapping
from copy import copy
from typing import Any

from ._labels import Fault, Labelled, Order, is_labelled
from ._tables import cells, is_column, matrix, rows, table
from ._unread import Label, labels

_REPEATED = "is the name of more than one column; drop the others"


def plain(
    fields: dict[str, Any], axes: Mapping[str, str], of_the_task: Container[str]
) -> tuple[dict[str, Any], list[Fault]]:
    """`axes` says what a flat array of each field runs along. `of_the_task` has the fields that are read."""
    unread: list[Fault] = []
    named_as_fields: dict[str, Label] = {}
    labelled: list[Labelled] = []
    # The pointer and the length of each column of users that has no labels.
    unlabelled: list[tuple[str, int]] = []

    def walk(given: dict[str, Any], pointer: str, whole: str | None) -> dict[str, Any]:
        plain_fields = copy(given)
        # These two set the order of the others.
        for key in sorted(given, key=lambda key: (key != "users", key != "id")):
            value, name, at = given[key], whole or str(key).lower(), f"{pointer}/{key}"
            for label in labels(value, at, of_the_task):
                named_as_fields.setdefault(label.name, label)
            columns = table(value) if name in ("users", "relays") else None
            if name == "users" and columns is None and hasattr(value, "data_vars"):
                value = dict(value.data_vars)
            if columns is not None:
                unread.extend((f"{at}/{column}", _REPEATED) for column in columns.repeated)
                if name == "relays" and "id" in getattr(getattr(value, "index", None), "names", ()):
                    columns.setdefault("id", value.index.get_level_values("id"))
                value = columns if name == "users" else rows(columns)
            elif hasattr(value, "column_names"):
                value = matrix(value)
            plain_fields[key] = value
            if isinstance(value, dict):
                plain_fields[key] = walk(value, at, None if name == "users" else name)
            elif name == "relays" and isinstance(value, list | tuple):
                plain_fields[key] = [
                    walk(relay, f"{at}/{index}", None) if isinstance(relay, dict) else relay
                    for index, relay in enumerate(value)
                ]
            elif name != "users" and is_labelled(value):
                labelled.append(Labelled(plain_fields, key, at, axes.get(name, "cells")))
            elif name == "users" or axes.get(name) == "users":
                plain_fields[key] = value = cells(value) if is_column(value) else value
                if isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1:
                    unlabelled.append((at, len(value)))
        return plain_fields

    fields = walk(fields, "", None)
    mismatches = Order(fields, labelled, unlabelled).align()
    dropped = (label for label in named_as_fields.values() if not label.is_given_in(fields))
    return fields, mismatches + unread + [(label.pointer, label.detail) for label in dropped]
