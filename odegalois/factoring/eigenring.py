"""The eigenring: the endomorphisms of the solution space that commute with the Galois group."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from math import gcd, isqrt

from ..arithmetic.constants import adjoin_any_root
from ..arithmetic.extensions import Embedding
from ..arithmetic.fields import NumberField, Polynomial, Scalar
from ..arithmetic.functions import RationalFunction
from ..arithmetic.linear import Matrix, first_relation, matrix_product, rank
from ..errors import Undecided
from ..local.equation import Equation
from ..local.exponents import ExponentOrbit
from ..local.places import ordinary_point
from ..operators.ore import DifferentialOperator
from .constructions import ExteriorPower, TensorProduct
from .invariants import dimension_bound, semi_invariants

MAX_COEFFICIENT = 8  # in the search for a generic element; discriminants have degree at most 12


class Endomorphism:
    """The matrix numerators * scale, which takes (y, y', ...) to the same for another solution."""

    def __init__(self, numerators: Matrix, scale: RationalFunction) -> None:
        self.numerators, self.scale = numerators, scale

    def operator(self) -> DifferentialOperator:
        return DifferentialOperator.from_polynomials(self.numerators[0]).scale(self.scale)

    def at(self, point: int) -> Matrix:
        """The matrix on the solution space, in the basis of initial values at an ordinary point."""
        scale = self.scale(point)
        return [[entry(point) * scale for entry in row] for row in self.numerators]


def _endomorphism_space(equation: Equation) -> TensorProduct:
    """V (x) V* (x) det, by Cramer's rule for V*."""
    return TensorProduct(ExteriorPower(equation), ExteriorPower(equation, equation.order - 1))


def eigenring(equation: Equation) -> list[Endomorphism]:
    """A basis over K, and so over Qbar, of the eigenring; all share one scale."""
    n, found = equation.order, []
    for vector in semi_invariants(_endomorphism_space(equation), equation.determinant):
        # The subset that omits j is at position n - 1 - j.
        rows = [
            [vector.numerators[i * n + n - 1 - j] * (-1) ** j for j in range(n)] for i in range(n)
        ]
        found.append(Endomorphism(rows, (vector.function - equation.determinant).as_function()))
    return found


class Splitting:
    """How an equation that is irreducible over K(x) falls apart over Qbar(x).

    Its socle is defined over K, so it is semisimple: a sum of `count` conjugate irreducible
    modules. Its eigenring is a division algebra (Schur's lemma), in which a maximal subfield has
    degree `count`. The eigenspaces of a generator of that subfield are the summands.
    """

    def __init__(self, equation: Equation) -> None:
        self.equation, self.count = equation, 1
        # Conjugate summands share each Galois orbit of (point, exponent) equally. An exponent
        # changes by integers between isomorphic modules, so orbits are grouped by their means.
        shares = (
            sum(o.size * o.multiplicity for o in local.orbits if _congruent(o, orbit))
            * local.place.degree
            for local in equation.singularities
            for orbit in local.orbits
        )
        if gcd(equation.order, *shares) == 1:
            return
        if dimension_bound(_endomorphism_space(equation), equation.determinant, goal=1) == 1:
            return
        self._basis = eigenring(equation)
        self._point = ordinary_point([equation.operator.polynomials[-1]])
        matrices = [e.at(self._point) for e in self._basis]
        commutators = ([c for b in matrices for c in _commutator(a, b)] for a in matrices)
        centre = len(matrices) - rank(commutators)
        self.count = isqrt(len(matrices) * centre)

    def _generator(self) -> tuple[Endomorphism, Polynomial]:
        """An element of degree `count` over K, with its minimal polynomial."""
        field, scale, n = self.equation.field, self._basis[0].scale, self.equation.order
        for weights in _small_vectors(len(self._basis)):
            terms = [(e.numerators, c) for e, c in zip(self._basis, weights) if c]
            rows = [[sum(m[i][j] * c for m, c in terms) for j in range(n)] for i in range(n)]
            element = Endomorphism(rows, scale)
            minimal = _minimal_polynomial(field, element.at(self._point))
            if minimal.degree() == self.count:
                return element, minimal
        raise Undecided("no generator of a maximal subfield of the eigenring was found")

    def summands(self, wanted: int) -> tuple[Embedding, list[DifferentialOperator]]:
        """The right factors for the first `wanted` eigenvalues, over the field they generate."""
        element, minimal = self._generator()
        embedding, remaining = Embedding.identity(self.equation.field), minimal
        factors: list[DifferentialOperator] = []
        for _ in range(wanted):
            step, eigenvalue = adjoin_any_root(remaining)
            embedding, field = embedding.then(step), step.target
            remaining = step.polynomial(remaining) // (field.x - eigenvalue)
            factors = [known.embed(step) for known in factors]
            cofactor = embedding.polynomial(minimal) // (field.x - eigenvalue)
            factors.append(self._image(element, embedding, cofactor))
        return embedding, factors

    def _image(
        self, element: Endomorphism, embedding: Embedding, polynomial: Polynomial
    ) -> DifferentialOperator:
        """The operator whose solutions are the image of polynomial(element).

        Its coefficients are the first relation among the rows of that matrix.
        """
        n, field = self.equation.order, self.equation.field
        step = [[a * element.scale.numerator for a in row] for row in element.numerators]
        current = [[field.polynomial([int(i == j)]) for j in range(n)] for i in range(n)]
        total = [[embedding.target.polynomial([])] * n for _ in range(n)]
        denominator = embedding.polynomial(element.scale.denominator)
        for c in polynomial.coeffs():
            total = [
                [t * denominator + embedding.polynomial(a) * c for t, a in zip(*rows)]
                for rows in zip(total, current)
            ]
            current = matrix_product(current, step)
        return DifferentialOperator.from_polynomials(first_relation(total)).primitive()


def _congruent(left: ExponentOrbit, right: ExponentOrbit) -> bool:
    """A test that exponents pass if they agree up to conjugacy and the ramified lattice."""
    difference = (left.trace.mean - right.trace.mean) * left.ramification / left.size
    same_shape = (left.size, left.ramification) == (right.size, right.ramification)
    return same_shape and difference.denom() == 1


def _commutator(a: Matrix, b: Matrix) -> list[Scalar]:
    rows = zip(matrix_product(a, b), matrix_product(b, a))
    return [u - v for left, right in rows for u, v in zip(left, right)]


def _small_vectors(size: int) -> Iterator[tuple[int, ...]]:
    for bound in range(1, MAX_COEFFICIENT + 1):
        yield from (v for v in product(range(bound + 1), repeat=size) if max(v) == bound)


def _minimal_polynomial(field: NumberField, matrix: Matrix) -> Polynomial:
    n = len(matrix)
    powers = [[[field(int(i == j)) for j in range(n)] for i in range(n)]]
    for _ in range(n):
        powers.append(matrix_product(powers[-1], matrix))
    relation = first_relation([field.polynomial([c]) for row in m for c in row] for m in powers)
    return field.polynomial([c[0] for c in relation])
