"""A basis of the Liouvillian solutions of an equation of order at most 4.

They form the largest submodule whose composition factors are Liouvillian (Kolchin's theorem). It
is built from the right: divide out a Liouvillian submodule and go on with the quotient, until that
has no irreducible Liouvillian submodule. Variation of parameters lifts each solution back.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import TypeAlias

from ..arithmetic.divisibility import integral_scale
from ..arithmetic.extensions import Embedding
from ..arithmetic.fields import NumberField, monic
from ..arithmetic.functions import RationalFunction
from ..arithmetic.linear import relations
from ..arithmetic.roots import compatible_roots
from ..factoring.constructions import ExteriorPower
from ..factoring.eigenring import Splitting, eigenring
from ..factoring.factorization import Factorization
from ..factoring.invariants import semi_invariants
from ..local.characters import Character
from ..local.equation import Equation, character_of
from ..operators.closure import gauge
from ..operators.ore import DifferentialOperator
from .bivariate import Bivariate
from .branches import Branches, Radicals, independent_branches, radicals
from .generators import with_small_generator
from .integrals import IteratedIntegrals, Term, collected, scaled
from .klein import OCTAHEDRAL, TETRAHEDRAL, KleinPullback, klein_pullback
from .models import Model
from .riccati import IrreducibleEquation
from .substitution import solves
from .transport import Composite

MAX_RICCATI_DEGREE = 40
MAX_PULLBACK_DEGREE = 40  # above it, the radicals are far longer than the Riccati polynomial


class Lines:
    """Hyperexponential solutions y_i, and the monic operator R that kills them.

    sum(y_i * integral of weights[i] * z/y_i) solves R(y) = z.
    """

    def __init__(self, solutions: list[Term], characters: list[Character]) -> None:
        self.solutions, one = solutions, solutions[0].coefficient ** 0
        rates = [r.logarithmic_derivative() + characters[i].rate for r, i, _ in solutions]
        rows = [[one] * len(rates)]
        for _ in rates:
            rows.append([ratio.derivative() + ratio * u for ratio, u in zip(rows[-1], rates)])
        self.operator = DifferentialOperator(one.field, relations(rows, one)[0]).monic()
        last = [one * -int(k == len(rates) - 1) for k in range(len(rates))]
        self.weights = relations([last, *map(list, zip(*rows[:-1]))], one)[0][1:]
        self.order, self.rates = len(rates), rates


class Irreducible(IrreducibleEquation):
    """A factor of order 2 or more. If it is Liouvillian, `roots` is a basis for its model."""

    def __init__(self, operator: DifferentialOperator) -> None:
        super().__init__(Equation(operator))
        self.operator, self.order = operator.monic(), operator.order

    @cached_property
    def roots(self) -> Radicals | KleinPullback | Branches | list[Character]:
        embedding, polynomial = self.model_polynomial
        if self.order == 2 and polynomial.degree in (TETRAHEDRAL, OCTAHEDRAL):
            pullback = klein_pullback(self.model.equation.operator.embed(embedding), polynomial)
            if pullback.inner.degree() <= MAX_PULLBACK_DEGREE:
                return pullback
        binomial = radicals(polynomial) if polynomial.degree == self.order else None
        return binomial or independent_branches(polynomial, self.order)


class Conjugates(Irreducible):
    """A factor that is irreducible over K(x), and a sum of three or four lines over Qbar(x).

    One line is found, over its own field. The others are the same data with that field placed
    elsewhere in C, so no splitting field is built.
    """

    is_liouvillian, riccati_degree = True, 1

    @cached_property
    def model(self) -> Model:
        return Model(self.equation, self.operator**0)

    @cached_property
    def model_polynomial(self) -> tuple[Embedding, Bivariate]:
        embedding, (line,) = Splitting(self.equation).summands(1)
        polynomial = Bivariate.primitive(line.coefficients)
        if not solves(self.operator.embed(embedding), polynomial, None):
            raise ArithmeticError("an eigenvalue of the eigenring did not give a solution")
        return with_small_generator(embedding, polynomial)

    @cached_property
    def roots(self) -> list[Character]:
        embedding, polynomial = self.model_polynomial
        field, rate, found = embedding.target, -polynomial.monic()[0], []
        for index in compatible_roots(field, embedding.source, embedding.image):
            placed = NumberField(field.modulus, index)
            found.append(character_of(rate.embed(Embedding(field, placed, placed.generator))))
        return found


Layer: TypeAlias = Lines | Irreducible


@dataclass(frozen=True)
class Solution:
    """Iterated integrals, or one root of a factor, lifted through the layers from last to first."""

    source: list[Term] | tuple[Irreducible, int]
    through: tuple[Layer, ...] = ()


def _lines(operator: DifferentialOperator, characters: list[Character]) -> Lines | None:
    """All hyperexponential solutions, given the characters of the factors of order 1."""
    if operator.order == 0 or not characters:
        return None
    space, solutions = ExteriorPower(Equation(operator)), []
    for i, character in enumerate(characters):
        for y in semi_invariants(space, character):
            scale = (y.function - character).as_function()
            solutions.append(Term(scale * RationalFunction(y.numerators[0]), i))
    return Lines(solutions, characters) if solutions else None


def _quotient(operator: DifferentialOperator, layer: Layer) -> DifferentialOperator:
    quotient, remainder = operator.right_divide(layer.operator)
    if remainder:
        raise ArithmeticError("a submodule did not give a right factor")
    return quotient


def _second_plane(
    operator: DifferentialOperator, plane: DifferentialOperator
) -> DifferentialOperator | None:
    """Another right factor of order 2, which exists only if the module is the sum of the two.

    Then some endomorphism moves the plane, or is a scalar on it and another on the complement.
    """
    for element in (e.operator() for e in eigenring(Equation(operator))):
        on_plane = element.right_divide(plane)[1]
        for image in (gauge(plane, element), gauge(operator, element - on_plane)):
            is_other = image.order == 2 and image != plane.primitive()
            if is_other and not operator.right_divide(image)[1]:
                return image
    return None


class LiouvillianSpace:
    """The Liouvillian solutions of an equation, over the field of `embedding`."""

    def __init__(self, equation: Equation) -> None:
        factorization = Factorization(equation)
        self._conjugate = any(piece.count > 2 for piece in factorization.pieces)
        if self._conjugate:
            self.embedding = factorization.embedding
            self.factors = [piece.equation.operator for piece in factorization.pieces]
        else:
            self.embedding, self.factors = factorization.factors()
        self.is_irreducible = len(factorization.orders) == 1
        self.operator = equation.operator.embed(self.embedding)
        self.characters: list[Character] = []
        for factor in reversed(self.factors):
            if factor.order == 1:
                character = character_of(-factor[0] / factor[1]).reduced()
                if not any((character - known).is_trivial() for known in self.characters):
                    self.characters.append(character)
        self._known: list[Irreducible] = []
        self.obstructions: list[Irreducible] = []  # the submodules at which `layers` stopped

    def irreducible(self, operator: DifferentialOperator) -> Irreducible:
        """The factor with this operator, which remembers what was computed about it."""
        if not (found := [known for known in self._known if known.operator == operator.monic()]):
            self._known.append(
                (Conjugates if self._conjugate else Irreducible)(operator.primitive())
            )
        return found[0] if found else self._known[-1]

    @cached_property
    def lines(self) -> Lines | None:
        return _lines(self.operator, self.characters)

    @cached_property
    def submodules(self) -> list[Irreducible]:
        """Irreducible right factors of order 2 or more, whose solutions span those of all."""
        orders = [factor.order for factor in self.factors]
        if max(orders) == 1:
            return []
        if orders == [2, 2]:
            second = _second_plane(self.operator, self.factors[-1])
            return [self.irreducible(f) for f in (self.factors[-1], second) if f]
        if orders[-1] > 1:
            return [self.irreducible(self.factors[-1])]
        # What is left when the lines of the dual are removed is the least possible submodule.
        adjoint, duals = self.operator.adjoint(), [c * -1 for c in self.characters]
        while layer := _lines(adjoint, duals):
            adjoint = _quotient(adjoint, layer)
        return [self.irreducible(adjoint.adjoint())] if adjoint.order == max(orders) else []

    @cached_property
    def layers(self) -> list[Layer]:
        """Monic factors, from right to left, whose product has just the Liouvillian solutions."""
        layers: list[Layer] = []
        rest = self.operator
        while rest.order > 0:
            layer: Layer | None = _lines(rest, self.characters) if layers else self.lines
            if layer is None:
                if not layers:
                    candidates = self.submodules
                elif rest.order == max(factor.order for factor in self.factors):
                    candidates = [self.irreducible(rest)]
                else:
                    candidates = [self.irreducible(Factorization(Equation(rest)).factors()[1][-1])]
                if (layer := next((c for c in candidates if c.is_liouvillian), None)) is None:
                    self.obstructions = candidates
                    break
            layers.append(layer)
            rest = _quotient(rest, layer)
        return layers

    @property
    def dimension(self) -> int:
        return sum(layer.order for layer in self.layers)

    @cached_property
    def _least(self) -> Irreducible | None:
        """A line with a finite orbit spans a sum of irreducible submodules, and its image in one
        of those has no longer an orbit."""
        liouvillian = [factor for factor in self.submodules if factor.is_liouvillian]
        return min(liouvillian, key=lambda factor: factor.riccati_degree, default=None)

    @property
    def riccati_degree(self) -> int | None:
        return 1 if self.lines else self._least.riccati_degree if self._least else None

    def riccati_polynomial(self) -> Bivariate | Composite | None:
        if self.lines:
            rate = min(self.lines.rates, key=RationalFunction.degree)
            return Bivariate.primitive([-rate, rate**0])
        return self._least.riccati_polynomial if self._least else None

    def exponentials(self) -> list[Solution]:
        """The first elements of `basis`, which need nothing of the other factors."""
        return list(self._through([], self.lines)) if self.lines else []

    def _through(self, below: list[Layer], layer: Lines) -> Iterator[Solution]:
        """The solutions of a layer, integrated through the lines below it and substituted."""
        integrals = IteratedIntegrals(self.characters)
        for solution in layer.solutions:
            terms, through = [solution], tuple(below)
            while through and isinstance(last := through[-1], Lines):
                terms, through = _lifted(integrals, last, terms), through[:-1]
            operator = reduce(_quotient, through, self.operator)
            if terms[0].letters:  # a term without integrals may be an earlier solution
                terms = [t for t in terms if t.letters or not integrals.solves(operator, [t])]
            if not integrals.solves(operator, terms):
                raise ArithmeticError("a closed form did not solve its equation")
            numerator, denominator = (f := terms[0].coefficient).numerator, f.denominator
            unit = integral_scale([monic(numerator)]) / integral_scale([denominator])
            yield Solution(scaled(terms, f**0 * unit / numerator.leading_coefficient()), through)

    def basis(self) -> Iterator[Solution]:
        """Independent solutions; in the quotient by the earlier layers each is an exponential."""
        for depth, layer in enumerate(self.layers):
            if isinstance(layer, Lines):
                yield from self._through(self.layers[:depth], layer)
            elif depth and (direct := [f for f in self.submodules if f is not self.layers[0]]):
                yield from (Solution((direct[0], k)) for k in range(layer.order))
            else:
                yield from (
                    Solution((layer, k), (*self.layers[:depth],)) for k in range(layer.order)
                )


def _lifted(integrals: IteratedIntegrals, layer: Lines, terms: list[Term]) -> list[Term]:
    """A solution y of R(y) = terms."""
    return collected(
        term
        for (r, i, _), weight in zip(layer.solutions, layer.weights)
        for term in scaled(integrals.integral(scaled(terms, weight / r), i), r)
    )
