"""The group of a reducible equation: its reductive quotient, then its unipotent radical."""

from __future__ import annotations

from ...arithmetic.linear import Matrix, echelon_form, matrix_product
from ...arithmetic.printing import scalar_text
from ...factoring.conjugates import line_characters
from ...factoring.factorization import Factorization
from ...groups.diagonal import TriangularGroup
from ...local.equation import Equation
from ...local.relations import diagonal_group
from ...operators.ore import DifferentialOperator
from ..findings import Findings, Model
from ..triangular import classify_reducible_order_two
from .constituents import Classifier, Constituent, Shape, group_values
from .levi import ReductiveQuotient
from .matrices import BlockMatrices
from .names import group_name, reductive_name
from .tori import UnknownRank
from .unipotent import Layers, ReducedForm


def classify_reducible(
    equation: Equation, factorization: Factorization, findings: Findings, classify: Classifier
) -> None:
    """`classify` is applied to the irreducible factors."""
    orders = factorization.orders
    findings.because(
        f"The operator is a product of irreducible factors of orders {', '.join(map(str, orders))}, "
        f"checked by exact substitution."
    )
    findings.record(factor_orders=orders, kind="reducible", solvable_by_lower_order=True)
    if equation.order == 2:
        return classify_reducible_order_two(equation, factorization, findings)
    return _Search(factorization, findings, classify).run()


class _Search:
    def __init__(
        self, factorization: Factorization, findings: Findings, classify: Classifier
    ) -> None:
        self.factorization, self.findings, self.classify = factorization, findings, classify
        self.pieces = Layers([piece.equation for piece in reversed(factorization.pieces)])

    def run(self) -> None:
        findings, quotient = self.findings, self._quotient()
        findings.record_lie_type(quotient.lie_type)
        if quotient.lie_type == "A1xA1":
            findings.because(
                "Hom between the two factors is irreducible, so each has its own SL(2)."
            )
        elif quotient.twist:
            findings.because("One factor is the other times a character, by an exact isomorphism.")
        central, projective = quotient.central_dimensions()
        findings.because(
            f"The exponents of the factors' determinants give a central torus of dimension "
            f"{central} in the group R of their direct sum (Kolchin-Ostrowski theorem)."
        )
        if central:
            findings.record(finite=False)
        form = ReducedForm(self.pieces)
        radical = self._radical(form)
        derived = self._derived_dimension(quotient, central + len(radical))
        findings.record_dimensions(
            derived + central + len(radical), derived + projective + len(radical)
        )
        components, projective_components = quotient.components()
        how = "The exponents of the characters of R give"
        if quotient.is_one_factor:
            how = "R is the group of one factor, which gives"
        elif quotient.counts.layers:
            how = (
                "The exact monodromy of the factors, with the exponents of their characters, gives"
            )
        findings.because(f"{how} the number of components of G: {scalar_text(components)}.")
        name = reductive_name(quotient, derived + central, components)
        findings.model = lambda: self._model(quotient, radical)
        findings.record(
            components=components,
            projective_components=projective_components,
            name=group_name(radical, name, form.is_centralised()),
        )

    def _quotient(self) -> ReductiveQuotient:
        """The factors over Qbar(x). The radical needs only the `pieces`, over a smaller field."""
        pieces = self.factorization.pieces[::-1]
        large = [piece for piece in pieces if piece.equation.order > piece.count]
        if not large:
            self.findings.record_lie_type("0")
        layers = self.pieces
        if any(piece.count > 1 for piece in large):
            layers = Layers([Equation(summand) for summand in large[0].summands(2)[1]])
            values = self._values(layers.factors[0].operator)
            factors = [Constituent(equation, values) for equation in layers.factors]
            return ReductiveQuotient([], factors, layers, self.classify)
        factors = [Constituent(p.equation, self._values(p.equation.operator)) for p in large]
        inclusion, lines = line_characters([p for p in pieces if p not in large], layers.field)
        if inclusion.source is not inclusion.target:
            factors = [
                Constituent(Equation(f.equation.operator.embed(inclusion)), f.values)
                for f in factors
            ]
        return ReductiveQuotient(lines, factors, layers, self.classify)

    def _values(self, operator: DifferentialOperator) -> dict:
        findings, values = self.findings, group_values(operator, self.classify)
        findings.because(f"A factor of order {operator.order} has the group {values['name']}.")
        if not values["finite"]:
            findings.record(finite=False)
        if not values["liouvillian"]:
            findings.record(liouvillian=False)
        return values

    def _radical(self, form: ReducedForm) -> list[Matrix]:
        radical = form.radical()
        if not radical:
            self.findings.because("Every extension between the factors splits, so G is R.")
            return radical
        self.findings.because(
            f"In a reduced form of the system, the entries above the diagonal have independent "
            f"integrals, and generate a unipotent radical of dimension {len(radical)}. The layers "
            f"of the socle series have dimensions {', '.join(map(str, _socle_layers(radical)))}."
        )
        self.findings.record(finite=False)
        return radical

    def _derived_dimension(self, quotient: ReductiveQuotient, rest: int) -> int:
        try:
            tie = quotient.tie
        except UnknownRank as stop:
            raise UnknownRank(f"{stop}; G has dimension {rest + 1} or {rest + 2}") from None
        if tie:
            self.findings.because(
                f"The dihedral factors share a torus: the ratios of their lines, to the powers "
                f"{tie.m} and {tie.n}, have an algebraic product."
            )
        elif [f.shape for f in quotient.factors] == [Shape.DIHEDRAL] * 2:
            self.findings.because(
                "The dihedral factors have independent tori: their double covers, their local "
                "exponents or one good prime show that."
            )
        return quotient.derived_dimension

    def _model(self, quotient: ReductiveQuotient, radical: list[Matrix]) -> Model:
        """Conjugate lines are built only here, where they are needed as blocks of a matrix."""
        layers = quotient.layers
        if not quotient.factors and not radical:
            return TriangularGroup(diagonal_group(*quotient.lines), False)
        if len(layers.factors) < len(self.factorization.orders):
            layers = Layers([Equation(f) for f in reversed(self.factorization.factors()[1])])
            lines = [e.determinant.reduced() for e in layers.factors if e.order == 1]
            large = [e for e in layers.factors if e.order > 1]
            factors = [Constituent(e, f.values) for e, f in zip(large, quotient.factors)]
            quotient = ReductiveQuotient(lines, factors, layers, self.classify)
            radical = ReducedForm(layers).radical() if radical else []
        return BlockMatrices(quotient, radical).decomposition()


def _socle_layers(radical: list[Matrix]) -> list[int]:
    """The k-th socle is the common kernel of the products of k elements of the radical."""
    forms = echelon_form(row for matrix in radical for row in matrix)
    sizes = [len(radical[0]) - len(forms)]
    while forms:
        deeper = echelon_form(row for matrix in radical for row in matrix_product(forms, matrix))
        sizes.append(len(forms) - len(deeper))
        forms = deeper
    return sizes
