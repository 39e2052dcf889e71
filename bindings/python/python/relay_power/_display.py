"""Prints columns and values briefly, for a terminal or a notebook."""

import html
from collections.abc import Mapping
from typing import Any

import numpy as np

# A longer table or list is shown by its ends.
_MOST_ROWS = 10
_MOST_ITEMS = 4
_WIDTH = 100


class Columns(dict[str, Any]):
    """Columns by name, which any DataFrame takes. It prints as a table."""

    def __repr__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)


def brief(value: object) -> str:
    if isinstance(value, np.ndarray) and value.ndim > 1:
        return f"<array of shape {value.shape}>"
    if isinstance(value, list) and any(isinstance(item, list) for item in value):
        return f"<a list for each of {len(value)} cells>"
    if isinstance(value, list | np.ndarray):
        shown = value if len(value) <= _MOST_ITEMS else [*value[:2], ..., value[-1]]
        return "[" + ", ".join("..." if item is ... else brief(item) for item in shown) + "]"
    return f"{value:.6g}" if isinstance(value, float) else repr(value)


def as_call(name: str, arguments: list[str]) -> str:
    """`name(a, b)`, with its lines broken only between the arguments."""
    lines = [f"{name}({''.join(arguments[:1])}"]
    for argument in arguments[1:]:
        if len(lines[-1]) + len(argument) + len(", )") <= _WIDTH:
            lines[-1] += f", {argument}"
        else:
            lines[-1] += ","
            lines.append(f"    {argument}")
    return "\n".join(lines) + ")"


def as_text(columns: Mapping[str, Any]) -> str:
    rows = [list(columns), *_rows(columns)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)).rstrip() for row in rows)


def as_html(columns: Mapping[str, Any]) -> str:
    def line(tag: str, cells: list[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(line("td", row) for row in _rows(columns))
    return f"<table><thead>{line('th', list(columns))}</thead><tbody>{body}</tbody></table>"


def _rows(columns: Mapping[str, Any]) -> list[list[str]]:
    def row(index: int) -> list[str]:
        return [_cell(column[index]) for column in columns.values()]

    count = len(next(iter(columns.values()), ()))
    if count <= _MOST_ROWS:
        return [row(index) for index in range(count)]
    first = [row(index) for index in range(_MOST_ROWS // 2)]
    last = [row(index) for index in range(count - _MOST_ROWS // 2, count)]
    return [*first, ["..."] * len(columns), *last]


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.4g}"
    text = "" if value is None else str(value)
    return text if text.isprintable() else repr(text)
