"""An equation together with everything local that has been computed about it."""

from __future__ import annotations

from functools import cached_property

from flint import fmpq

from ..arithmetic.functions import RationalFunction
from ..operators.ore import DifferentialOperator
from .characters import Character
from .exponents import LocalData
from .places import singular_places


class Equation:
    """L(y) = 0, for an operator of positive order."""

    def __init__(self, operator: DifferentialOperator) -> None:
        self.operator, self.field, self.order = operator, operator.field, operator.order

    @cached_property
    def singularities(self) -> list[LocalData]:
        """The local data at every singular place, and last at infinity."""
        return [LocalData(self.operator, place) for place in singular_places(self.operator)]

    @cached_property
    def determinant(self) -> Character:
        """The Wronskian, on which the Galois group acts by its determinant (Abel's formula)."""
        *_, subleading, leading = self.operator.polynomials
        if any(local.slope for local in self.singularities):
            return character_of(RationalFunction(-subleading, leading))
        shift = fmpq(self.order * (1 - self.order), 2)
        return Character(self.field, (local.trace.shift(shift) for local in self.singularities))


def character_of(rate: RationalFunction) -> Character:
    """The function exp(integral of rate)."""
    equation = Equation(DifferentialOperator.first_order(rate))
    return Character(rate.field, (local.trace for local in equation.singularities))
