"""The Picard-Vessiot field of an equation with a finite group (van der Put and Ulmer, section 2).

The field is K(x)[y1, ..., yn]. Each invariant form F of the group has a value F(y) in K(x). Once
the Jacobian matrix of some forms has rank n at y, the point y is a simple solution of the equations
F = value, and the field is the component of their zeros that the initial values single out.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations, count
from math import comb

from flint import fmpq, nmod_mat, nmod_poly

from ..arithmetic.fields import Scalar
from ..arithmetic.functions import RationalFunction
from ..arithmetic.modular import BadPrime, word_primes
from ..classification.decide import classify
from ..classification.findings import Findings
from ..errors import Undecided
from ..factoring.constructions import ExteriorPower, SymmetricPower
from ..factoring.forms import monomial_row
from ..factoring.invariants import dimension_bound, semi_invariants
from ..factoring.series import Expansion
from ..local.characters import Character
from ..local.equation import Equation
from ..local.places import ordinary_point
from ..local.relations import diagonal_group
from ..local.twists import twisted
from ..operators.systems import monomials
from .bivariate import Bivariate
from .isotropy import determinant
from .liouvillian import MAX_RICCATI_DEGREE, Conjugates, LiouvillianSpace

MAX_MONOMIALS = 3000  # of an invariant that is needed; 2925 are those of degree 24 in 4 variables
MAX_INVARIANT_DEGREE = 400
CHEAP_MONOMIALS = 300  # of a further generator, once the field is presented
MAX_SOLUTION_DEGREE = 1000  # of a minimal polynomial
JACOBIAN_TERMS = 200
SAMPLES = 400  # points at which forms are compared with products of earlier ones


@dataclass(frozen=True)
class ValuedForm:
    """The form with these coefficients of `monomials` takes the solutions to `value`."""

    degree: int
    coefficients: list[Scalar]
    value: RationalFunction


class InvariantPresentation:
    """Invariants of the solutions z_j = y_j/scale, whose initial values at `point` are the unit
    vectors. The scale is 1 unless G has so many scalars that its invariants are out of reach;
    then it is an n-th root of the Wronskian."""

    def __init__(self, equation: Equation, scalars: int | None) -> None:
        n, field = equation.order, equation.field
        plain = scalars is not None and (n == 1 or scalars <= (12 if n == 2 else n + n % 2 * n))
        self.scale = Character(field) if plain else equation.determinant * fmpq(1, n)
        self.equation, self.step = twisted(equation, self.scale * -1), scalars if plain else 1
        self.point = ordinary_point([e.operator.polynomials[-1] for e in (equation, self.equation)])
        self.forms: list[ValuedForm] = []
        self.isolates = False  # whether the Jacobian matrix is proved to have rank n at z

    def search(self) -> Iterator[ValuedForm]:
        """Invariants by ascending degree, each outside the algebra of the earlier ones."""
        n, field, last = self.equation.order, self.equation.field, None
        for degree in count(self.step or 1, self.step or 1):
            size = comb(n + degree - 1, degree)
            if last is not None and (degree > last or size > CHEAP_MONOMIALS):
                return
            if n > 1 and (size > MAX_MONOMIALS or degree > MAX_INVARIANT_DEGREE):
                if last is not None:
                    return
                raise Undecided(f"the field needs an invariant of degree at least {degree}")
            space = SymmetricPower(ExteriorPower(self.equation), degree)
            known = self._rank(degree, [])
            if dimension_bound(space, Character(field), known) <= known:
                continue
            for vector in reversed(semi_invariants(space, Character(field))):
                scale, constants = vector.function.as_function(), vector.direction_at(self.point)
                unit = next(c for c in constants if c)
                value = scale * RationalFunction(vector.numerators[0]) / (scale(self.point) * unit)
                form = ValuedForm(degree, [c / unit for c in constants], value)
                if self._rank(degree, [form]) > known:
                    self.forms.append(form)
                    known += 1
                    self.isolates = self.isolates or self._has_full_rank()
                    yield form
            if self.isolates and last is None:
                # Over a system of parameters, the other generators have at most this degree.
                last = sum(form.degree - 1 for form in self.forms[-n:])

    def _reduced(self, forms: list[ValuedForm], length: int) -> tuple[Expansion, list[list[int]]]:
        polynomial = self.equation.field.polynomial
        for prime in word_primes(self.equation.field):
            with suppress(BadPrime):
                rows = [
                    [int(prime.reduce(polynomial([c]))[0]) for c in f.coefficients] for f in forms
                ]
                return Expansion(self.equation.operator, prime, length, self.point), rows
        raise AssertionError("there are infinitely many primes")

    def _rank(self, degree: int, extra: list[ValuedForm]) -> int:
        """A lower bound for the dimension that products of the forms span in this degree.

        They are restricted to a random curve, on which they become series.
        """
        forms, n = self.forms + extra, self.equation.order
        if not forms:
            return 0
        expansion, rows = self._reduced(forms, SAMPLES)
        curve = [nmod_poly(expansion.random_vector(SAMPLES), expansion.p) for _ in range(n)]
        products = [(0, expansion.one)]
        for form, row in zip(forms, rows):
            value = expansion.combine(
                row, monomial_row(expansion, curve, form.degree, expansion.one)
            )
            for d, product in products:
                if d + form.degree <= degree:
                    products.append((d + form.degree, expansion.multiply(product, value)))
        top = [[f[k] for k in range(SAMPLES)] for d, f in products if d == degree]
        return nmod_mat(top, expansion.p).rank() if top else 0

    def _has_full_rank(self) -> bool:
        """Whether a minor of the Jacobian matrix is seen not to vanish at z, modulo a prime."""
        n = self.equation.order
        if len(self.forms) < n:
            return False
        expansion, rows = self._reduced(self.forms, JACOBIAN_TERMS)
        gradients = []
        for form, row in zip(self.forms, rows):
            lower = monomial_row(
                expansion, expansion.wronskian_matrix[0], form.degree - 1, expansion.one
            )
            position, gradient = monomials(n, form.degree), []
            for j in range(n):
                raised = (tuple(sorted((*m, j))) for m in monomials(n, form.degree - 1))
                gradient.append(
                    expansion.combine((row[position[m]] * m.count(j) for m in raised), lower)
                )
            gradients.append(gradient)
        minors = (
            determinant([*chosen, gradients[-1]]) for chosen in combinations(gradients[:-1], n - 1)
        )
        return any(minor.truncate(JACOBIAN_TERMS) for minor in minors)


@dataclass(frozen=True)
class MinimalPolynomial:
    """polynomial(x, y^power) is irreducible over Qbar(x), and its roots are solutions."""

    polynomial: Bivariate
    power: int


def minimal_polynomials(space: LiouvillianSpace) -> list[MinimalPolynomial] | None:
    """For a finite group: that of a solution of least degree in each summand, so that the roots
    together span all solutions. None if a degree is past the limits."""
    lines = [(r, space.characters[i]) for r, i, _ in space.lines.solutions] if space.lines else []
    for factor in space.submodules:
        if isinstance(factor, Conjugates):
            lines += [(line.rate**0, line) for line in factor.roots]
    found = []
    for r, character in lines:
        order = diagonal_group(character).order
        if order is None or order > MAX_SOLUTION_DEGREE:
            return None
        value = (character * order).as_function() * r**order
        found.append(MinimalPolynomial(Bivariate.primitive([-value, r**0]), order))
    for factor in (f for f in space.submodules if not isinstance(f, Conjugates)):
        findings = Findings()
        classify(factor.equation.operator, findings)
        if (projective := findings.values["projective_components"]) is None:
            raise Undecided(findings.reason)
        shape = factor.shortest_vectors(projective, MAX_SOLUTION_DEGREE)
        if shape is None or shape.lines > MAX_RICCATI_DEGREE:
            return None
        found.append(MinimalPolynomial(factor.minimal_polynomial(shape)[1], shape.scalars))
    return found
