"""A quadratic field K inside a quaternion algebra over Q that it splits.

If the pure quaternion x has the square d, then x - sqrt(d) is a zero divisor over K = Q(sqrt(d)).
In an orthogonal basis x^2 is a diagonal ternary form. Fixing one coordinate leaves a conic, which
Lagrange's descent solves. Nothing here is a proof: the caller factors a polynomial.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from math import gcd, prod

from flint import fmpq, fmpq_mat, fmpz

from .algebras import Algebra, matrix_trace

HEIGHT = 24  # of the coordinate that is fixed
MAX_BITS = 128  # of a number that is factored


def square_roots(algebra: Algebra, central: fmpq_mat) -> Iterator[fmpq_mat]:
    """Pure quaternions whose square is the discriminant of `central`, which generates K.

    There are none unless the first four basis elements span a quaternion algebra over Q.
    """
    one, pure, squares = central**0, list[fmpq_mat](), list[fmpq]()
    for element in algebra.matrices[1:4]:
        for other, square in zip([one, *pure], [1, *squares]):
            element = element - other * (matrix_trace(element * other) / algebra.dimension / square)
        if not (square := (element * element)[0, 0]) or element * element != one * square:
            return
        pure.append(element)
        squares.append(square)
    c, b, a = central.minpoly().coeffs()
    for w, z in product(range(1, HEIGHT), range(HEIGHT)):
        rest = (b * b - 4 * a * c) - squares[2] * fmpq(z, w) ** 2
        if gcd(w, z) == 1 and rest and (point := _conic(squares[0] / rest, squares[1] / rest)):
            yield pure[0] * point[0] + pure[1] * point[1] + pure[2] * fmpq(z, w)


def _conic(a: fmpq, b: fmpq) -> tuple[fmpq, fmpq] | None:
    """A rational point of a*x^2 + b*y^2 = 1, if one is found."""
    if max(a.height_bits(), b.height_bits()) > MAX_BITS:
        return None
    (a0, s), (b0, t) = _squarefree(a), _squarefree(b)
    w, x, y = _descent(a0, b0) or (0, 0, 0)
    return (fmpq(x, w) / s, fmpq(y, w) / t) if w else None


def _descent(a: int, b: int) -> tuple[int, int, int] | None:
    """A solution of w^2 = a*x^2 + b*y^2, for squarefree a and b. SymPy's fails if there is none.

    If r^2 = a modulo b, then b is a norm from Q(sqrt(a)) exactly when (r^2 - a)/b is.
    """
    if abs(a) > abs(b):
        swapped = _descent(b, a)
        return (swapped[0], swapped[2], swapped[1]) if swapped else None
    if 1 in (a, b):
        return (1, 1, 0) if a == 1 else (1, 0, 1)
    r, modulus = 0, 1
    for p in (int(p) for p, _ in fmpz(b).factor()):
        if p > 2 and pow(a, p // 2, p) == p - 1:
            return None
        r += (int(fmpz(a % p).sqrtmod(p)) - r) * pow(modulus, -1, p) % p * modulus
        modulus *= p
    r = min(r, modulus - r)
    smaller, s = _squarefree(fmpq(r * r - a, b))
    if b == -1 or not (solution := _descent(a, smaller)):
        return None
    w, x, y = solution
    return w * r + a * x, w + r * x, smaller * int(s) * y


def _squarefree(value: fmpq) -> tuple[int, fmpq]:
    """The squarefree integer n, and s, with value = n * s^2."""
    n = prod(int(p) for p, k in (value.p * value.q).factor() if k % 2) * (1 if value > 0 else -1)
    return n, (value / n).sqrt()
