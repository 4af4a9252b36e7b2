"""Limits that keep a short text from describing an enormous operator."""

from __future__ import annotations

from typing import NamedTuple

from ..arithmetic.fields import components
from ..operators.ore import DifferentialOperator

MAX_NESTING = 100
MAX_ORDER = 500
MAX_DEGREE = 100_000
MAX_FIELD_DEGREE = 64
MAX_BITS = 2**30  # of all the coefficients together, stored densely
MAX_NUMBER_BITS = 2**22  # of one number


class Size(NamedTuple):
    """An operator's order, its degree in x, and the bits of its largest number."""

    order: int
    degree: int
    bits: int

    @classmethod
    def of(cls, operator: DifferentialOperator) -> Size:
        degree = bits = 0
        for c in operator.coefficients:
            for part in components(c.numerator) + components(c.denominator):
                degree = max(degree, part.degree())
                bits = max(bits, part.numer().height_bits(), part.denom().bit_length())
        return cls(max(operator.order, 0), degree, bits)

    def product(self, other: Size) -> Size:
        return Size(*(a + b for a, b in zip(self, other)))

    def power(self, exponent: int) -> Size:
        return Size(*(a * abs(exponent) for a in self))

    def excess(self) -> str | None:
        """The limit that this size passes, in words."""
        if self.order > MAX_ORDER:
            return f"the order would pass the limit of {MAX_ORDER}"
        if self.degree > MAX_DEGREE:
            return f"the degree in x would pass the limit of {MAX_DEGREE:,}"
        if self.bits > MAX_NUMBER_BITS:
            return f"a number would pass the limit of {MAX_NUMBER_BITS:,} bits"
        if (self.order + 1) * (self.degree + 1) * self.bits > MAX_BITS:
            return f"the coefficients together would pass the limit of {MAX_BITS:,} bits"
        return None
