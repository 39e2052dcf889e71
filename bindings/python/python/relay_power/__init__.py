"""Splits a radio relay's transmit power among the users that it serves.

>>> import relay_power
>>> answer = relay_power.allocate(ps=5, pr=12, d_rd=0.8, d_sr=[0.2, 0.4], d_sd=[1.3, 0.9])
>>> answer.power.round(2), answer.status
(array([6.71, 5.29]), ['relayed', 'relayed'])

Keywords and attributes have the names of the HTTP API. Powers are in mW, and rates in bit/s per Hz
of one subchannel.

- A user's field takes a number for all users, or a list, an array or a Series with one value each.
  `None` leaves a value out, and `inf` blocks a link. For an SNR, use `-inf`.
- `users=` takes a table of pandas, polars, Arrow or NumPy, a dict of columns or a list of dicts.
- A field with parts takes a dict, as in `rician_k={"rd": 10}` or `relay={"x": 0, "y": 5}`.
- A leading axis is a batch of cells, which runs on all cores: a user's field of shape
  `(cells, users)` or `(cells, 1)`, and any other number of shape `(cells,)`.
  With `errors="coerce"` a cell that fails is NaN, and `answer.errors` has its exception.
"""

from . import _native
from ._answer import Answer
from ._native import __version__
from ._signatures import with_keywords as _with_keywords
from ._types import Infeasible, InputWarning, InvalidRequest

allocate = _with_keywords(_native.allocate)
compare = _with_keywords(_native.compare)
evaluate = _with_keywords(_native.evaluate)
simulate = _with_keywords(_native.simulate)
place = _with_keywords(_native.place)
assign = _with_keywords(_native.assign)
cover = _with_keywords(_native.cover)

__all__ = [
    "Answer",
    "Infeasible",
    "InputWarning",
    "InvalidRequest",
    "__version__",
    "allocate",
    "assign",
    "compare",
    "cover",
    "evaluate",
    "place",
    "simulate",
]
