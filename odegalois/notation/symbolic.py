"""Exact values as SymPy expressions. SymPy is slow to import, so only the edges load this file."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import sympy
from flint import acb, ctx, fmpq, fmpq_poly

from ..arithmetic.fields import NumberField, Polynomial, Scalar, as_rational, coordinates
from ..arithmetic.functions import RationalFunction
from ..arithmetic.linear import Matrix
from ..arithmetic.printing import radical_terms, root_text
from ..arithmetic.roots import ORDERING_BITS, ordered_roots
from ..local.characters import Character

X = sympy.Symbol("x")
_Z = sympy.Symbol("z")
DIGITS = 60  # at which SymPy's numbering of roots is matched with ours


def rational(value: fmpq | int) -> sympy.Expr:
    return sympy.Rational(int(fmpq(value).numer()), int(fmpq(value).denom()))


def _distance(ball: acb, root: sympy.Expr) -> sympy.Expr:
    value = root.eval_approx(DIGITS) if isinstance(root, sympy.CRootOf) else root.evalf(DIGITS)
    real, imaginary = (
        sympy.Float(part.mid().str(DIGITS, radius=False), DIGITS) for part in (ball.real, ball.imag)
    )
    return abs(value - real - imaginary * sympy.I)


def _our_roots(modulus: fmpq_poly) -> list[acb]:
    with ctx.workprec(ORDERING_BITS):
        return ordered_roots(modulus)


@lru_cache(maxsize=64)
def _generator(field: NumberField) -> sympy.Expr:
    if order := field.modulus.numer().is_cyclotomic() if field.modulus.denom() == 1 else 0:
        roots = [
            sympy.exp(2 * sympy.pi * sympy.I * k / order)
            for k in range(order)
            if sympy.igcd(k, order) == 1
        ]
    else:
        roots = sympy.Poly(polynomial(field.modulus, _Z), _Z).all_roots()
    ball = _our_roots(field.modulus)[field.root_index]
    return min(roots, key=lambda root: _distance(ball, root))


def scalar(value: Scalar) -> sympy.Expr:
    if (fraction := as_rational(value)) is not None:
        return rational(fraction)
    if value.field.radicals is None:
        return sympy.expand(polynomial(coordinates(value), _generator(value.field)))
    return sympy.Add(
        *(rational(c) * sympy.Mul(*map(sympy.sqrt, n)) for c, n in radical_terms(value))
    )


def polynomial(value: Polynomial, variable: sympy.Expr = X) -> sympy.Expr:
    return sympy.Add(*(scalar(c) * variable**k for k, c in enumerate(value.coeffs()) if c))


def function(value: RationalFunction) -> sympy.Expr:
    return polynomial(value.numerator) / polynomial(value.denominator)


def matrix(rows: Matrix, entry: Callable[[Any], sympy.Expr] = scalar) -> sympy.Matrix:
    return sympy.Matrix([[entry(value) for value in row] for row in rows])


def root_of_unity(phase: fmpq) -> sympy.Expr:
    return sympy.exp(2 * sympy.pi * sympy.I * rational(phase))


def hyperexponential(character: Character) -> sympy.Expr:
    """Powers of polynomials and an exponential; exponents that vary among conjugate points are
    left in an unevaluated integral."""
    factors, rest = [], RationalFunction.constant(character.field, 0)
    for place in character.places:
        exponent = character[place]
        if exponent[0].degree() > 0:
            rest = rest + exponent.rate()
            continue
        if not place.is_infinity:
            factors.append(polynomial(place.polynomial) ** scalar(exponent[0][0]))
        factors.append(sympy.exp(function(exponent.exponential_part())))
    integral = sympy.exp(sympy.Integral(function(rest), X)) if rest else 1
    return sympy.Mul(*factors) * integral


def expression_text(expression: Any) -> str:
    """A SymPy expression in the notation of the parser, which then judges it."""
    names = {}
    for root in expression.atoms(sympy.CRootOf):
        modulus = fmpq_poly([int(c) for c in reversed(root.poly.all_coeffs())])
        balls = _our_roots(modulus)
        index = min(range(len(balls)), key=lambda k: _distance(balls[k], root))
        names[root] = sympy.Symbol(root_text(modulus, index))
    return sympy.sstr(expression.xreplace(names))
