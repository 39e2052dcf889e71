"""Gives each function the keywords of its task, from the field table."""

import functools
import inspect
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar, cast

from ._answer import Answer
from ._native import _keywords

_Task = TypeVar("_Task", bound=Callable[..., Answer])


def with_keywords(task: _Task) -> _Task:
    """The same function, with a signature and a docstring that name each field."""
    keywords = _keywords(task.__name__)

    @functools.wraps(task)
    def call(**fields: Any) -> Answer:
        return task(**fields)

    # Giving a field its default is not always leaving it out, so each default here is `None`.
    parameters = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None)
        for name, _ in keywords
    ]
    entries = [f"{name}\n{_indented(description)}" for name, description in keywords]
    # Help and completion would describe the wrapped function instead.
    del call.__wrapped__
    vars(call)["__signature__"] = inspect.Signature(parameters, return_annotation=Answer)
    call.__doc__ = "\n".join([f"{task.__doc__}\n", "Parameters", "----------", *entries])
    call.__module__ = "relay_power"
    return cast(_Task, call)


def _indented(text: str) -> str:
    return textwrap.indent(textwrap.fill(text, 92), "    ")
