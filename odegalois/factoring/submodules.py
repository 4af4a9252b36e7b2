"""Right factors of order 1 and 2 whose Wronskian has a character defined over K."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..arithmetic.constants import adjoin_any_root
from ..arithmetic.extensions import Embedding
from ..arithmetic.fields import Polynomial
from ..local.equation import Equation
from ..operators.ore import DifferentialOperator
from .candidates import submodule_determinants
from .constructions import ExteriorPower
from .invariants import SemiInvariant, semi_invariants

PLUECKER_SIGNS = (1, -1, 1, 1, -1, 1)


def lines(equation: Equation) -> Iterator[SemiInvariant]:
    """Independent solutions that span all hyperexponential solutions y with y'/y in K(x)."""
    space = ExteriorPower(equation)
    for character in submodule_determinants(equation, 1):
        yield from semi_invariants(space, character)


def line_operator(line: SemiInvariant) -> DifferentialOperator:
    value, derivative = line.numerators[:2]
    return DifferentialOperator.from_polynomials([-derivative, value])


def plane_operator(equation: Equation) -> tuple[Embedding, DifferentialOperator] | None:
    """A right factor of order 2 of an equation of order 4; None proves there is none over K.

    An invariant plane is a semi-invariant line of Ext2 on the Plücker quadric (Beke's method).
    On the semi-invariants of one character the quadric is a constant form times one function,
    so any two of them span a line that meets it, over at most a quadratic extension of K.
    """
    space = ExteriorPower(equation, 2)
    for character in submodule_determinants(equation, 2):
        vectors = [found.numerators for found in semi_invariants(space, character)]
        for vector in vectors:
            if not pluecker(vector, vector):
                return Embedding.identity(equation.field), _annihilator(vector)
        if len(vectors) > 1:
            u, v = vectors[:2]
            top = pluecker(v, v).degree()
            quadric = [pluecker(u, u)[top], pluecker(u, v)[top] * 2, pluecker(v, v)[top]]
            embedding, root = adjoin_any_root(equation.field.polynomial(quadric))
            image = embedding.polynomial
            return embedding, _annihilator([image(a) + image(b) * root for a, b in zip(u, v)])
    return None


def pluecker(u: Sequence[Polynomial], v: Sequence[Polynomial]) -> Polynomial:
    """The wedge product of two vectors of Ext2, in the basis 01, 02, 03, 12, 13, 23."""
    return sum(a * b * sign for a, b, sign in zip(u, reversed(v), PLUECKER_SIGNS))


def _annihilator(minors: Sequence[Polynomial]) -> DifferentialOperator:
    """The Wronskian of y with a plane that has these Plücker coordinates."""
    return DifferentialOperator.from_polynomials([minors[3], -minors[1], minors[0]])
