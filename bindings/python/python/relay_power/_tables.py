"""Tables and columns of pandas, polars, Arrow, xarray and NumPy, as lists and arrays.

They are recognised by their methods, so that none of those packages is imported.
"""

from collections import Counter
from typing import Any

import numpy as np


class Table(dict[str, Any]):
    """Columns by name. One row is one user, where a list of one would hold for all."""

    rows: int
    repeated: list[Any]
    """The names that more than one column has. The last such column is kept."""


def table(given: Any) -> Table | None:
    """The columns of a table, or `None` if it is something else."""
    if hasattr(given, "iloc"):
        if given.ndim != 2:
            return None
        named = list(given.items())
    elif hasattr(given, "get_columns"):
        named = [(column.name, column) for column in given.get_columns()]
    elif hasattr(given, "column_names"):
        named = list(zip(given.column_names, given.columns, strict=True))
    elif isinstance(given, np.ndarray) and given.dtype.names:
        # `genfromtxt` gives a file of one row no axis.
        given = given.reshape(-1) if given.ndim == 0 else given
        named = [(name, cells(given[name])) for name in given.dtype.names]
    else:
        return None
    columns = Table(named)
    columns.rows = len(given)
    counts = Counter(name for name, _ in named)
    columns.repeated = [name for name, count in counts.items() if count > 1]
    return columns


def is_column(given: Any) -> bool:
    return any(hasattr(given, method) for method in ("to_list", "to_pylist"))


def cells(column: Any) -> Any:
    """A column as an array, or as a list that has `None` for each empty cell."""
    if hasattr(column, "iloc"):
        column = column.to_numpy(object if column.hasnans else None)
    elif is_column(column):
        column = column.to_pylist() if hasattr(column, "to_pylist") else column.to_list()
    if isinstance(column, np.ndarray):
        kind = column.dtype.kind
        if column.ndim != 1 or not (kind in "OS" or (kind == "f" and np.isnan(column).any())):
            return column
        column = (column.astype(str) if kind == "S" else column).tolist()
    return [None if _is_empty(cell) else cell for cell in column]


def _is_empty(cell: Any) -> bool:
    return isinstance(cell, float | np.floating) and bool(np.isnan(cell))


def rows(columns: Table) -> list[dict[str, Any]]:
    each = {name: cells(column) for name, column in columns.items()}
    return [{name: column[row] for name, column in each.items()} for row in range(columns.rows)]


def matrix(arrow: Any) -> Any:
    """An Arrow table as a batch, with a row for each cell."""
    return np.column_stack([column.to_numpy(zero_copy_only=False) for column in arrow.columns])
