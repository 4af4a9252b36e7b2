"""A gauge change to a smaller equation with the same group.

Invariants cost more the further apart the exponents are, and monodromy the more apparent
singularities there are. So look for an operator R that takes all solutions to ones whose exponents
lie in one interval of length 1 at each point, and that vanish as much as possible at infinity: a
section of highest degree of Deligne's canonical lattice. Any R that keeps the order keeps the
group, so nothing here needs proof; the choices affect only the size of the result.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import prod
from typing import Any

from flint import fmpq, fmpq_mat, nmod_mat

from ..arithmetic.fields import RATIONALS, Polynomial, components, horner, reverse
from ..arithmetic.functions import RationalFunction
from ..arithmetic.modular import word_primes
from ..operators.closure import gauge
from ..operators.ore import DifferentialOperator
from .characters import Character, PolarPart
from .equation import Equation
from .exponents import LocalData
from .places import falling_factorial

WORTHWHILE = 8  # the `_excess` below which the search costs more than it saves
MAX_PLACE_DEGREE = 6  # of a place at which conditions are imposed
MAX_UNKNOWNS = 3000


def _spread(local: LocalData) -> int:
    means = [orbit.trace.mean for orbit in local.orbits]
    return int((max(means) - min(means)).floor())


def _excess(equation: Equation) -> int:
    """By how much the exponents are further apart than those of ordinary points."""
    n = equation.order
    return sum(max(_spread(s) - n + 1, 0) * s.place.degree for s in equation.singularities)


def simplified(equation: Equation) -> Equation:
    """An equation with the same group, which is the given one unless a smaller one is found."""
    singularities, field = equation.singularities, equation.field
    if _excess(equation) < WORTHWHILE or not all(
        s.has_rational_differences() for s in singularities
    ):
        return equation
    polar = (PolarPart(s.place, [field.x * 0, *s.orbits[0].trace.terms[1:]]) for s in singularities)
    common = Character(field, polar).rate
    regular = Equation(equation.operator.twist(-common)) if common else equation
    change = _best_section(regular)
    if change is None or (operator := gauge(regular.operator, change)).order < equation.order:
        return equation
    smaller = Equation(operator.twist(common) if common else operator)
    return smaller if _excess(smaller) < _excess(equation) else equation


def _best_section(equation: Equation) -> DifferentialOperator | None:
    """R, as a combination over Q of the operators z^m * x^k * generators[i]."""
    field, n, polynomials = equation.field, equation.order, equation.operator.polynomials
    *finite, infinity = equation.singularities
    near = [s for s in finite if s.place.degree <= MAX_PLACE_DEGREE]
    thresholds = {s: int(max(o.trace.mean for o in s.orbits).floor()) for s in near}
    # At a simple apparent singularity y^(n) is holomorphic too, and completes the lattice.
    one = field.polynomial([1])
    far = (s.place.polynomial for s in finite if s not in near and s.leading_valuation == 1)
    apparent = prod(far, start=one)
    degree = _spread(infinity) + n + sum((_spread(s) + n) * s.place.degree for s in near)
    counts = [degree + 1] * n + [apparent.degree()]
    factors = [one] * n + [polynomials[-1] // apparent]
    if sum(counts) * field.degree > MAX_UNKNOWNS:
        return None
    unknowns = [
        (i, factor.left_shift(k) * field.generator**m)
        for i, (factor, count) in enumerate(zip(factors, counts))
        for k in range(count)
        for m in range(field.degree)
    ]
    columns = [c for s in near for _, c in _conditions(s, unknowns, thresholds[s])]
    limit = int(max(o.trace.mean for o in infinity.orbits).floor()) + 2 * n
    columns += [c for _, c in sorted(_conditions(infinity, unknowns, limit), key=lambda c: c[0])]
    weights = _last_survivor(columns)
    if weights is None:
        return None
    terms = [
        sum(p * w for (j, p), w in zip(unknowns, weights) if j == i) + one * 0 for i in range(n + 1)
    ]
    shift = Character(field, (PolarPart.constant(s.place, -k) for s, k in thresholds.items()))
    change = DifferentialOperator(field, map(RationalFunction, terms))
    return change.scale(shift.as_function())


def _conditions(
    local: LocalData, unknowns: list[tuple[int, Polynomial]], threshold: int
) -> Iterator[tuple[fmpq, list[fmpq]]]:
    """For each term below the threshold in the image of a solution: its exponent, and each of its
    coordinates over Q as a linear form in the unknowns p(x) * D^i."""
    place = local.place
    sign = -1 if place.is_infinity else 1
    # D^i is t^(-sign*i) times a polynomial in theta. Every series is multiplied by t^depth.
    depth = max(p.degree() - i if place.is_infinity else i for i, p in unknowns)
    for part, exponents in local.classes():
        lowest = part.field.mean(-exponents.polynomial[0]) - depth
        terms = int((threshold - lowest).ceil())
        basis = local.basis(part, exponents, max(terms, exponents.gap + 1))
        field = basis.extension.field
        if place.is_infinity:
            series = [reverse(p, depth + i) for i, p in unknowns]
        else:
            series = [place.expand(p, terms).left_shift(depth - i) for i, p in unknowns]
        thetas = [(field.x + basis.extension.root + k) * sign for k in range(terms)]
        acting = [
            [horner(falling_factorial(i).coeffs(), theta, field.x * 0) for theta in thetas]
            for i in range(local.operator.order + 1)
        ]
        for solution in basis.series:
            derivatives = [[a * c for a, c in zip(row, solution)] for row in acting]
            for log_power in range(basis.size):
                images = [field.polynomial([c[log_power] for c in d]) for d in derivatives]
                if any(images):
                    products = [images[i].mul_low(f, terms) for (i, _), f in zip(unknowns, series)]
                    for parts in zip(*map(components, products)):
                        yield from ((lowest + k, [f[k] for f in parts]) for k in range(terms))


def _last_survivor(conditions: list[list[fmpq]]) -> list[fmpq] | None:
    """A non-zero vector that meets as long an initial run of the conditions as possible."""
    size, p = len(conditions[0]), next(word_primes(RATIONALS)).p
    integral = [fmpq_mat([row]).numer_denom()[0].entries() for row in conditions if any(row)]
    echelon, rank = nmod_mat(integral, p).transpose().rref()
    if rank < size:
        return None
    pivots = [-1]
    for i in range(size):
        pivots.append(next(j for j in range(pivots[-1] + 1, len(integral)) if echelon[i, j]))
    square: Any = fmpq_mat([integral[j] for j in pivots[1:]])
    return square.solve(fmpq_mat(size, 1, [0] * (size - 1) + [1]), algorithm="dixon").entries()
