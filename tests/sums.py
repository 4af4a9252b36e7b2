"""Reducible operators, built from factors whose groups are known."""

from functools import reduce
from operator import mul

from odegalois import GaloisGroup, Operator, classify

AIRY = Operator("D^2 - x")


def direct_sum(first, *others):
    """Rational multiples keep the solutions of equal summands apart."""
    total = Operator(first)
    for k, other in enumerate(map(Operator, others)):
        order = total.order + other.order
        total = total.lclm(other.twist(f"1/(x + {k + 3})"))
        assert total.order == order
    return total


def product(*factors):
    return reduce(mul, map(Operator, factors))


def chebyshev(a):
    """The equation of (x + sqrt(x^2 - 1))^a and its inverse."""
    return Operator(f"(1 - x^2)*D^2 - x*D + ({a})^2")


def sizes(operator, name=None):
    """The dimension and the components, of G and then of its image in PGL(n), once verified."""
    group = classify(str(operator), certificate=True)
    assert group.status == "complete" and name in (None, group.name)
    GaloisGroup.from_json(group.to_json()).verify()
    return (
        group.dimension,
        group.components,
        group.projective_dimension,
        group.projective_components,
    )
