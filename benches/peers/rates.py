"""The Rayleigh rates in NumPy, in nats. They are accurate only at the paper's SNRs."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import exp1

Array = NDArray[np.float64]


@dataclass
class Problem:
    """Mean SNRs, from which every solver is timed."""

    relay_snr: Array
    direct_snr: Array
    unit_power: float
    budget: float

    @classmethod
    def of(cls, request: dict[str, Any]) -> "Problem":
        d_sr, d_sd = (np.array([u[d] for u in request["users"]]) for d in ("d_sr", "d_sd"))
        ps = request["ps"]
        return cls(ps / d_sr**2, ps / d_sd**2, request["d_rd"] ** 2, request["pr"])


def scaled_e1(snr: Array) -> Array:
    x = 1 / snr
    return np.asarray(np.exp(x) * exp1(x))


def combined(s: Array, direct: Array, r: Array) -> tuple[Array, Array, Array]:
    """R2, and its first two derivatives in r."""
    # Below this exp overflows. Such a user is idle, and its rate is taken along the tangent.
    at = np.maximum(r, 2e-3)
    at = np.where(np.abs(at - s) < 1e-4 * s, 1.0001 * s, at)
    g = scaled_e1(at)
    g1 = (at - g) / at**2
    g2 = (1 - (2 * at + 1) * g1) / at**2
    rate = (at * g - s * direct) / (at - s)
    slope = (g + at * g1 - rate) / (at - s)
    bend = (2 * g1 + at * g2 - 2 * slope) / (at - s)
    step = r - at
    return rate + step * (slope + step * bend / 2), slope + step * bend, bend


def caps(problem: Problem, direct: Array, decodable: Array, steps: int) -> Array:
    """The relay SNRs at which R2 = R1, by Newton's method on exp(R2)."""
    r = np.maximum(problem.relay_snr - problem.direct_snr, 0)
    for _ in range(steps):
        rate, slope, _bend = combined(problem.direct_snr, direct, r)
        r = np.maximum(r + np.expm1(decodable - rate) / slope, 0)
    return r


def sum_rate(problem: Problem, r: Array) -> float:
    """In bit/s/Hz."""
    direct, decodable = scaled_e1(problem.direct_snr), scaled_e1(problem.relay_snr)
    rate = combined(problem.direct_snr, direct, r)[0]
    return float(np.maximum(direct, np.minimum(decodable, rate)).sum() / np.log(2))
