"""Closed subgroups of a torus."""

from __future__ import annotations

from math import prod

from flint import fmpz_mat

from ..arithmetic.printing import power_text, scalar_text


class DiagonalGroup:
    """The subgroup of Gm^size on which a lattice of characters is trivial.

    Its character group is Z^size / lattice, whose Smith form gives the structure.
    """

    def __init__(self, size: int, relations: list[list[int]]) -> None:
        self.size, self.relations = size, relations
        smith = fmpz_mat(len(relations), size, [c for row in relations for c in row]).snf()
        divisors = [int(smith[i, i]) for i in range(min(len(relations), size)) if smith[i, i]]
        self.dimension = size - len(divisors)
        self.cyclic_orders = [d for d in divisors if d > 1]
        self.components = prod(self.cyclic_orders)

    @property
    def is_trivial(self) -> bool:
        return self.dimension == 0 and self.components == 1

    @property
    def factors(self) -> list[str]:
        torus = [power_text("Gm", self.dimension)] if self.dimension else []
        return torus + [f"C{scalar_text(d)}" for d in self.cyclic_orders]

    @property
    def name(self) -> str:
        return " × ".join(self.factors) or "1"
