"""The classification of one equation, cheapest question first."""

from __future__ import annotations

from ..errors import InputError, Undecided
from ..factoring.factorization import MAX_ORDER, Factorization
from ..groups.catalogue import stored_chart
from ..groups.charts import DIMENSION, ORDER, Answer, walk
from ..groups.reductive import ReductiveGroup, Semisimple
from ..local.characters import Character
from ..local.equation import Equation
from ..local.simplification import simplified
from ..local.twists import twisted, untwisted
from ..operators.ore import DifferentialOperator
from .classical import classify_lie_irreducible, record_classical
from .components import Confinement
from .findings import Findings
from .identity import IdentitySearch
from .local_evidence import LocalEvidence
from .order_two import classify_irreducible_order_two
from .rigidity import rigid_monodromy
from .triangular import classify_order_one

POWERS = ("Ext2", "Sym2", "Sym3", "Sym4", "Sym6")
LEVI_TYPES = {0: "0", 3: "A1", 6: "A1xA1"}  # by dimension, when the identity component is reducible


def require_equation(operator: DifferentialOperator) -> Equation:
    if not operator:
        raise InputError("the operator is zero, so it defines no equation")
    if operator.order == 0:
        raise InputError("the operator has order 0; a differential equation needs D or theta")
    return Equation(operator)


def classify(operator: DifferentialOperator, findings: Findings) -> None:
    """Fill in `findings`. If a value stays unknown, `findings.reason` says why."""
    equation = require_equation(operator)
    if equation.order > MAX_ORDER:
        raise InputError(
            f"the operator has order {equation.order}; classify supports orders 1 to {MAX_ORDER}"
        )
    findings.record(order=equation.order)
    evidence = LocalEvidence(equation)
    try:
        evidence.enter_in_ledger()
        if evidence.infinite:
            findings.because(f"{evidence.infinite}, so G is infinite.")
            findings.record(finite=False)
        factorization = Factorization(equation)
        if len(factorization.orders) == 1:
            if equation.order > 1:
                findings.because(
                    "The operator is irreducible over Qbar(x): the local exponents, with ranks "
                    "modulo a prime where they leave a case open, exclude every factor."
                )
            findings.record(factor_orders=factorization.orders)
            _classify_irreducible(evidence, findings)
            if equation.order > 1 and findings.chart_path is None:
                _walk_chart(findings)
        else:
            from .reducible.whole import classify_reducible

            classify_reducible(equation, factorization, findings, classify)
    except Undecided as stop:
        findings.reason = str(stop)


def _classify_irreducible(evidence: LocalEvidence, findings: Findings) -> None:
    equation = evidence.equation
    if equation.order == 1:
        return classify_order_one(equation, findings)
    if evidence.lie_irreducible:
        findings.because(f"{evidence.lie_irreducible}, so the identity component is irreducible.")
        return classify_lie_irreducible(evidence, findings)
    if equation.order > 2 and (rigid := rigid_monodromy(equation)):
        findings.because(
            "The local monodromy is rigid, so Katz's algorithm gives the monodromy exactly."
        )
        if rigid.group:
            findings.because(
                "They are integral, and unitary in every embedding, so G is projectively finite."
            )
            findings.record_lie_type("0")
            findings.record(solvable_by_lower_order=True)
            return _record_structure(rigid.group, findings)
        evidence.projectively_infinite = "The invariant Hermitian form has an indefinite conjugate"
    if equation.order == 2:
        return classify_irreducible_order_two(_smaller(equation, findings), evidence, findings)
    findings.narrow({})
    equation, twist = untwisted(equation)
    equation = _smaller(equation, findings)
    found = IdentitySearch(equation, evidence, findings).run()
    if isinstance(found, Semisimple):
        return record_classical(twisted(equation, twist), found, findings)
    return _identify(found, twist, findings)


def _smaller(equation: Equation, findings: Findings) -> Equation:
    if (closer := simplified(equation)) is not equation:
        findings.because("A gauge change gives a smaller equation with the same group.")
    return closer


def _walk_chart(findings: Findings) -> None:
    """Walk the flow chart for a group whose decompositions are known in closed form."""
    assert findings.decompositions
    values = findings.values
    answers: dict[str, Answer] = {
        DIMENSION: values["projective_dimension"],
        ORDER: values["projective_components"],
        **findings.decompositions(),
    }
    outcome, path = walk(stored_chart(values["order"]), answers.__getitem__)
    findings.follow(path)
    findings.record(kind=outcome.kind)


def _identify(confinement: Confinement, twist: Character, findings: Findings) -> None:
    """Find the components of a group whose Lie algebra is known and reducible."""
    dimension = len(confinement.algebra)
    scalars = confinement.determinant(twist).dimension
    findings.record_lie_type(LEVI_TYPES[len(confinement.derived())])
    findings.record_dimensions(dimension + scalars, dimension)
    findings.record(solvable_by_lower_order=True)
    group = confinement.group(twist)
    findings.because(
        "Monodromy meets every component of G. Its enclosures in ball arithmetic, with a bound on "
        "the orders of the components, give exact generators."
    )
    _record_structure(group, findings)


def _record_structure(group: ReductiveGroup, findings: Findings) -> None:
    from ..groups.structure import structure

    found = structure(group)
    findings.model = lambda: group
    findings.decompositions = lambda: {name: found.decomposition(name) for name in POWERS}
    findings.record_dimensions(found.dimension, found.projective_dimension)
    findings.record(components=found.components, projective_components=found.projective_components)
    findings.follow(found.path)
    findings.record(kind=found.kind, label=found.label)
    findings.record(
        permutation_image=found.permutation_image, block_type=found.block_type, name=found.name
    )
