"""Operators for sums, products and derivatives of solutions.

Each is the least annihilator of one linear form on a system. Its order falls below the size of
the system when the solutions satisfy relations.
"""

from __future__ import annotations

from ..arithmetic.functions import RationalFunction, common_denominator
from .ore import DifferentialOperator
from .systems import System


def _first_coordinate(system: System) -> DifferentialOperator:
    if system.size == 0:
        return DifferentialOperator.function(RationalFunction.constant(system.field, 1))
    return system.annihilator(system.unit_form(0))


def lclm(left: DifferentialOperator, right: DifferentialOperator) -> DifferentialOperator:
    """The least operator that kills every sum y + z of a solution of each."""
    if left.order == 0 or right.order == 0:
        return (right if left.order == 0 else left).primitive()
    system = System.companion(left).direct_sum(System.companion(right))
    return system.annihilator(system.unit_form(0, left.order))


def tensor_product(left: DifferentialOperator, right: DifferentialOperator) -> DifferentialOperator:
    """The least operator that kills every product y * z of a solution of each."""
    return _first_coordinate(System.companion(left).tensor(System.companion(right)))


def symmetric_power(operator: DifferentialOperator, degree: int) -> DifferentialOperator:
    """The least operator that kills every product of `degree` solutions."""
    return _first_coordinate(System.companion(operator).symmetric_power(degree))


def exterior_power(operator: DifferentialOperator, degree: int) -> DifferentialOperator:
    """The least operator that kills the Wronskian of any `degree` solutions."""
    return _first_coordinate(System.companion(operator).exterior_power(degree))


def gauge(operator: DifferentialOperator, change: DifferentialOperator) -> DifferentialOperator:
    """The least operator that kills change(y) for every solution y."""
    if operator.order == 0:
        return operator.primitive()
    reduced = change.right_divide(operator)[1]
    form, denominator = common_denominator([reduced[i] for i in range(operator.order)])
    cleared = System.companion(operator).annihilator(form)
    return (cleared * DifferentialOperator.from_polynomials([denominator])).primitive()
