"""General solvers. Each is given the caps, and is timed on its solve alone."""

from functools import cache
from time import perf_counter

import casadi
import numpy as np
from rates import Array, Problem, caps, combined, scaled_e1
from scipy.optimize import minimize


def prepare(problem: Problem) -> tuple[Array, Array, float, Array]:
    """The direct rates; and the caps, the budget and a feasible start, as relay SNRs."""
    direct = scaled_e1(problem.direct_snr)
    most = caps(problem, direct, scaled_e1(problem.relay_snr), steps=6)
    budget = problem.budget / problem.unit_power
    return direct, most, budget, np.minimum(most, budget / len(most))


@cache
def build_ipopt(users: int) -> casadi.Function:
    """CasADi has no E1, so the relay's gain is the trapezoid rule in ln z. With its exact
    derivatives it is compiled to machine code, which leaves most of the time to Ipopt."""
    r, s = casadi.SX.sym("r"), casadi.SX.sym("s")
    step = 0.6
    nodes = np.exp(np.arange(-18, 3.1, step))
    gain = sum(step * np.exp(-z) * z * r / ((1 + s * z) * (1 + r * z)) for z in nodes)
    gains = casadi.Function("gain", [r, s], [gain]).map(users)
    x, p = casadi.MX.sym("x", users), casadi.MX.sym("p", users)
    nlp = {"x": x, "p": p, "f": -casadi.sum2(gains(x.T, p.T)), "g": casadi.sum1(x)}
    options = {
        "jit": True,
        "compiler": "shell",
        "jit_options": {"flags": ["-O2"]},
        "print_time": False,
        "calc_lam_p": False,
        "ipopt": {"print_level": 0, "sb": "yes", "jac_d_constant": "yes"},
    }
    return casadi.nlpsol("ipopt", "ipopt", nlp, options)


def ipopt(problem: Problem) -> tuple[float, Array]:
    _direct, most, budget, start = prepare(problem)
    solver = build_ipopt(len(most))
    start, snrs, most = (casadi.DM(array) for array in (start, problem.direct_snr, most))
    began = perf_counter()
    answer = solver(x0=start, p=snrs, lbx=0, ubx=most, ubg=budget)
    return perf_counter() - began, answer["x"].full().ravel()


def slsqp(problem: Problem) -> tuple[float, Array]:
    direct, most, budget, start = prepare(problem)

    def objective(r: Array) -> tuple[float, Array]:
        rate, slope, _bend = combined(problem.direct_snr, direct, r)
        return -rate.sum(), -slope

    gradient = -np.ones_like(most)
    spend = {"type": "ineq", "fun": lambda r: budget - r.sum(), "jac": lambda _: gradient}
    bounds = [(0, cap) for cap in most]
    options = {"ftol": 1e-8, "maxiter": 1000}
    began = perf_counter()
    answer = minimize(
        objective,
        start,
        jac=True,
        method="SLSQP",
        bounds=bounds,
        constraints=spend,
        options=options,
    )
    return perf_counter() - began, answer.x
