"""The exponents at 0, 1 and oo that an equation with given local monodromy can have.

An exponent t at oo means y ~ x^-t. Local monodromy has the eigenvalues exp(2*pi*i*t), and each is
written as its angle t in [0, 1).
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, combinations_with_replacement
from math import comb, lcm

from flint import fmpq

Scheme = tuple[tuple[fmpq, ...], ...]  # ascending numbers for each of 0, 1 and oo
CEILINGS = (0, 0, 2)  # y*dx is holomorphic if the exponents of y are above these, less one


def scheme(rows: Iterable[Iterable[fmpq]]) -> Scheme:
    return tuple(tuple(sorted(row)) for row in rows)


def total(exponents: Scheme) -> fmpq:
    return sum((t for row in exponents for t in row), fmpq())


def angles(exponents: Scheme) -> Scheme:
    return scheme((t - t.floor() for t in row) for row in exponents)


def branch_type(exponents: Scheme) -> tuple[int, ...]:
    """The order of the local monodromy at each point."""
    return tuple(lcm(*(int(t.denom()) for t in row)) for row in exponents)


def holomorphic_bounds(eigenvalues: Scheme) -> Scheme:
    """The least order, in each eigenspace, of a y for which y*dx is holomorphic on the covering."""
    return scheme((t - t.ceil() + top for t in row) for row, top in zip(eigenvalues, CEILINGS))


def expected_dimension(bounds: Scheme) -> int:
    """The Euler characteristic of the vector functions with these least orders (Riemann-Roch).

    At or below `holomorphic_bounds` it is their dimension, as an irreducible module has no
    invariants. At those bounds it is the multiplicity in the holomorphic differentials.
    """
    return len(bounds[0]) - int(total(bounds).numer())


def ambiguity(eigenvalues: Scheme) -> tuple[bool, int]:
    """Least if the holomorphic forms give one equation; next come families, and last poles."""
    multiplicity = expected_dimension(holomorphic_bounds(eigenvalues))
    return multiplicity == 0, multiplicity


def shifted(bounds: Scheme, point: int, bound: fmpq, step: int) -> Scheme:
    """Move the bound of one eigenspace."""
    return scheme(
        (t + step * (j == point and t == bound) for t in row) for j, row in enumerate(bounds)
    )


def lower_bounds(eigenvalues: Scheme) -> Scheme:
    """`holomorphic_bounds`, with one pole allowed if there is no such holomorphic form.

    The pole goes to the largest simple bound at the first point that has one. Some point has,
    for an irreducible triple in dimension at most 4, by Scott's inequality.
    """
    bounds = holomorphic_bounds(eigenvalues)
    if expected_dimension(bounds) > 0:
        return bounds
    simple = ((j, t) for j, row in enumerate(bounds) for t in row[::-1] if row.count(t) == 1)
    return shifted(bounds, *next(simple), -1)


def separated(bounds: Scheme) -> Scheme:
    """The least distinct exponents: a bound that is repeated is raised by 1, 2, ..."""
    return scheme((t + row[:k].count(t) for k, t in enumerate(row)) for row in bounds)


def eigenspace_bounds(exponents: Scheme) -> Scheme:
    """Each exponent replaced by the least that differs from it by an integer."""
    return scheme((next(s for s in row if (t - s).denom() == 1) for t in row) for row in exponents)


def apparent_count(exponents: Scheme) -> fmpq:
    """The zeros of the Wronskian outside 0, 1 and oo, with multiplicity, by Fuchs' relation."""
    return comb(len(exponents[0]), 2) - total(exponents)


def accessory_count(eigenvalues: Scheme) -> int:
    """Half the dimension of the irreducible triples with these eigenvalues; 0 means rigid (Katz).

    It is also the number of apparent singularities that an equation needs in general.
    """
    repeats = sum(s == t for row in eigenvalues for s, t in combinations(row, 2))
    return comb(len(eigenvalues[0]) - 1, 2) - repeats


def weierstrass_weight(orders: Sequence[int], genus: int) -> int:
    """The least weight of a point at which holomorphic forms have these distinct orders."""
    others = [k for k in range(genus) if k not in orders][: genus - len(orders)]
    return sum(orders) + sum(others) - comb(genus, 2)


def obeys_weierstrass(exponents: Scheme, group_order: int, genus: int) -> bool:
    """Whether holomorphic forms y*dx on the covering can have these exponents.

    Their orders are at most 2g - 2, and the weights of all points add up to g^3 - g.
    """
    weight = 0
    for row, index, top in zip(exponents, branch_type(exponents), CEILINGS):
        orders = [int(((t - top + 1) * index).numer()) - 1 for t in row]
        if max(orders) > 2 * genus - 2:
            return False
        weight += group_order // index * weierstrass_weight(orders, genus)
    return weight <= genus**3 - genus


def spread(exponents: Scheme) -> fmpq:
    """A measure of size: the sum over the points of the differences of all pairs of exponents."""
    return sum((t - s for row in exponents for s, t in combinations(row, 2)), fmpq())


def candidates(bounds: Scheme, group_order: int, genus: int) -> Iterator[Scheme]:
    """Every scheme of distinct exponents, from these bounds up, that obeys Fuchs' relation and,
    if the bounds are those of holomorphic forms, the bound of Weierstrass."""
    least, seen = separated(bounds), set()
    holomorphic = bounds == holomorphic_bounds(angles(bounds))
    places = [(j, i) for j in range(3) for i in range(len(least[j]))]
    if (missing := int(apparent_count(least).numer())) >= 0:
        for chosen in combinations_with_replacement(places[::-1], missing):
            raised = scheme(
                (t + chosen.count((j, i)) for i, t in enumerate(row)) for j, row in enumerate(least)
            )
            if raised not in seen and all(len(set(row)) == len(row) for row in raised):
                seen.add(raised)
                if not holomorphic or obeys_weierstrass(raised, group_order, genus):
                    yield raised


def projective_type(eigenvalues: Scheme) -> tuple[int, ...]:
    """The order of each local monodromy modulo scalars."""
    return branch_type(scheme((t - row[0] for t in row) for row in eigenvalues))


def schwarz_triple(exponents: Scheme) -> list[fmpq]:
    """At order 2, the descending entry of Schwarz's list with these exponent differences.

    They count up to sign and modulo 2, and two of them may be replaced by their distances to 1.
    """
    a, b, c = (abs(t - s - 2 * ((t - s + 1) / 2).floor()) for s, t in exponents)
    equivalent = [(a, b, c), (a, 1 - b, 1 - c), (1 - a, b, 1 - c), (1 - a, 1 - b, c)]
    return sorted(min(equivalent, key=sum), reverse=True)
