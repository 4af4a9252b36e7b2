"""The record of `solve`: a dictionary of texts and numbers, which is filled in step by step."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from ..arithmetic.functions import RationalFunction
from ..arithmetic.printing import function_text, polynomial_text, sum_text
from ..classification.decide import classify, require_equation
from ..classification.findings import Findings
from ..errors import InputError, Undecided
from ..factoring.factorization import MAX_ORDER, Factorization
from ..local.equation import Equation
from ..notation import formulas
from ..notation.parser import parse
from ..notation.polynomials import read_polynomial
from ..operators.ore import DifferentialOperator
from ..operators.systems import monomials
from ..solutions.annihilator import annihilator
from ..solutions.liouvillian import MAX_RICCATI_DEGREE, LiouvillianSpace
from ..solutions.picard_vessiot import InvariantPresentation, ValuedForm, minimal_polynomials
from ..solutions.reduction import Reduction, lower_order
from ..solutions.surds import parts
from .records import Record

FORMAT = 1
KEYS = (
    "operator",
    "order",
    "liouvillian_dimension",
    "solutions",
    "algebraic_functions",
    "riccati_degree",
    "riccati_polynomial",
    "explanation",
    "lower_order",
    "field",
)
SOLUTIONS, LOWER_ORDER, FIELD, ANNIHILATOR = "solutions", "lower_order", "field", "annihilator"


def blank_solutions(status: str, reason: str | None) -> Record:
    record = {"format": FORMAT, "status": status, "reason": reason, "seconds": 0.0}
    return record | dict.fromkeys(KEYS) | {"explanation": []}


def _group(operator: DifferentialOperator, *keys: str) -> dict[str, Any]:
    findings = Findings()
    classify(operator, findings)
    if any(findings.values[key] is None for key in keys):
        raise Undecided(findings.reason)
    return findings.values


def _derivative(name: str, order: int) -> str:
    return f"{name}(x)" if order == 0 else f"Derivative({name}(x), x{', 2' * (order - 1)})"


def _operator_text(q: Any, p: Any) -> str | None:
    """D^2 + p*D + q as the parser reads it, unless it needs the square root of a function."""
    terms = [("1", "D^2")]
    for coefficient, monomial in ((p, "D"), (q, "")):
        pieces = [(c, under) for c, under in parts(coefficient) if c]
        if any(f.degree() > 0 for _, under in pieces for f in under):
            return None
        text = sum_text(
            (function_text(c), "*".join(f"sqrt({polynomial_text(f)})" for f in under))
            for c, under in pieces
        )
        terms.append((text, monomial))
    return sum_text(terms)


def _reduction(found: Reduction) -> dict[str, Any]:
    equations = [
        sum_text(
            [("1", _derivative(name, 2))]
            + [(formulas.surd(c), _derivative(name, k)) for k, c in ((1, p), (0, q))]
        )
        for name, (q, p) in zip("ab", found.equations)
    ]
    terms = []
    for index, c in found.transformation.items():
        factors = (
            formulas.power(_derivative(name, order), exponent)
            for name, i, k in zip("ab", index, found.degrees)
            for order, exponent in ((0, k - i), (1, i))
        )
        terms.append((formulas.surd(c), formulas.product(factors)))
    return {
        "kind": found.kind,
        "equations": equations,
        "operators": [_operator_text(*equation) for equation in found.equations],
        "transformation": sum_text(terms),
    }


def _invariant(form: ValuedForm, order: int) -> dict[str, Any]:
    terms = (
        (
            formulas.scalar(c),
            formulas.product(formulas.power(f"z{j + 1}", m.count(j)) for j in range(order)),
        )
        for m, c in zip(monomials(order, form.degree), form.coefficients)
    )
    return {"degree": form.degree, "form": sum_text(terms), "value": formulas.function(form.value)}


class _Solver:
    def __init__(self, operator: DifferentialOperator, publish: Callable[[Record], None] | None):
        self.start, self.publish = time.process_time(), publish
        self.equation = require_equation(operator)
        if operator.order > MAX_ORDER:
            raise InputError(
                f"the operator has order {operator.order}; solve supports orders 1 to {MAX_ORDER}"
            )
        self.record = blank_solutions("partial", None)
        self.keep(operator=repr(operator), order=operator.order)

    def keep(self, **values: Any) -> None:
        self.record = self.record | values | {"seconds": round(time.process_time() - self.start, 4)}
        if self.publish:
            self.publish(self.record)

    def explain(self, sentence: str) -> None:
        self.keep(explanation=[*self.record["explanation"], sentence])

    @cached_property
    def space(self) -> LiouvillianSpace:
        return LiouvillianSpace(self.equation)

    def solutions(self) -> str | None:
        """Returns what answers the question in place of a basis, if there is none to give."""
        space, order = self.space, self.equation.order
        if space.lines:  # these are known, whatever the other factors cost
            writer = formulas.SolutionWriter(space.characters)
            self.keep(solutions=[writer.text(y) for y in space.exponentials()], riccati_degree=1)
        self.keep(liouvillian_dimension=space.dimension)
        self.keep(riccati_degree=(degree := space.riccati_degree))
        if degree and degree > MAX_RICCATI_DEGREE:
            self.explain(
                f"Every y'/y has degree at least {degree} over Qbar(x), which is above the limit of "
                f"{MAX_RICCATI_DEGREE}, so the solutions are given by their invariants."
            )
            return FIELD
        if riccati := space.riccati_polynomial():
            self.keep(riccati_polynomial=formulas.bivariate(riccati[1], "u"))
        writer, texts = formulas.SolutionWriter(space.characters), list[str]()
        for solution in space.basis():
            texts = [*texts, writer.text(solution)]
            if len(texts) >= len(self.record["solutions"] or ()):
                self.keep(solutions=texts, algebraic_functions=list(writer.named))
        self.keep(solutions=texts, algebraic_functions=writer.named)
        if space.dimension == order:
            return None
        self.obstruction()
        return LOWER_ORDER

    def obstruction(self) -> None:
        space = self.space
        verdict = "No other solution is" if space.dimension else "No solution but 0 is"
        names = []
        for factor in space.obstructions:
            name = _group(factor.equation.operator)["name"] or "a group with a semisimple part"
            names.append(name if space.is_irreducible else f"{name} (order {factor.order})")
        if space.is_irreducible:
            why = f"the Galois group is {names[0]}, which is irreducible, and whose identity component is not solvable"
        else:
            where = "the quotient by these solutions" if space.dimension else "the solution space"
            why = (
                f"on each irreducible submodule of {where} the Galois group has an identity "
                f"component that is not solvable; it acts as {' and '.join(names)}"
            )
        self.explain(f"{verdict} Liouvillian: {why}.")

    def lower_order(self) -> None:
        space, order = self.space, self.equation.order
        if not space.is_irreducible:
            operators = list(map(repr, Factorization(self.equation).factors()[1]))
            found = {"kind": "factors", "equations": None, "operators": operators}
            return self.keep(lower_order=found | {"transformation": None})
        if order > 2 and (reduction := lower_order(Equation(space.operator))):
            return self.keep(lower_order=_reduction(reduction))
        if order == 1:
            return self.explain("The equation has order 1.")
        if space.dimension:
            return self.explain(
                "The only reduction found is that of every Liouvillian equation: to y' = u*y, for "
                "the roots u of the Riccati polynomial."
            )
        return self.explain(
            "The equation cannot be solved by equations of lower order, since the identity "
            f"component of its group holds SL({order}){' or Sp(4)' * (order == 4)}."
        )

    def field(self) -> None:
        space, n = self.space, self.equation.order
        group = _group(self.equation.operator, "finite", "projective_dimension")
        irreducible = space.is_irreducible and n > 1
        if not group["finite"] and not (irreducible and group["projective_dimension"] == 0):
            return self.explain(
                "The Galois group is infinite, so the Picard-Vessiot field is not algebraic."
            )
        if group["finite"] and None in (group["components"], group["projective_components"]):
            raise Undecided("the order of the group was not determined")
        scalars = group["components"] // group["projective_components"] if group["finite"] else None
        presentation = InvariantPresentation(self.equation, scalars)
        one = RationalFunction.constant(self.equation.field, 1)
        field = {
            "group": group["name"],
            "degree": group["components"] if group["finite"] else None,
            "point": presentation.point,
            "scale": formulas.hyperexponential(one, presentation.scale),
            "invariants": [],
            "minimal_polynomials": None,
        }
        self.keep(field=field)
        stop = None
        try:
            for form in presentation.search():
                field = field | {"invariants": [*field["invariants"], _invariant(form, n)]}
                self.keep(field=field)
        except Undecided as reached:
            stop = reached
        if group["finite"] and (found := minimal_polynomials(space)):
            texts = [formulas.bivariate(m.polynomial, "y", m.power) for m in found]
            self.keep(field=field | {"minimal_polynomials": texts})
        elif group["finite"]:
            self.explain("No minimal polynomial is given, since its degree is past the limits.")
        if stop:
            raise stop
        return None


def solve(
    operator: DifferentialOperator,
    wanted: Sequence[str] = (SOLUTIONS,),
    publish: Callable[[Record], None] | None = None,
) -> Record:
    """The `wanted` parts. `publish` gets a partial record whenever more has been verified."""
    solver = _Solver(operator, publish)
    try:
        instead = solver.solutions() if SOLUTIONS in wanted else None
        if LOWER_ORDER in (*wanted, instead):
            solver.lower_order()
        if FIELD in (*wanted, instead):
            solver.field()
    except Undecided as stop:
        solver.keep(reason=str(stop))
        return solver.record
    solver.keep()
    return solver.record | {"status": "complete"}


def annihilate(text: str) -> Record:
    try:
        return {"status": "complete", "operator": repr(annihilator(read_polynomial(text)))}
    except Undecided as stop:
        return {"status": "partial", "reason": str(stop)}


def perform(text: str, task: Sequence[str], publish: Callable[[Record], None] | None) -> Record:
    """In a worker process: the annihilator of a polynomial, or the wanted parts of `solve`."""
    extra: Record = {"warnings": []}
    if ANNIHILATOR in task:
        return annihilate(text) | extra
    return solve(parse(text), task, publish and (lambda found: publish(found | extra))) | extra
