"""A gauge change to a smaller equation with the same group.

Invariants cost more the further apart the exponents are, and monodromy the more apparent
singularities there are. So look for an operator R that takes all solutions to ones whose exponents
lie in one interval of length 1 at each point, and that vanish as much as possible at infinity: a
section of highest degree of the canonical lattice (Deligne, Malgrange). Any R that keeps the order
keeps the group, so nothing here needs proof; the choices affect only the size of the result.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from math import prod
from typing import Any

from flint import fmpq, fmpq_mat, nmod_mat

from ..arithmetic.fields import RATIONALS, Polynomial, components, reverse
from ..arithmetic.functions import RationalFunction
from ..arithmetic.linear import Matrix, dot, left_kernel
from ..arithmetic.modular import word_primes
from ..operators.closure import gauge
from ..operators.ore import DifferentialOperator
from .characters import Character, PolarPart
from .equation import Equation
from .exponents import LocalData
from .frobenius import FrobeniusBasis
from .newton import ExponentialPart
from .twists import twisted, untwisted

WORTHWHILE = 8  # the `_excess` below which the search costs more than it saves
MAX_PLACE_DEGREE = 6  # of a place at which conditions are imposed
MAX_UNKNOWNS = 3000

Forms = list[list[Any]]  # linear forms in the unknowns, with integer coefficients


def _least_exponent(local: LocalData) -> fmpq:
    return min(orbit.trace.mean / orbit.size for orbit in local.orbits)


def _greatest_exponent(local: LocalData) -> fmpq:
    return max(orbit.trace.mean / orbit.size for orbit in local.orbits)


def _spread(local: LocalData) -> int:
    return int((_greatest_exponent(local) - _least_exponent(local)).floor())


def _excess(equation: Equation) -> int:
    """By how much the exponents are further apart than those of ordinary points."""
    n = equation.order
    return sum(max(_spread(s) - n + 1, 0) * s.place.degree for s in equation.singularities)


def simplified(equation: Equation) -> Equation:
    """An equation with the same group, which is the given one unless a smaller one is found."""
    # The adjoint of an equation with apparent singularities has poles there instead.
    far = (s for s in equation.singularities if s.place.degree > MAX_PLACE_DEGREE)
    if sum(s.place.degree * (1 if _least_exponent(s) < 0 else -1) for s in far) <= 0:
        return simplification(equation)[0]
    dual = Equation(equation.operator.primitive().adjoint())
    smaller = simplification(dual)[0]
    return equation if smaller is dual else Equation(smaller.operator.adjoint())


def simplification(equation: Equation) -> tuple[Equation, DifferentialOperator]:
    """A smaller equation if one is found, and the operator that takes the solutions to its own."""
    unchanged = equation, equation.operator**0
    if _excess(equation) < WORTHWHILE or any(
        orbit.size > 1 and orbit.size * s.place.degree > MAX_PLACE_DEGREE
        for s in equation.singularities
        for orbit in s.orbits
    ):
        return unchanged
    regular, twist = untwisted(equation)
    change = _best_section(regular)
    if change is None or (operator := gauge(regular.operator, change)).order < equation.order:
        return unchanged
    smaller = twisted(Equation(operator), twist)
    if _excess(smaller) >= _excess(equation):
        return unchanged
    return smaller, change.twist(twist.rate)


def _best_section(equation: Equation) -> DifferentialOperator | None:
    """R, as a combination over Q of operators that are regular at the far places."""
    field, n, polynomials = equation.field, equation.order, equation.operator.polynomials
    *finite, infinity = equation.singularities
    near = [s for s in finite if s.place.degree <= MAX_PLACE_DEGREE]
    thresholds = {s: int(_greatest_exponent(s).floor()) for s in near}
    far = (s.place.polynomial for s in finite if s not in near and s.leading_valuation == 1)
    apparent = prod(far, start=field.polynomial([1]))
    irregularity = sum(int((s.slope * (n - 1)).ceil()) * s.place.degree for s in near)
    degree = sum((_spread(s) + n) * s.place.degree for s in [*near, infinity]) + irregularity
    if (n * (degree + 1) + apparent.degree()) * field.degree > MAX_UNKNOWNS:
        return None
    # Each operator is written over the denominator `apparent`. At a simple apparent singularity
    # y^(n) is holomorphic too, and completes the lattice.
    sections = [
        [apparent.left_shift(k) * int(i == j) for j in range(n)]
        for i in range(n)
        for k in range(degree + 1)
    ]
    sections += [
        [a.left_shift(k) % apparent for a in polynomials[:n]] for k in range(apparent.degree())
    ]
    unknowns = [[r * field.generator**m for r in s] for s in sections for m in range(field.degree)]
    required, optional = [], []
    for s in near:
        levels = _levels(s, unknowns, thresholds[s] + 1)
        required += [c for (e, _), level in levels if e < thresholds[s] for c in level]
        optional.append([level for (e, _), level in levels if e >= thresholds[s]])
    # By Fuchs' relation no section vanishes further than this at infinity.
    limit = sum((n - k) * s.place.degree for s, k in thresholds.items()) + n - apparent.degree()
    limit += irregularity + int((infinity.slope * (n - 1)).ceil())
    optional.append([level for _, level in _levels(infinity, unknowns, limit)])
    if (weights := _most_special(len(unknowns), required, optional)) is None:
        return None
    terms = (RationalFunction(dot(column, weights), apparent) for column in zip(*unknowns))
    shift = Character(field, (PolarPart.constant(s.place, -k) for s, k in thresholds.items()))
    return DifferentialOperator(field, terms).scale(shift.as_function())


def _levels(
    local: LocalData, unknowns: Matrix, threshold: int
) -> list[tuple[tuple[fmpq, int], Forms]]:
    """The conditions for each exponent and power of the logarithm, largest term first.

    Each level as a whole is independent of the basis of solutions, so a section that whole
    levels single out has small coefficients in any gauge.
    """
    levels: dict[tuple[fmpq, int], Forms] = {}
    for key, form in _conditions(local, unknowns, threshold):
        if any(form):
            levels.setdefault(key, []).append(fmpq_mat([form]).numer_denom()[0].entries())
    return sorted(levels.items(), key=lambda item: item[0])


def _conditions(
    local: LocalData, unknowns: Matrix, threshold: int
) -> Iterator[tuple[tuple[fmpq, int], list[fmpq]]]:
    """For each term below the threshold in the image of a solution: its size, and each of its
    coordinates over Q as a linear form in the unknowns sum(r_i(x) * D^i)."""
    place, n = local.place, local.operator.order
    present = [[(i, r) for i, r in enumerate(unknown) if r] for unknown in unknowns]
    # D^i is a power of t times a polynomial in theta. Every series is multiplied by t^depth.
    depth = max(r.degree() - i for u in present for i, r in u) if place.is_infinity else n - 1
    most = int((threshold - _least_exponent(local) + depth + local.slope * (n - 1)).ceil())

    def expand(i: int, r: Polynomial) -> Polynomial:
        if place.is_infinity:
            return reverse(r, depth + i)
        return place.expand(r, most).left_shift(depth - i)

    in_t = [[(i, expand(i, r)) for i, r in unknown] for unknown in present]
    for part, exponents in local.classes():
        e, r = exponents.polynomial, part.ramification
        lead = max(part.polar.degree(), 0) * (n - 1)  # by which derivatives start earlier in s
        lowest = (part.field.mean(-e[e.degree() - 1]) / e.degree() - lead) / r - depth
        if (terms := int(((threshold - lowest) * r).ceil())) <= 0:
            continue
        basis = local.basis(part, exponents, max(terms, exponents.gap + 1))
        field, series = basis.extension.field, in_t
        if part.polar or e.degree() > 1:
            embed = part.embedding.then(basis.extension.embedding).polynomial
            t = field.x**r * basis.extension.embedding(part.scale)
            series = [[(i, embed(f)(t)) for i, f in unknown] for unknown in in_t]
        for solution in basis.series:
            derivatives = _derivatives(local, part, basis, [field.x * 0] * lead + solution, lead)
            for k in range(basis.size):
                images = [field.polynomial([c[k] for c in d]) for d in derivatives]
                if any(images):
                    products = [
                        sum((images[i].mul_low(f, terms) for i, f in unknown), field.x * 0)
                        for unknown in series
                    ]
                    for parts in zip(*map(components, products)):
                        for m in range(terms):
                            yield (lowest + fmpq(m, r), k - basis.size), [f[m] for f in parts]


def _derivatives(
    local: LocalData, part: ExponentialPart, basis: FrobeniusBasis, y: list[Polynomial], lead: int
) -> Matrix:
    """x^i * y^(i) at infinity, and otherwise t^i * y^(i), for a series that starts `lead` terms
    below its exponent. Each derivative of an irregular series is known to fewer terms."""
    extension = basis.extension
    polar = extension.embedding.polynomial(part.polar).coeffs()
    scale = fmpq(-1 if local.place.is_infinity else 1, part.ramification)
    theta, rows = extension.field.x + (extension.root - lead), [y]
    for i in range(local.operator.order - 1):
        y = [
            (sum((a * b for a, b in zip(y[k:], polar)), (theta + k) * c) * scale - c * i)
            for k, c in enumerate(y)
        ]
        rows.append(y)
    return rows


def _most_special(size: int, required: Forms, optional: list[list[Forms]]) -> list[fmpq] | None:
    """A non-zero vector that meets the required conditions, as many levels as possible of the
    last place, and then levels of the others. One prime chooses them; the solution is exact."""
    p, chosen = next(word_primes(RATIONALS)).p, list(required)

    def surviving(vectors: nmod_mat, forms: Forms) -> nmod_mat:
        return left_kernel(vectors * nmod_mat(forms, p).transpose()) * vectors

    kernel = left_kernel(nmod_mat(required or [[0] * size], p).transpose())
    if not kernel.nrows():
        return None
    for levels in reversed(optional):
        for level in levels:
            if not (smaller := surviving(kernel, level)).nrows():
                break
            kernel, chosen = smaller, chosen + level
    echelon = kernel.rref()[0].tolist()
    pivots = [next(j for j, c in enumerate(row) if c) for row in echelon]
    chosen += [[int(j == pivot) for j in range(size)] for pivot in reversed(pivots)]
    reduced, independent = nmod_mat(chosen, p).transpose().rref()[0], [-1]
    for i in range(size):
        independent.append(next(j for j in count(independent[-1] + 1) if reduced[i, j]))
    square: Any = fmpq_mat([chosen[j] for j in independent[1:]])
    return square.solve(fmpq_mat(size, 1, [0] * (size - 1) + [1]), algorithm="dixon").entries()
