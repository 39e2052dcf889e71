"""The method of pas0 in NumPy and SciPy: linearise 1/R2', water-fill within the caps, repeat."""

from time import perf_counter

import numpy as np
from rates import Array, Problem, combined, scaled_e1


def water_fill(bottom: Array, width: Array, most: Array, budget: float) -> tuple[Array, float]:
    """The contents at the level where they sum to the budget, and that level."""
    edges = np.concatenate([bottom, bottom + most / width])
    order = np.argsort(edges)
    edges, widths = edges[order], np.cumsum(np.concatenate([width, -width])[order])
    totals = np.concatenate([[0], np.cumsum(widths[:-1] * np.diff(edges))])
    level = float(np.interp(budget, totals, edges))
    return np.clip((level - bottom) * width, 0, most), level


def numpy(problem: Problem) -> tuple[float, Array]:
    began = perf_counter()
    s, budget = problem.direct_snr, problem.budget / problem.unit_power
    direct, decodable = scaled_e1(s), scaled_e1(problem.relay_snr)
    r, level = np.where(decodable > direct, budget / len(s), 0), None
    for _ in range(30):
        rate, slope, bend = combined(s, direct, r)
        # As in pas0, each cap is estimated from the same evaluation, and is not searched for.
        most = np.maximum(r + np.expm1(decodable - rate) / slope, 0)
        width = -(slope**2) / bend
        if level is not None:
            tau = 1 / (level * slope)
            reach = (np.where(tau < 1, most, 0) - r) * slope
            excess = np.minimum((1 - tau) ** 2 / tau, (1 - tau) * reach)
            if np.abs(excess).sum() <= 1e-9 * rate.sum():
                return perf_counter() - began, r
        r, level = water_fill(1 / slope - r / width, width, most, budget)
    raise ArithmeticError("no convergence")
