"""Regenerates the reference values of the fading and outage kernels. Needs mpmath and SciPy.

python3 scripts/outage_cases.py rice > tests/cases/rice.json
python3 scripts/outage_cases.py kappa_mu > tests/cases/kappa_mu.json
python3 scripts/outage_cases.py rates > tests/cases/kappa_mu_rates.json
python3 scripts/outage_cases.py outage > tests/cases/outage.json
"""

import json
import math
import random
import sys
from collections.abc import Iterator
from typing import NamedTuple

import mpmath as mp
import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

Array = NDArray[np.float64]
KNOWN = -1.0
mp.mp.dps = 40


def rice() -> Iterator[list[float]]:
    """Marcum's series: a Poisson mixture of gamma distributions."""
    for k in [1e-9, 0.3, 3, 10, 39, 42, 200, 1000]:
        for offset in [-8.5, -6, -4.8, -3.3, -2, -0.7, 0, 0.5, 1.9, 4, 8.5, None]:
            for tiny in [1e-5, 1e-3, 0.03, 0.6] if offset is None else [None]:
                b = tiny or math.sqrt(2 * k) + (offset or 0)
                if b <= 0:
                    continue
                y = b * b / (2 * (1 + k))
                t, big_k = (1 + mp.mpf(k)) * y, mp.mpf(k)
                of_k, of_t, fewer, below = mp.exp(-big_k), mp.exp(-t), mp.mpf(0), mp.mpf(0)
                for n in range(1, 2500):
                    fewer, of_k, of_t = fewer + of_k, of_k * big_k / n, of_t * t / n
                    below += of_t * fewer
                density = (1 + big_k) * mp.exp(-big_k - t) * mp.besseli(0, 2 * mp.sqrt(big_k * t))
                yield [k, y, float(below), float(density)]


def mixture(k: float, order: float, y: float) -> tuple[mp.mpf, mp.mpf]:
    """The distribution and the density at any order, from the terms of that mixture that count."""
    mean, scale = mp.mpf(order) * k, mp.mpf(order) * (1 + mp.mpf(k))
    t, reach = scale * y, 14 * math.sqrt(order * k) + 60
    first, last = (max(int(mean - reach), 0), int(mean + reach)) if k else (0, 0)

    def poisson(rate: mp.mpf, count: mp.mpf) -> mp.mpf:
        return mp.exp(count * mp.log(rate) - rate - mp.loggamma(count + 1)) if rate else mp.mpf(1)

    # Gamma's distribution at the last shape, by its series; each lower shape adds one term.
    shape = mp.mpf(order) + last
    term, gamma_below, n = poisson(t, shape), mp.mpf(0), 0
    while n < t - shape or term > gamma_below * 1e-35:
        gamma_below, n = gamma_below + term, n + 1
        term *= t / (shape + n)
    weight, term = poisson(mean, mp.mpf(last)), poisson(t, shape - 1)
    below, density = mp.mpf(0), mp.mpf(0)
    for count in range(last, first - 1, -1):
        below, density = below + weight * gamma_below, density + weight * term * scale
        gamma_below += term
        term *= (mp.mpf(order) + count - 1) / t
        weight *= count / mean if count else 0
    return below, density


def kappa_mu() -> Iterator[list[float]]:
    laws: list[list[float]] = [[0, order] for order in [1.01, 1.5, 2, 2.7, 4, 16, 40.3, 42, 1024]]
    laws += [[0.4, 1.2], [3, 2], [3, 3.3], [10, 4], [20, 1.6], [0.2, 35], [5, 64], [1000, 2]]
    laws += [[1000, 1024]]
    for k, order in laws:
        centre = math.sqrt(2 * order * k + 2 * (order - 1))
        offsets = [-8.5, -6, -4.8, -3.3, -2, -0.7, 0, 0.5, 1.9, 4, 8.5]
        tiny = [1e-5, 1e-3, 0.03, 0.6, 0.99, 1.01] if centre < 9 else []
        for b in [centre + offset for offset in offsets if centre + offset > 0] + tiny:
            y = b * b / (2 * order * (1 + k))
            yield [k, order, y, *map(float, mixture(k, order, y))]


def rate_and_slope(snr: float, k: float, order: float) -> list[float]:
    """E ln(1 + snr·gain) and its derivative, integrated over the density."""
    mean, scale = mp.mpf(order) * k, mp.mpf(order) * (1 + mp.mpf(k))

    def density(y: mp.mpf) -> mp.mpf:
        t = scale * y
        fall = mp.exp(-mean - t + (order - 1) * mp.log(t) - mp.loggamma(order))
        return scale * fall * mp.hyp0f1(order, mean * t)

    ends = [0, 1e-12, 1e-9, 1e-6, 1e-3, 0.1, 0.5, 0.8, 1, 1.2, 2, 5, 20, 90]
    rate = mp.quad(lambda y: mp.log1p(snr * y) * density(y), ends)
    return [float(rate), float(mp.quad(lambda y: y / (1 + snr * y) * density(y), ends))]


