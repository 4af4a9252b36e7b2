"""The scalar equation of a numerical solution of the Riemann-Hilbert problem."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations
from math import comb

from flint import acb, acb_mat, acb_poly, ctx, fmpq, fmpq_poly

from ..arithmetic.fields import inverse_series
from ..errors import Undecided
from ..operators.ore import DifferentialOperator
from .algebraic import recognise
from .exponents import Scheme, apparent_count, eigenspace_bounds
from .sections import GUARD_BITS, HEIGHT, precise_form
from .systems import LocalSystem

PRECISION_LADDER = (192, 384, 768, 1536, 3072)  # bits
LOST_BITS = 32  # on the way from the expansion to the coefficients of the equation


def _power(series: fmpq_poly, exponent: fmpq | int, length: int) -> fmpq_poly:
    """A power of a series with constant term 1, by Miller's recurrence."""
    terms = [fmpq(1)]
    for k in range(1, length):
        products = (((exponent + 1) * i - k) * series[i] * terms[k - i] for i in range(1, k + 1))
        terms.append(sum(products, fmpq()) / k)
    return fmpq_poly(terms)


def _modular_series(length: int) -> tuple[fmpq_poly, fmpq_poly]:
    """theta_3^2 and 16*q/x as series in x = lambda(tau).

    The first is F = 2F1(1/2, 1/2; 1; x), and Jacobi's formula is x*q'/q = 1/((1 - x)*F^2).
    """
    period = fmpq_poly([fmpq(comb(2 * k, k) ** 2, 16**k) for k in range(length)])
    rate = inverse_series(fmpq_poly([1, -1]) * period**2, length)
    terms = [fmpq(1)]
    for k in range(1, length):
        terms.append(sum((rate[i] * terms[k - i] for i in range(1, k + 1)), fmpq()) / k)
    return period, fmpq_poly(terms)


def _balls(series: fmpq_poly, length: int) -> acb_poly:
    return acb_poly([acb(series[k]) for k in range(length)])


def _solutions(
    form: acb_mat, shifts: Sequence[int], bounds: Sequence[fmpq], length: int
) -> list[acb_poly]:
    """The series u in x for which the x^bound * u are a basis of solutions."""
    period, nome = _modular_series(length)
    thetas = _power(period, -2 * sum(shifts), length) * _power(
        fmpq_poly([1, -1]), -shifts[1], length
    )
    scaled_nome = _balls(nome.left_shift(1) / 16, length) * (acb.pi() * HEIGHT).exp()
    solutions = []
    for column, bound in enumerate(bounds):
        series = acb_poly([])
        for k in reversed(range(length)):
            series = (series * scaled_nome + form[k, column]).truncate(length)
        factor = _balls(thetas * _power(nome, bound + shifts[0], length), length)
        solutions.append((series * factor).truncate(length))
    return solutions


def _maximal_minors(
    solutions: Sequence[acb_poly], bounds: Sequence[fmpq], length: int
) -> list[acb_poly]:
    """The coefficient of each power of theta = x*D in the Wronskian of the solutions and y."""
    n = len(solutions)
    minors: dict[tuple[int, ...], acb_poly] = {(): acb_poly([1])}
    for count, (series, bound) in enumerate(zip(solutions, bounds), 1):
        entries = [
            acb_poly([series[i] * (bound + i) ** k for i in range(length)]) for k in range(n + 1)
        ]
        minors = {
            rows: sum(
                (
                    entries[k] * minors[rows[:i] + rows[i + 1 :]] * (-1) ** i
                    for i, k in enumerate(rows)
                ),
                acb_poly([]),
            ).truncate(length)
            for rows in combinations(range(n + 1), count)
        }
    return [minors[(*range(k), *range(k + 1, n + 1))] * (-1) ** k for k in range(n + 1)]


def _coefficients(system: LocalSystem, exponents: Scheme, bits: int) -> list[acb]:
    """The coefficients of Q_n, ..., Q_0, for the equation sum(Q_k * theta^k) with Q_n(0) = 1.

    The Wronskian is a power of x and of 1 - x times a polynomial P of known degree, whose zeros
    are the apparent singularities. Q_n is P * (1 - x)^n, and no Q_k has a higher degree.
    """
    bounds, n = eigenspace_bounds(exponents), system.size
    form, shifts = precise_form(system, bounds, bits)
    count = int(apparent_count(exponents).numer()) + n + 1
    valuation = int(sum((t - b for t, b in zip(exponents[0], bounds[0])), fmpq()).numer())
    length = valuation + count + 1
    with ctx.workprec(bits + GUARD_BITS):
        minors = _maximal_minors(_solutions(form, shifts, bounds[0], length), bounds[0], length)
        order_at_one = sum(exponents[1], fmpq()) - comb(n, 2)
        factor = _balls(_power(fmpq_poly([1, -1]), n - order_at_one, length), length)
        products = [minor * factor for minor in reversed(minors)]
        rows = [
            [(f[k] / products[0][valuation]).mid() for k in range(valuation, length)]
            for f in products
        ]
        scale = max(abs(c).mid() for row in rows for c in row)
        if not all(abs(row[-1]) < scale / 2 ** (bits // 2) for row in rows):
            raise Undecided("the numerical solution does not have the expected exponents")
        return [c for row in rows for c in row[:-1]]


def numerical_operator(
    system: LocalSystem, exponents: Scheme, progress: Callable[[str], None]
) -> DifferentialOperator:
    """A guess at the equation with this monodromy and these exponents."""
    for bits in PRECISION_LADDER:
        progress(f"solving the Riemann-Hilbert problem to {bits} bits")
        if found := recognise(_coefficients(system, exponents, bits), bits - LOST_BITS):
            field, values = found
            count = len(values) // (system.size + 1)
            theta = DifferentialOperator.from_polynomials([field.polynomial([]), field.x])
            operator = DifferentialOperator(field, [])
            for start in range(0, len(values), count):
                term = [field.polynomial(values[start : start + count])]
                operator = operator * theta + DifferentialOperator.from_polynomials(term)
            return operator.primitive()
    raise Undecided(
        f"{PRECISION_LADDER[-1]} bits did not reveal the coefficients as algebraic numbers"
    )
