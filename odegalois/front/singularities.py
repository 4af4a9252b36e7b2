"""Singular points and formal solutions, as SymPy expressions."""

from __future__ import annotations

from dataclasses import dataclass
from math import factorial
from typing import Any

import sympy
from flint import fmpq

from ..arithmetic.extensions import Extension, factor
from ..arithmetic.functions import RationalFunction
from ..errors import InputError, Undecided
from ..local.equation import Equation
from ..local.exponents import LocalData
from ..local.frobenius import ExponentClass
from ..local.newton import ExponentialPart, newton_polygon
from ..local.places import Place
from ..notation import symbolic
from .inputs import as_function, together

T = sympy.Symbol("t")
MAX_GAP = 10_000  # between exponents that differ by an integer, for logarithms to be decided


@dataclass(frozen=True)
class Exponent:
    """A generalised exponent: a solution behaves like exp(integral of value * dt/t).

    t is x - point, or 1/x at infinity. The exponent stands for `conjugates` conjugate ones.
    """

    value: sympy.Expr
    multiplicity: int
    conjugates: int


@dataclass(frozen=True)
class Singularity:
    """The roots of `polynomial`, of which `point` is one; for infinity it is None."""

    point: sympy.Expr
    polynomial: sympy.Expr | None
    regular: bool
    exponents: list[Exponent]
    logarithms: bool | None  # None if the exponents are too far apart to tell
    newton_polygon: list[tuple[int, int]]  # vertices (power of t*d/dt, power of t)


@dataclass(frozen=True)
class FormalSolution:
    """A truncated formal solution, which stands for `conjugates` conjugate ones."""

    expression: sympy.Expr
    conjugates: int


def _root_parameter(part: ExponentialPart, t: sympy.Expr) -> sympy.Expr:
    return (t / symbolic.scalar(part.scale)) ** sympy.Rational(1, part.ramification)


def singularities(equation: Equation) -> list[Singularity]:
    found = []
    for local in equation.singularities:
        place, regular = local.place, local.slope == 0
        if place.is_infinity and _is_ordinary_at_infinity(equation):
            continue
        point = sympy.oo if place.is_infinity else symbolic.scalar(place.residue.root)
        polynomial = None if place.is_infinity else symbolic.polynomial(place.polynomial)
        polygon = newton_polygon(place.theta_form(equation.operator, 1))
        found.append(
            Singularity(point, polynomial, regular, _exponents(local), _logarithms(local), polygon)
        )
    return found


def _is_ordinary_at_infinity(equation: Equation) -> bool:
    return bool(
        equation.operator.pullback(RationalFunction(equation.field.x).inverse()).polynomials[-1][0]
    )


def _exponents(local: LocalData) -> list[Exponent]:
    exponents = []
    for part, indicial in local.parts:
        polar = symbolic.polynomial(part.polar, 1 / _root_parameter(part, T))
        for irreducible, count in factor(indicial):
            value = (polar + symbolic.scalar(Extension(irreducible).root)) / part.ramification
            exponents.append(Exponent(value, count, irreducible.degree() * part.conjugates))
    return exponents


def _logarithms(local: LocalData) -> bool | None:
    classes = list(local.classes())
    if any(local.jordan_blocks(part, e)[0] > 1 for part, e in classes if e.gap <= MAX_GAP):
        return True
    return None if any(e.gap > MAX_GAP for _, e in classes) else False


def formal_solutions(equation: Equation, point: Any, terms: int) -> list[FormalSolution]:
    if point in ("infinity", "oo", sympy.oo):
        local, t = LocalData(equation.operator, Place(equation.field, None)), 1 / symbolic.X
    else:
        operator, constant = together([equation.operator, point])
        if as_function(constant, "the point").degree() > 0:
            raise InputError('the point must be an algebraic number or "infinity"')
        linear = operator.field.x - constant[0].numerator
        local, t = LocalData(operator, Place(operator.field, linear)), symbolic.polynomial(linear)
    return [y for part, e in local.classes() for y in _class_solutions(local, part, e, t, terms)]


def _class_solutions(
    local: LocalData, part: ExponentialPart, exponents: ExponentClass, t: sympy.Expr, terms: int
) -> list[FormalSolution]:
    if exponents.gap > MAX_GAP:
        raise Undecided(f"two exponents differ by an integer above {MAX_GAP:,}")
    basis, s = local.basis(part, exponents, exponents.gap + terms), _root_parameter(part, t)
    integral = part.field.polynomial(
        [c * fmpq(-1, k) if k else 0 for k, c in enumerate(part.polar.coeffs())]
    )
    prefix = sympy.exp(symbolic.polynomial(integral, 1 / s)) * s ** symbolic.scalar(
        basis.extension.root
    )
    solutions = []
    for i, (start, _) in enumerate(basis.leading):
        series = sympy.Add(
            *(
                symbolic.scalar(basis.coefficient(i, k, j))
                * s**k
                * sympy.log(s) ** j
                / factorial(j)
                for k in range(start, start + terms)
                for j in range(basis.size)
            )
        )
        solutions.append(
            FormalSolution(prefix * series, exponents.polynomial.degree() * part.conjugates)
        )
    return solutions
