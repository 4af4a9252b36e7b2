"""Exact substitution of an algebraic function into an equation.

On the curve P(x, u) = 0 the derivation is (P_u * d/dx - P_x * d/du) / P_u. So each derivative of y
is y times a polynomial in x and u over a power of P_u, and L(y) = 0 is a divisibility by P.
"""

from __future__ import annotations

from flint import fmpq

from ..arithmetic.divisibility import gcd
from ..operators.ore import DifferentialOperator
from .bivariate import Bivariate


def is_regular_fibre(curve: Bivariate, point: int) -> bool:
    """Whether the polynomial has distinct finite roots at x = point."""
    fibre = curve.at(point)
    return fibre.degree() == curve.degree and gcd(fibre, fibre.derivative()).degree() == 0


def _is_squarefree(curve: Bivariate) -> bool:
    """The discriminant has fewer zeros than the number of points that are tried."""
    points = range(2 * curve.degree * curve.x_degree + 1)
    return curve.degree > 0 and any(is_regular_fibre(curve, point) for point in points)


def solves(operator: DifferentialOperator, curve: Bivariate, root: int | None) -> bool:
    """Whether the roots u of a primitive polynomial are distinct, and each gives a solution y.

    With root = None, y'/y = u. Otherwise y^root = u.
    """
    if not _is_squarefree(curve):
        return False
    slope, drift = curve.derivative(), curve.x_derivative()
    square = slope * slope

    def along(f: Bivariate) -> Bivariate:
        return slope * f.x_derivative() - drift * f.derivative()

    # The k-th derivative of y is y * numerator / P_u^depth, and with a root also over u^k.
    numerator, depth = Bivariate(curve.field, [curve.field.polynomial([1])]), 0
    first, *others = operator.polynomials
    total, bend = numerator * first, along(slope)
    for k, coefficient in enumerate(others):
        if root is None and k == 0:
            numerator = numerator.times_variable()
        else:
            # Depths run 0, 1, 3, 5, ..., since no P_u has to be differentiated at first.
            derived, carried = along(numerator), numerator
            if depth:
                derived, carried = slope * derived - numerator * bend * depth, numerator * slope
            total, depth = total * (square if depth else slope), depth + (2 if depth else 1)
            if root is None:
                numerator = derived + (carried * slope).times_variable()
            else:
                numerator = derived.times_variable() + carried * drift * (k - fmpq(1, root))
                total = total.times_variable()
        total = total + numerator * coefficient
    return curve.divides(total)
