"""Invariants of a finite irreducible group, with their values (van der Put and Ulmer, section 2).

Those of low degree are solutions of a symmetric power. The others are covariants of these. Write a
form F of the solutions as S(X) = F(X0*z + X1*z' + ...). A covariant of S is that of F times a power
of the Wronskian, so the terms of S near X = (1, 0, ...) give its value and its gradient exactly.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations, islice, permutations
from math import comb
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

from ..arithmetic.fields import Polynomial, Scalar, components
from ..arithmetic.functions import RationalFunction
from ..arithmetic.linear import rank
from ..classification.classical import quadratic_form
from ..errors import Undecided
from ..factoring.candidates import square_roots
from ..factoring.constructions import ExteriorPower, SymmetricPower
from ..factoring.invariants import SemiInvariant, dimension_bound, semi_invariants
from ..local.characters import Character
from ..local.equation import Equation
from ..local.places import ordinary_point
from ..local.relations import diagonal_group
from ..operators.systems import monomials
from .isotropy import determinant

LOW_DEGREE = 12  # every primitive group has enough invariants among the covariants of these
MAX_SEARCHED = 1000  # monomials of an invariant that is searched for; degree 16 in 4 variables
MAX_DEGREE = 400
MAX_COVARIANT = 7000  # monomials of a covariant that is needed; degree 32 in 4 variables
MAX_JACOBIAN = 1200  # monomials of the Jacobian; degree 45 in 3 variables
MAX_SIGNS = 64  # characters that differ by signs
RANK_POINTS = 4  # at which the gradients are evaluated
JET = 3  # the order to which the Hessian's gradient depends on the form


@dataclass(frozen=True)
class ValuedForm:
    """form(z)^power = polynomial^power * factor, where `form` maps exponents to coefficients."""

    degree: int
    form: dict[tuple[int, ...], Scalar]
    power: int
    polynomial: Polynomial
    factor: RationalFunction


class _Form(NamedTuple):
    """S is `jet` times `function`, scaled to 1 at the base point. There it is F, or `constant`."""

    degree: int
    function: Character
    jet: Any
    constant: Any


class _Covariant(NamedTuple):
    degree: int
    function: Character
    rule: Callable[..., Any]
    sources: Sequence[_Form]


class InvariantPresentation:
    """Invariants of the solutions z_j whose Wronskian matrix is 1 at `point`.

    Forms are polynomials over Q in the generator of K, x, and X0, X1, ...
    """

    def __init__(self, equation: Equation) -> None:
        self.equation, self.size = equation, equation.order
        self.point = ordinary_point([equation.operator.polynomials[-1]])
        self._ring = fmpq_mpoly_ctx.get(("w", "x", *(f"X{k}" for k in range(self.size))), "lex")
        modulus = enumerate(equation.field.modulus.coeffs())
        self._modulus = self._ring.from_dict({(i, 0, *[0] * self.size): c for i, c in modulus})
        self._kept: list[_Form] = []

    def search(self) -> Iterator[ValuedForm]:
        """As many as the order, whose gradients at z are independent, and then their Jacobian.

        So z is a simple solution of the equations, and its conjugates form one component of them.
        """
        n = self.size
        yield from self._searched(d for d in range(1, LOW_DEGREE + 1) if n < 4 or d < 6 or ~d & 1)
        for degree, function, rule, sources in sorted(self._covariants(), key=lambda c: c.degree):
            if len(self._kept) < n and comb(degree + n - 1, degree) <= MAX_COVARIANT:
                jet = rule(*(f.jet for f in sources)) % self._modulus
                if self._is_new(jet):
                    constant = rule(*(f.constant for f in sources)) % self._modulus
                    yield self._keep(_Form(degree, function, jet, constant))
        high = range(LOW_DEGREE + n, MAX_DEGREE + 1, n)
        yield from self._searched(d for d in high if comb(d + n - 1, d) <= MAX_SEARCHED)
        if len(self._kept) < n:
            raise Undecided(
                f"only {len(self._kept)} of {n} independent invariants have a degree in the limits"
            )
        degree = sum(f.degree - 1 for f in self._kept)
        if n > 1 and comb(degree + n - 1, degree) <= MAX_JACOBIAN:
            function = sum((f.function for f in self._kept), self.equation.determinant * -1)
            jet, constant = (
                determinant(list(map(self._gradient, forms))) % self._modulus
                for forms in zip(*(f[2:] for f in self._kept))
            )
            yield self._valued(_Form(degree, function, jet, constant))

    def _characters(self, degree: int) -> list[Character]:
        """Some of those by which the group can scale a form of this degree."""
        equation, n = self.equation, self.size
        found = [Character(equation.field), equation.determinant * fmpq(degree, n)]
        if n == 4 and degree % 2 == 0:
            found += islice(square_roots(equation, equation.determinant * (degree // 2)), MAX_SIGNS)
        return [c for k, c in enumerate(found) if not any((c - e).is_trivial() for e in found[:k])]

    def _products(self, degree: int, character: Character, forms: Sequence[_Form]) -> int:
        """The number of monomials in some forms that have this degree and character."""
        if not forms:
            return int(degree == 0 and character.is_trivial())
        first, *others = forms
        return sum(
            self._products(degree - k * first.degree, character - first.function * k, others)
            for k in range(degree // first.degree + 1)
        )

    def _vectors(self, degree: int) -> Iterator[SemiInvariant]:
        if (self.size, degree) == (4, 2) and (form := quadratic_form(self.equation)):
            yield form
            return
        space = SymmetricPower(ExteriorPower(self.equation), degree)
        for character in self._characters(degree):
            known = self._products(degree, character, self._kept)
            if len(self._kept) < self.size and dimension_bound(space, character, known) > known:
                yield from reversed(semi_invariants(space, character))

    def _searched(self, degrees: Iterable[int]) -> Iterator[ValuedForm]:
        for degree in degrees:
            if len(self._kept) == self.size:
                return
            basis = [tuple(map(m.count, range(self.size))) for m in monomials(self.size, degree)]
            for vector in self._vectors(degree):
                terms = list(zip(basis, vector.numerators))
                jet = self._packed((m, c) for m, c in terms if m[0] >= degree - JET)
                if self._is_new(jet):
                    scalar = self.equation.field.polynomial
                    constant = self._packed((m, scalar([c(self.point)])) for m, c in terms)
                    yield self._keep(_Form(degree, vector.function, jet, constant))

    def _covariants(self) -> Iterator[_Covariant]:
        """Mixed determinants of two Hessian matrices, and one bordered by a gradient."""
        n, weight = self.size, self.equation.determinant * -2
        forms = [f for f in self._kept if f.degree > 1]
        for f in forms:
            yield _Covariant(
                n * (f.degree - 2), f.function * n + weight, partial(self._mixed, 0), (f, f)
            )
        for f, g in combinations(forms, 2):
            for k in range(1, n):
                degree = (n - k) * (f.degree - 2) + k * (g.degree - 2)
                function = f.function * (n - k) + g.function * k + weight
                yield _Covariant(degree, function, partial(self._mixed, k), (f, g))
        for f, g in permutations(forms, 2):
            degree = (n - 1) * (f.degree - 2) + 2 * (g.degree - 1)
            function = f.function * (n - 1) + g.function * 2 + weight
            yield _Covariant(degree, function, self._bordered, (f, g))

    def _gradient(self, form: Any) -> list[Any]:
        return [form.derivative(k + 2) for k in range(self.size)]

    def _hessian(self, form: Any) -> list[list[Any]]:
        return list(map(self._gradient, self._gradient(form)))

    def _mixed(self, count: int, first: Any, second: Any) -> Any:
        """The coefficient of t^count in the Hessian determinant of first + t * second."""
        pairs = list(zip(self._hessian(first), self._hessian(second)))
        return sum(
            determinant([rows[i in chosen] for i, rows in enumerate(pairs)])
            for chosen in combinations(range(self.size), count)
        )

    def _bordered(self, first: Any, second: Any) -> Any:
        border = self._gradient(second)
        rows = [[*row, entry] for row, entry in zip(self._hessian(first), border)]
        return determinant([[*border, first * 0], *rows])

    def _packed(self, terms: Iterable[tuple[tuple[int, ...], Polynomial]]) -> Any:
        return self._ring.from_dict(
            {
                (i, k, *exponents): c
                for exponents, polynomial in terms
                for i, part in enumerate(components(polynomial))
                for k, c in enumerate(part.coeffs())
            }
        )

    def _unpacked(self, form: Any) -> dict[tuple[int, ...], Polynomial]:
        field, rows = self.equation.field, dict[tuple[int, ...], list[fmpq_poly]]()
        for (i, k, *exponents), c in form.terms():
            parts = rows.setdefault(tuple(map(int, exponents)), [fmpq_poly()] * field.degree)
            parts[i] = parts[i] + fmpq_poly([c]).left_shift(int(k))
        return {m: field.from_components(rows[m]) for m in sorted(rows, reverse=True)}

    def _value(self, jet: Any) -> Polynomial:
        """At X = (1, 0, ...)."""
        found = self._unpacked(jet.subs({f"X{k}": 0 for k in range(1, self.size)}))
        return sum(found.values(), self.equation.field.polynomial([]))

    def _is_new(self, jet: Any) -> bool:
        """Whether its gradient at z is seen to be independent of those of the forms so far."""
        jets = [*(f.jet for f in self._kept), jet]
        rows = [list(map(self._value, self._gradient(f))) for f in jets]
        points = range(self.point, self.point + RANK_POINTS)
        return any(rank([[c(a) for c in row] for row in rows]) == len(rows) for a in points)

    def _keep(self, form: _Form) -> ValuedForm:
        self._kept.append(form)
        return self._valued(form)

    def _valued(self, form: _Form) -> ValuedForm:
        """The least power that is invariant, for the form with leading coefficient 1."""
        terms = self._unpacked(form.constant)
        unit = 1 / next(iter(terms.values()))[0]
        value, power = self._value(form.jet) * unit, diagonal_group(form.function).order
        assert power
        factor = (form.function * power).as_function()
        scaled = {m: c[0] * unit for m, c in terms.items()}
        return ValuedForm(
            form.degree, scaled, power if value else 1, value, factor / factor(self.point)
        )
