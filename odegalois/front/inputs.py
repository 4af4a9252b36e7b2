"""Arguments of public methods, brought into one number field."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ..arithmetic.constants import common_field
from ..arithmetic.functions import RationalFunction
from ..errors import InputError
from ..notation.parser import parse
from ..operators.ore import DifferentialOperator


def read(value: Any) -> DifferentialOperator:
    """An operator from text, an exact number, a SymPy expression or a public `Operator`."""
    if isinstance(inner := getattr(value, "_operator", value), DifferentialOperator):
        return inner
    if isinstance(value, str):
        return parse(value)
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        return parse(str(value))
    if hasattr(value, "free_symbols") and hasattr(value, "atoms"):
        from ..notation.symbolic import expression_text

        return parse(expression_text(value))
    raise InputError(
        f"expected an Operator, text, an integer, a Fraction or a SymPy expression, "
        f"not {type(value).__name__}"
    )


def together(values: Sequence[Any]) -> list[DifferentialOperator]:
    """The operators over the field that all their constants generate."""
    operators: list[DifferentialOperator] = []
    for operator in map(read, values):
        if operators and operators[0].field is not operator.field:
            old, new = common_field(operators[0].field, operator.field)
            operators, operator = [known.embed(old) for known in operators], operator.embed(new)
        operators.append(operator)
    return operators


def as_function(operator: DifferentialOperator, role: str) -> RationalFunction:
    if operator.order > 0:
        raise InputError(f"{role} must be a rational function of x, without D or theta")
    return operator[0]


def nonzero(operator: DifferentialOperator) -> DifferentialOperator:
    if not operator:
        raise InputError("the operator is zero, so it defines no equation")
    return operator


def whole_number(value: Any, role: str, least: int, most: int) -> int:
    if not isinstance(value, int) or isinstance(value, bool) or not least <= value <= most:
        raise InputError(f"{role} must be an integer from {least} to {most:,}, not {value!r}")
    return value
