"""Exact values as SymPy expressions. SymPy is slow to import, so only the edges load this file."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import sympy
from flint import acb, ctx, fmpq, fmpq_poly
from sympy.printing.str import StrPrinter

from ..arithmetic.fields import NumberField, Polynomial, Scalar, as_rational, coordinates
from ..arithmetic.functions import RationalFunction
from ..arithmetic.linear import Matrix
from ..arithmetic.printing import radical_terms, root_text
from ..arithmetic.roots import ORDERING_BITS, ordered_roots
from ..errors import InputError
from ..local.characters import Character
from ..operators.ore import DifferentialOperator
from .stages import read_name

X = sympy.Symbol("x")
_Z = sympy.Symbol("z")
MAX_FLOAT_DIGITS = 6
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
    ball = _our_roots(field.modulus)[field.root_index]
    if order := field.modulus.numer().is_cyclotomic() if field.modulus.denom() == 1 else 0:
        roots = [
            sympy.exp(2 * sympy.pi * sympy.I * k / order)
            for k in range(order)
            if sympy.igcd(k, order) == 1
        ]
    elif ball.imag.is_zero():
        return some_root(field.modulus, field.root_index)
    else:
        roots = sympy.Poly(polynomial(field.modulus, _Z), _Z).all_roots()
    return min(roots, key=lambda root: _distance(ball, root))


def some_root(irreducible: fmpq_poly, index: int = 0) -> sympy.Expr:
    """A root in SymPy's numbering, without isolating any. Only for the real ones is that ours."""
    return sympy.rootof(sympy.Poly(polynomial(irreducible, _Z), _Z), index)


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


def equation(operator: DifferentialOperator) -> sympy.Eq:
    y = sympy.Function("y")(X)
    terms = (function(c) * y.diff(X, k) for k, c in enumerate(operator.coefficients))
    return sympy.Eq(sympy.Add(*terms), 0, evaluate=False)


class _Printer(StrPrinter):
    """Writes integers of any length, and a float only if it is plainly a short decimal."""

    def _print_Integer(self, number: Any) -> str:
        return str(fmpq(number.p, number.q))

    _print_Rational = _print_Integer

    def _print_Float(self, number: Any) -> str:
        text = f"{float(number):.{MAX_FLOAT_DIGITS}g}"
        if float(text) != float(number) or bool(float(number)) == number.is_zero:
            raise InputError(f"the float {number} may be rounded; use a Rational instead")
        return text


def symbols_commute(value: Any) -> bool:
    """SymPy prints x*D**2 as D**2*x, unless the symbol D was made with commutative=False."""
    return all(symbol.is_commutative for symbol in getattr(value, "free_symbols", ()))


def expression_text(value: Any) -> str:
    """A SymPy object in the notation of the parser, which then judges it."""
    if hasattr(value := getattr(value, "annihilator", value), "listofpoly"):
        ring = value.parent.base
        y = sympy.Function(f"{ring.symbols[0]}y")(*ring.symbols[:1])
        terms = enumerate(map(ring.to_sympy, value.listofpoly))
        value = sympy.Eq(sympy.Add(*(c * y.diff(*y.args, k) for k, c in terms)), 0, evaluate=False)
    expression = value.as_expr() if isinstance(value, sympy.Poly) else value
    if not isinstance(expression, sympy.Expr | sympy.Eq):
        raise InputError(f"expected a SymPy expression or equation, not {type(value).__name__}")
    for symbol in expression.free_symbols:
        if read_name(str(symbol)) == "I":
            raise InputError("a symbol named I would be taken for the imaginary unit; rename it")
    names = {}
    for root in expression.atoms(sympy.CRootOf):
        modulus = fmpq_poly([int(c) for c in reversed(root.poly.all_coeffs())])
        balls = _our_roots(modulus)
        index = min(range(len(balls)), key=lambda k: _distance(balls[k], root))
        names[root] = sympy.Symbol(root_text(modulus, index))
    return _Printer().doprint(expression.xreplace(names))
