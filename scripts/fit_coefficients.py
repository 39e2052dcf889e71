"""Regenerates solver/src/math/coefficients.rs. Needs mpmath.

python3 scripts/fit_coefficients.py > solver/src/math/coefficients.rs
"""

from collections.abc import Callable

import mpmath as mp

mp.mp.dps = 80
Function = Callable[[mp.mpf], mp.mpf]


def polynomial(f: Function, low: mp.mpf, high: mp.mpf, terms: int) -> tuple[list[mp.mpf], mp.mpf]:
    """Chebyshev fit: its coefficients, lowest power first, and its absolute error."""
    coefficients, error = mp.chebyfit(f, [low, high], terms, error=True)
    return coefficients[::-1], error


def value(coefficients: list[mp.mpf], x: mp.mpf) -> mp.mpf:
    return mp.fsum(c * x**i for i, c in enumerate(coefficients))


def rational(f: Function, degree: int) -> tuple[list[mp.mpf], list[mp.mpf], mp.mpf]:
    """Fits P/Q on (0, 1] with P(0) = Q(0) = 1, by reweighted linear least squares."""
    # The squares crowd the points towards the essential singularity at 0.
    points = [((1 - mp.cospi(mp.mpf(i) / 160)) / 2) ** 2 for i in range(1, 161)]
    targets = [f(t) for t in points]
    powers = range(1, degree + 1)
    top = bottom = [mp.mpf(1)]
    for _ in range(8):
        rows, right = [], []
        for t, y in zip(points, targets, strict=True):
            scale = 1 / (y * value(bottom, t))
            rows.append([scale * t**i for i in powers] + [-scale * y * t**i for i in powers])
            right.append(scale * (y - 1))
        solution = list(mp.qr_solve(mp.matrix(rows), mp.matrix(right))[0])
        top, bottom = [mp.mpf(1), *solution[:degree]], [mp.mpf(1), *solution[degree:]]
    error = max(abs(value(top, t) / value(bottom, t) / f(t) - 1) for t in points)
    return top, bottom, error


def slope(t: mp.mpf) -> mp.mpf:
    return (t - mp.exp(1 / t) * mp.e1(1 / t)) / t**2


def regular_part(x: mp.mpf) -> mp.mpf:
    return mp.exp(x) * (x * mp.hyper([1, 1], [2, 2], -x) - mp.euler)


def atanh_tail(w: mp.mpf) -> mp.mpf:
    return 2 * mp.hyper([1, 1.5], [2.5], w) / 3


def exp_tail(x: mp.mpf) -> mp.mpf:
    return mp.hyper([1], [3], x) / 2


def tail_rule(ratio: mp.mpf, count: int) -> tuple[list[mp.mpf], list[mp.mpf]]:
    """Gauss's rule for the sum of f(ratio^i) over i from 0, where f(0) = 0."""
    moments = [1 / (1 - ratio ** (n + 1)) for n in range(2 * count)]
    hankel = mp.matrix([moments[i : i + count] for i in range(count)])
    monic = [*mp.lu_solve(hankel, -mp.matrix(moments[count:])), mp.mpf(1)]
    nodes = [mp.findroot(lambda x: value(monic, x), guess) for guess in eigenvalues(monic)]
    powers = mp.matrix([[x**n for x in nodes] for n in range(count)])
    weights = mp.lu_solve(powers, mp.matrix(moments[:count]))
    return nodes, [weight / x for weight, x in zip(weights, nodes, strict=True)]


def eigenvalues(monic: list[mp.mpf]) -> list[mp.mpf]:
    """The real roots of a monic polynomial, from its companion matrix, largest first."""
    size = len(monic) - 1
    rows = [[int(i == j + 1) for j in range(size - 1)] + [-monic[i]] for i in range(size)]
    return sorted(map(mp.re, mp.eig(mp.matrix(rows), right=False)), reverse=True)


def emit_tail_rule(name: str, octaves: str, count: int) -> None:
    print(
        f"\n/// The nodes and weights of Gauss's rule for `Σ f(2^(−{octaves}·i))`, where `f(0) = 0`."
    )
    print(f"#[rustfmt::skip]\npub const {name}: [[f64; 2]; {count}] = [")
    for node, weight in zip(*tail_rule(2 ** -mp.mpf(octaves), count), strict=True):
        print(f"    [{float(node)!r}, {float(weight)!r}],")
    print("];")


def emit(name: str, meaning: str, coefficients: list[mp.mpf], error: mp.mpf) -> None:
    print(f"\n/// {meaning} Error of the fit: {float(error):.0e}.")
    print(f"#[rustfmt::skip]\npub const {name}: [f64; {len(coefficients)}] = [")
    for coefficient in coefficients:
        print(f"    {float(coefficient)!r},")
    print("];")


def main() -> None:
    print("//! Fitted polynomials, lowest power first, and quadrature rules.")
    print("//! Written by `scripts/fit_coefficients.py`.")
    top, bottom, error = rational(slope, 10)
    emit("SLOPE_NUMERATOR", "Numerator of `g'(t)` on [0, 1].", top, error)
    emit("SLOPE_DENOMINATOR", "Denominator of `g'(t)` on [0, 1].", bottom, error)
    emit("LOG_FACTOR", "`exp(x)` on [0, 1].", *polynomial(mp.exp, 0, 1, 13))
    emit("REGULAR_PART", "`exp(x)·(E1(x) + ln x)` on [0, 1].", *polynomial(regular_part, 0, 1, 13))
    widest = (3 - 2 * mp.sqrt(2)) ** 2
    emit(
        "ATANH_TAIL",
        "`(2·atanh(z) − 2z)/z³` in `z²`, for `|z| ≤ 3 − 2√2`.",
        *polynomial(atanh_tail, 0, widest, 7),
    )
    half = mp.ln(2) / 2
    emit(
        "EXP_TAIL",
        "`(exp(x) − 1 − x)/x²` for `|x| ≤ ln(2)/2`.",
        *polynomial(exp_tail, -half, half, 11),
    )
    emit_tail_rule("FINE_TAIL", "0.4", 8)
    emit_tail_rule("COARSE_TAIL", "0.8", 4)


if __name__ == "__main__":
    main()
