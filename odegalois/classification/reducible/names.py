"""Names of reducible groups, as the unipotent radical by the reductive quotient.

Beyond `groups.names`, the ATLAS's notation is used: `1/k(A × B)` is a subgroup of index k that
maps onto both factors, and `[k]` is a group of order k.
"""

from __future__ import annotations

from math import prod

from ...arithmetic.linear import Matrix
from ...arithmetic.printing import scalar_text
from ...groups.names import bracketed, extension
from ...local.relations import diagonal_group
from .levi import ReductiveQuotient
from .unipotent import brackets

VECTOR_GROUPS = ("1", "Ga", "C²", "C³", "C⁴")
UNITRIANGULAR = {3: "UT(3)", 6: "UT(4)"}  # the only groups of their dimension that do not commute


def group_name(radical: list[Matrix], reductive: str, central: bool) -> str:
    """`central` says that the reductive group is known to commute with the radical."""
    if not radical:
        return reductive
    derived = len(brackets(radical, radical))
    name = extension(VECTOR_GROUPS[derived], VECTOR_GROUPS[len(radical) - derived])
    name = UNITRIANGULAR.get(len(radical), name) if derived else name
    if reductive == "1":
        return name
    if central:
        return f"{reductive} × {bracketed(name)}"
    return f"{bracketed(name)} ⋊ {bracketed(reductive)}"


def reductive_name(quotient: ReductiveQuotient, dimension: int, components: int) -> str:
    factors = [
        (f.values["name"], f.values["dimension"], f.values["components"]) for f in quotient.factors
    ]
    names = [f"({name})" if "≀" in name else name for name, _, _ in factors]
    if quotient.lines:
        torus = diagonal_group(*quotient.lines)
        factors.append((torus.name, torus.dimension, torus.components))
        names += torus.factors
    if quotient.is_one_factor or len(factors) == 1:
        return factors[0][0]
    index = prod(c for _, _, c in factors) // components
    isogenous = sum(d for _, d, _ in factors) == dimension
    if isogenous and index == 1:
        return " × ".join(names)
    for name, _, order in factors if dimension == 0 else ():
        if order == components:
            return name
    if _has_diagonal_kernel(quotient):
        kernel = quotient.counts.diagonal.fixing(quotient.skeleton[1])
        return extension(kernel.name, factors[0][0])
    if isogenous:
        return f"1/{scalar_text(index)}({' × '.join(names)})"
    derived = [DERIVED[f.dimension] for f in quotient.factors[: 1 if quotient.tie else None]]
    order = prod(quotient.counts.layers)
    return extension(
        " × ".join(filter(None, derived)) or "1",
        quotient.counts.diagonal.name,
        f"[{scalar_text(order)}]" if order > 1 else "1",
    )


DERIVED = {0: "", 1: "Gm", 3: "SL(2)"}  # S for a factor of order 2, by its dimension


def _has_diagonal_kernel(quotient: ReductiveQuotient) -> bool:
    """Whether the kernel of R on the first factor is seen whole in the skeleton's diagonal group."""
    if len(quotient.factors) == 1 or quotient.twist:
        return True
    layers = quotient.counts.layers
    if quotient.tie:
        return quotient.tie.n == 1 and not layers
    return layers[1:] == [1]