def rates() -> Iterator[list[float]]:
    laws: list[list[float]] = [
        [0, 1.1],
        [0, 2],
        [0, 4],
        [3, 2],
        [2, 2.6],
        [0.5, 8],
        [0, 16],
        [1, 70],
    ]
    for k, order in laws:
        for snr in [1e-4, 0.3, 20, 3e4, 1e9]:
            yield [snr, k, order, *rate_and_slope(snr, k, order)]


class Law(NamedTuple):
    k: float
    order: float = 1

    def below(self, gain: Array) -> Array:
        if self.k == KNOWN:
            return np.asarray(gain > 1, dtype=float)
        t = self.order * (1 + self.k) * np.minimum(gain, 100)
        if self.k == 0:
            return np.asarray(special.gammainc(self.order, t))
        return np.asarray(special.chndtr(2 * t, 2 * self.order, 2 * self.order * self.k))

    def density(self, gain: Array) -> Array:
        scale, mean, nu = self.order * (1 + self.k), self.order * self.k, self.order - 1
        t = scale * gain
        if self.k == 0:
            return np.asarray(scale * np.exp(special.xlogy(nu, t) - t - special.gammaln(nu + 1)))
        fall = np.exp(-((np.sqrt(t) - math.sqrt(mean)) ** 2)) * (t / mean) ** (nu / 2)
        return np.asarray(scale * fall * special.ive(nu, 2 * np.sqrt(t * mean)))


def outage(snr: list[float], laws: list[Law], listen: float, rate: float, panels: int) -> float:
    """Composite Gauss-Legendre in the direct link's gain, on panels that crowd both ends."""
    (q, s, r), send = snr, 1 - listen if listen < 1 else 1
    start, end = 0.0, min(math.expm1(rate) / s, 45)
    if laws[0].k == KNOWN and listen < 1:
        undecodable = min((rate - listen * math.log1p(q)) / (1 - listen), rate)
        start = min(max(math.expm1(undecodable) / s, 0), end)
    near = np.geomspace(1e-14, 0.5, panels)
    edges = np.unique(np.concatenate([near, 1 - near, np.linspace(0, 1, panels)]))
    edges = start + (end - start) * edges
    nodes, weights = np.polynomial.legendre.leggauss(12)
    radius = np.diff(edges)[:, None] / 2
    x = edges[:-1, None] + radius * (1 + nodes)
    direct = np.log1p(s * x)
    lack = np.maximum(rate - direct, 0)
    undecoded = laws[0].below(np.expm1(np.minimum(direct + lack / listen, 300)) / q)
    unheard = laws[2].below((1 + s * x) * np.expm1(np.minimum(lack / send, 300)) / r)
    rest = np.sum(radius * weights * laws[1].density(x) * (undecoded + (1 - undecoded) * unheard))
    return float(laws[1].below(np.array(start)) + rest)


def rate_near(snr: list[float], laws: list[Law], listen: float, target: float) -> float:
    def excess(log_rate: float) -> float:
        return outage(snr, laws, listen, math.exp(log_rate), 60) - target

    return math.exp(optimize.brentq(excess, -60, 4, xtol=1e-4))


def outages() -> Iterator[list[float]]:
    rng = random.Random(1)
    rician: list[list[float]] = [[0, 0, 0], [0, 0, 0], [3, 0, 10], [0, 6, 0], [KNOWN, 0, 0]]
    rician += [[KNOWN, 2, 30], [1000, 0, 1000], [0.5, 1000, 100]]
    combining = [
        [Law(0, 2), Law(0, 4), Law(0, 4)],
        [Law(0, 1.1), Law(0, 1.05), Law(0, 1.3)],
        [Law(3, 2), Law(1, 2.6), Law(10, 4)],
        [Law(KNOWN), Law(0, 64), Law(0, 1.5)],
    ]
    for index, laws in enumerate([[Law(k) for k in ks] for ks in rician] * 20 + combining * 20):
        spread = rng.choice([15, 15, 40, 100])
        q, s, r = (10 ** (rng.uniform(-spread, spread) / 10 + lift) for lift in (2, 0, 1))
        snr = [q, s, s if index % 5 == 0 else r]
        listen = rng.choice([1, 1, 1, 0.5, 0.3, 0.01, 0.99])
        target = rng.choice([1e-6, 1e-6, 1e-3, 0.1, 0.5])
        rate = rate_near(snr, laws, listen, target)
        coarse, fine = (outage(snr, laws, listen, rate, panels) for panels in (300, 700))
        # A known gain can put the rate on a jump, where it has no outage of its own.
        if abs(fine / target - 1) < 0.05:
            assert abs(coarse / fine - 1) < 1e-12, (snr, laws, listen, coarse, fine)
            ks, orders = zip(*laws, strict=True)
            yield [*snr, *ks, *orders, listen, rate, fine]


if __name__ == "__main__":
    rows = {"rice": rice, "kappa_mu": kappa_mu, "rates": rates, "outage": outages}[sys.argv[1]]()
    print("[\n" + ",\n".join(json.dumps(row) for row in rows) + "\n]")
