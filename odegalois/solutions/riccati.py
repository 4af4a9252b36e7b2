"""Riccati polynomials and minimal polynomials of least degree, for irreducible equations."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

from ..arithmetic.extensions import Embedding
from ..arithmetic.linear import Matrix, dot, flatten, identity_matrix, relations
from ..classification.components import Confinement
from ..classification.findings import Findings
from ..classification.identity import IdentitySearch
from ..classification.local_evidence import LocalEvidence
from ..groups.reductive import ReductiveGroup, Semisimple
from ..local.characters import Character
from ..local.equation import Equation
from ..local.places import ordinary_point
from ..local.simplification import simplification
from ..local.twists import untwisted
from ..monodromy.matrices import Monodromy
from ..operators.ore import DifferentialOperator
from .binary import binary_riccati
from .bivariate import Bivariate
from .eigenlines import exact_orbit
from .generators import with_small_generator
from .guessing import at_rising_precision
from .norms import orbit_polynomial
from .orbits import ShortestOrbits, shortest_orbits
from .substitution import solves

LONGEST_ORBIT = 120  # every Liouvillian equation of order 4 has an orbit of at most so many lines


class _Model:
    """A smaller equation with the same group, or if `projective` the same up to scalars.

    `point` is ordinary for both, and there `back` takes its initial values to the given ones.
    """

    def __init__(self, given: Equation, projective: bool) -> None:
        operator, n, one = given.operator, given.order, given.field(1)
        plain, twist = untwisted(given) if projective else (given, Character(given.field))
        self.equation, change = simplification(plain)
        change, rows = change.twist(twist.rate), []
        for _ in range(n):
            change = change.right_divide(operator)[1]
            rows.append([change[k] for k in range(n)])
            change = DifferentialOperator.first_order(twist.rate) * change
        avoid = [operator.polynomials[-1], self.equation.operator.polynomials[-1]]
        self.point = ordinary_point([*avoid, *(entry.denominator for entry in flatten(rows))])
        values = [[entry(self.point) for entry in row] for row in rows]
        inverse = relations(identity_matrix(n, one) + values, one)
        self.back = [[-c for c in row[n:]] for row in inverse]


class IrreducibleEquation:
    """An equation of order 2 to 4 that is irreducible over Qbar(x)."""

    def __init__(self, equation: Equation) -> None:
        self.equation = equation

    @cached_property
    def _projective(self) -> _Model:
        return _Model(self.equation, True)

    @cached_property
    def _linear(self) -> _Model:
        return _Model(self.equation, False)

    @cached_property
    def _confinement(self) -> Confinement | None:
        """For order 3 or 4: the exact Lie algebra, or None if it is not solvable."""
        evidence = LocalEvidence(self.equation)
        if evidence.unipotent[0] > 1:
            return None  # an irreducible group with a unipotent element has a semisimple part
        smaller, point = self._projective.equation, self._projective.point
        search = IdentitySearch(smaller, evidence, Findings())
        search.confinement = Confinement(smaller, point)
        search.findings.record(order=smaller.order)
        found = search.run()
        if isinstance(found, Semisimple) or found.derived():
            return None
        found.point = point
        return found

    @cached_property
    def _binary(self) -> tuple[Embedding, Bivariate] | None:
        found = binary_riccati(self.equation)
        if found and not solves(self.equation.operator.embed(found[0]), found[1], None):
            raise ArithmeticError("an invariant did not give a Riccati polynomial")
        return found

    @cached_property
    def _lines(self) -> ShortestOrbits:
        assert self._confinement
        found = shortest_orbits(self._group, False, LONGEST_ORBIT)
        if found is None:
            raise ArithmeticError("a Liouvillian equation has no short orbit of lines")
        return found

    @cached_property
    def _group(self) -> ReductiveGroup:
        assert self._confinement
        return self._confinement.group()

    @property
    def is_liouvillian(self) -> bool:
        return (self._binary if self.equation.order == 2 else self._confinement) is not None

    @property
    def riccati_degree(self) -> int:
        """The least degree of an algebraic y'/y, for a Liouvillian equation."""
        if self.equation.order > 2:
            return self._lines.lines
        assert self._binary
        return self._binary[1].degree

    @cached_property
    def riccati_polynomial(self) -> tuple[Embedding, Bivariate]:
        """A polynomial of that degree, which is therefore irreducible over Qbar(x)."""
        if self.equation.order == 2:
            assert self._binary
            return with_small_generator(*self._binary)
        assert self._confinement
        return self._polynomial(self._lines, self._confinement.algebra, False)

    def shortest_vectors(self, projective_order: int, limit: int) -> ShortestOrbits | None:
        """For a finite group, the orbits of the solutions of least degree, up to the limit."""
        confinement = Confinement.finite(self._linear.equation, projective_order)
        confinement.point = self._linear.point
        return shortest_orbits(confinement.group(), True, limit)

    def minimal_polynomial(self, shape: ShortestOrbits) -> tuple[Embedding, Bivariate]:
        """The polynomial with the roots y^scalars, for one of the `shortest_vectors`."""
        return self._polynomial(shape, [], True)

    def _polynomial(
        self, shape: ShortestOrbits, torus: list[Matrix], vectors: bool
    ) -> tuple[Embedding, Bivariate]:
        model = self._linear if vectors else self._projective
        smaller, point, back = model.equation, model.point, model.back
        monodromy = Monodromy(smaller, point)
        orbit = at_rising_precision(
            lambda bits: exact_orbit(
                smaller.field, [g.matrix for g in monodromy.loops(bits)], torus, shape, vectors
            ),
            "the orbit of a solution",
        )
        embedding = orbit.embedding
        orbit = replace(orbit, vector=[dot(orbit.vector, list(map(embedding, r))) for r in back])
        operator = self.equation.operator.embed(embedding)
        polynomial = orbit_polynomial(operator, point, orbit, shape.scalars if vectors else None)
        return with_small_generator(embedding, polynomial)
