"""The group of a reducible equation."""

from __future__ import annotations

from collections.abc import Callable

from ...errors import Undecided
from ...factoring.factorization import Factorization
from ...local.equation import Equation
from ...local.relations import diagonal_group
from ...operators.ore import DifferentialOperator
from ..findings import Findings
from ..triangular import classify_reducible_order_two


def classify_reducible(
    equation: Equation,
    factorization: Factorization,
    findings: Findings,
    classify: Callable[[DifferentialOperator, Findings], None],
) -> None:
    orders = factorization.orders
    findings.because(
        f"The operator is a product of irreducible factors of orders {', '.join(map(str, orders))}, "
        f"checked by exact substitution."
    )
    findings.record(factor_orders=orders, kind="reducible", solvable_by_lower_order=True)
    if equation.order == 2:
        return classify_reducible_order_two(equation, factorization, findings)
    # The Levi part of G is that of the direct sum of the factors, and conjugates have equal types.
    levi: list[str] = []
    for piece in factorization.pieces:
        if piece.equation.order > piece.count:
            part = Findings()
            classify(piece.summands(1)[1][0] if piece.count > 1 else piece.equation.operator, part)
            levi += [part.values["lie_type"]] * piece.count
            finite = part.values["finite"]
        else:
            finite = diagonal_group(piece.equation.determinant).dimension == 0
        if finite is False and findings.values["finite"] is None:
            findings.because("A factor has an infinite group.")
            findings.record(finite=False)
    simple = [lie_type for lie_type in levi if lie_type != "0"]
    if any(simple):
        findings.because("A factor has solutions that are not Liouvillian.")
        findings.record(liouvillian=False)
    if len(simple) < 2 and all(simple):
        findings.because("The Levi part of Lie(G) is that of the factors.")
        findings.record_lie_type(simple[0] if simple else "0")
    raise Undecided(
        "the whole group of a reducible operator of order 3 or 4 is not supported yet; "
        "run `odegalois factor` and classify each factor"
    )
