"""The scalar equations of one differential module."""

from __future__ import annotations

from collections.abc import Callable

from ..errors import Undecided
from ..operators.ore import DifferentialOperator
from .accessory import logarithm_free
from .exponents import (
    Scheme,
    accessory_count,
    apparent_count,
    candidates,
    eigenspace_bounds,
    lower_bounds,
    separated,
    spread,
    total,
)
from .families import simplest_exponents, singles_out
from .numerical import Guesser
from .systems import LocalSystem


def exponent_choices(system: LocalSystem, order: int, genus: int) -> list[Scheme]:
    """The exponents to try, simplest first. They all need equally many apparent singularities.

    In a rigid module every candidate does. Those whose exponents in each eigenspace are
    consecutive go first, since their equations have rational coefficients.
    """
    bounds = lower_bounds(system.eigenvalues)
    if accessory_count(system.eigenvalues) == 0:

        def size(exponents: Scheme) -> tuple[object, ...]:
            gaps = total(exponents) - total(separated(eigenspace_bounds(exponents)))
            return gaps, spread(exponents), exponents

        return sorted(candidates(bounds, order, genus), key=size)
    if not (found := simplest_exponents(system, bounds)):
        raise Undecided("the numerical survey of the family singled out no equation")
    return found


def operators(
    system: LocalSystem,
    exponents: Scheme,
    surveyed: bool,
    guesser: Guesser,
    progress: Callable[[str], None],
) -> tuple[str, list[DifferentialOperator]]:
    """The method, and the operators that it proposes for these exponents.

    They are `surveyed` if `exponent_choices` gave them.
    """
    rigid = accessory_count(system.eigenvalues) == 0
    if rigid and not apparent_count(exponents) and (found := logarithm_free(exponents)) is not None:
        return "exact", found
    if (rigid or not surveyed) and not singles_out(system, exponents):
        return "numerical", []
    return "numerical", [guesser.operator(system, exponents, progress)]
