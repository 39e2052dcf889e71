"""Regenerates the reference values of the outage kernels. Needs mpmath and SciPy.

python3 scripts/outage_cases.py rice > tests/cases/rice.json
python3 scripts/outage_cases.py outage > tests/cases/outage.json
"""

import json
import math
import random
import sys
from collections.abc import Iterator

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


def below(k: float, gain: Array) -> Array:
    if k == KNOWN:
        return np.asarray(gain > 1, dtype=float)
    gain = np.minimum(gain, 100)
    return np.asarray(special.chndtr(2 * (1 + k) * gain, 2, 2 * k) if k else -np.expm1(-gain))


def outage(snr: list[float], ks: list[float], listen: float, rate: float, panels: int) -> float:
    """Composite Gauss-Legendre in the direct link's gain, on panels that crowd both ends."""
    (q, s, r), k, send = snr, ks[1], 1 - listen if listen < 1 else 1
    start, end = 0.0, min(math.expm1(rate) / s, 45)
    if ks[0] == KNOWN and listen < 1:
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
    undecoded = below(ks[0], np.expm1(np.minimum(direct + lack / listen, 300)) / q)
    unheard = below(ks[2], (1 + s * x) * np.expm1(np.minimum(lack / send, 300)) / r)
    root = np.sqrt((1 + k) * x)
    density = (1 + k) * np.exp(-((root - math.sqrt(k)) ** 2)) * special.i0e(2 * root * math.sqrt(k))
    rest = np.sum(radius * weights * density * (undecoded + (1 - undecoded) * unheard))
    return float(below(k, np.array(start)) + rest)


def rate_near(snr: list[float], ks: list[float], listen: float, target: float) -> float:
    def excess(log_rate: float) -> float:
        return outage(snr, ks, listen, math.exp(log_rate), 60) - target

    return math.exp(optimize.brentq(excess, -60, 4, xtol=1e-4))


def outages() -> Iterator[list[float]]:
    rng = random.Random(1)
    kinds: list[list[float]] = [
        [0, 0, 0],
        [0, 0, 0],
        [3, 0, 10],
        [0, 6, 0],
        [KNOWN, 0, 0],
        [KNOWN, 2, 30],
    ]
    kinds += [[1000, 0, 1000], [0.5, 1000, 100]]
    for index in range(160):
        spread = rng.choice([15, 15, 40, 100])
        q, s, r = (10 ** (rng.uniform(-spread, spread) / 10 + lift) for lift in (2, 0, 1))
        snr, ks = [q, s, s if index % 5 == 0 else r], [float(k) for k in kinds[index % 8]]
        listen = rng.choice([1, 1, 1, 0.5, 0.3, 0.01, 0.99])
        target = rng.choice([1e-6, 1e-6, 1e-3, 0.1, 0.5])
        rate = rate_near(snr, ks, listen, target)
        coarse, fine = (outage(snr, ks, listen, rate, panels) for panels in (300, 700))
        # A known gain can put the rate on a jump, where it has no outage of its own.
        if abs(fine / target - 1) < 0.05:
            assert abs(coarse / fine - 1) < 1e-12, (snr, ks, listen, coarse, fine)
            yield [*snr, *ks, listen, rate, fine]


if __name__ == "__main__":
    rows = {"rice": rice, "outage": outages}[sys.argv[1]]()
    print("[\n" + ",\n".join(json.dumps(row) for row in rows) + "\n]")
