"""Dividing the solutions by a hyperexponential function, which keeps the projective group."""

from __future__ import annotations

from .characters import Character, PolarPart
from .equation import Equation
from .exponents import LocalData


def commonest_class(local: LocalData) -> list[PolarPart]:
    """A largest set of exponents that differ by integers, at a place where each orbit is single."""
    exponents = sorted((orbit.trace for orbit in local.exponent_orbits()), key=lambda e: e.mean)
    return max(([f for f in exponents if (f - e).is_integer()] for e in exponents), key=len)


def untwisted(equation: Equation) -> tuple[Equation, Character]:
    """An equation that is as little singular as a twist can make it, and the function that takes
    its solutions to the given ones. If the Wronskian is algebraic, so is that function."""
    exponents = (_superfluous(s) for s in equation.singularities if s.has_rational_differences())
    twist = Character(equation.field, exponents)
    return twisted(equation, twist * -1), twist


def _superfluous(local: LocalData) -> PolarPart:
    """The exponent to take out, so that n - 1 solutions are holomorphic and have exponents
    0, 1, ... if that can be, and so that the place becomes regular."""
    n, alike = local.operator.order, commonest_class(local)
    if len(alike) < n - 1 or local.place.is_infinity:
        return alike[0] if local.slope else PolarPart(local.place)
    for run in (alike[: n - 1], alike[1:]):
        if run and [e.mean - run[0].mean for e in run] == list(range(n - 1)):
            return run[0]
    return PolarPart(local.place) if alike[0].is_integer() else alike[0]


def twisted(equation: Equation, function: Character) -> Equation:
    return Equation(equation.operator.twist(function.rate)) if function.rate else equation
