"""The members of a family of equations that have the fewest apparent singularities.

A vector function with the given monodromy has coordinates that solve a scalar equation. Within
bounds on their orders these functions form a vector space, and its projective space is a family of
equations. The work here is in double precision and only chooses exponents.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from math import sqrt

from flint import fmpq

from .exponents import (
    Scheme,
    apparent_count,
    eigenspace_bounds,
    expected_dimension,
    holomorphic_bounds,
    scheme,
    shifted,
    spread,
)
from .sections import rough_basis
from .systems import LocalSystem

DEPTH = 10  # coefficients that are kept of each expansion
TERMS = 18  # of the expansions, which makes those coefficients good to about 1e-13
TOLERANCE = 1e-9  # a coefficient below this, in a vector of length 1, counts as zero

Vector = list[complex]


def _extend(basis: list[Vector], vector: Vector) -> bool:
    """Add a vector to an orthonormal basis, unless it is in the span already."""
    for unit in basis:
        overlap = sum(u.conjugate() * v for u, v in zip(unit, vector))
        vector = [v - overlap * u for u, v in zip(unit, vector)]
    length = sqrt(sum(abs(v) ** 2 for v in vector))
    if length > TOLERANCE:
        basis.append([v / length for v in vector])
    return length > TOLERANCE


def _vanishing(space: list[Vector], place: int) -> list[Vector]:
    """The subspace on which one coordinate is zero."""
    pivot = max(space, key=lambda vector: abs(vector[place]), default=None)
    if pivot is None or abs(pivot[place]) < TOLERANCE:
        return space
    ratios = ((vector, vector[place] / pivot[place]) for vector in space if vector is not pivot)
    return [[v - ratio * p for v, p in zip(vector, pivot)] for vector, ratio in ratios]


class Family:
    """The functions with orders of at least `floor`, which is at most `holomorphic_bounds`."""

    def __init__(self, system: LocalSystem, floor: Scheme) -> None:
        self.floor, self.size = floor, system.size
        basis: list[Vector] = []
        for form in rough_basis(system, floor, expected_dimension(floor), TERMS):
            vector = [complex(form[k, c]) for c in range(form.ncols()) for k in range(DEPTH)]
            largest = max(map(abs, vector))
            _extend(basis, [v / largest for v in vector])
        self._spaces: dict[Scheme, list[Vector]] = {(): basis}

    def _start(self, point: int, column: int) -> int:
        return (point * self.size + column) * DEPTH

    def space(self, bounds: Scheme) -> list[Vector]:
        """The functions that meet higher bounds, which may be given for the first points only."""
        if bounds not in self._spaces:
            point, space = len(bounds) - 1, self.space(bounds[:-1])
            for column, least in enumerate(self.floor[point]):
                steps = next(t - least for t in bounds[point] if (t - least).denom() == 1)
                for k in range(min(int(steps.numer()), DEPTH)):
                    space = _vanishing(space, self._start(point, column) + k)
            self._spaces[bounds] = space
        return self._spaces[bounds]

    def exponents(self, bounds: Scheme) -> Scheme | None:
        """The exponents of the equation that these bounds single out, if they do."""
        if len(space := self.space(bounds)) != 1:
            return None
        largest, rows = max(map(abs, space[0])), []
        for point, floor in enumerate(self.floor):
            row = []
            for least in set(floor):
                starts = [self._start(point, c) for c, t in enumerate(floor) if t == least]
                span: list[Vector] = []
                for k in range(DEPTH):
                    leading = [space[0][start + k] / largest for start in starts]
                    if len(span) < len(starts) and _extend(span, leading):
                        row.append(least + k)
            rows.append(row)
        found = scheme(rows)
        complete = all(len(row) == self.size for row in found) and apparent_count(found) >= 0
        return found if complete else None

    def special_bounds(self) -> Iterator[Scheme]:
        """The bounds that single out one member, by raising one eigenspace at a time."""
        queue, seen = [self.floor], {self.floor}
        for bounds in queue:
            if len(self.space(bounds)) <= 1:
                yield bounds
                continue
            for point, row in enumerate(bounds):
                for bound in row:
                    higher = shifted(bounds, point, bound, 1)
                    if higher not in seen and bound < self.floor[point][0] + DEPTH:
                        seen.add(higher)
                        queue.append(higher)


def _nearly_balanced(row: tuple[fmpq, ...]) -> dict[tuple[fmpq, ...], bool]:
    """The ways to raise bounds at one point so that they lie less than 1 apart, or would if one
    eigenspace moved by 1, up to a common shift. The value tells the second kind."""
    values, found = sorted(set(row)), dict[tuple[fmpq, ...], bool]()
    for step, first, moved in product((0, 1, -1), values, values):
        steps = [(t < first) + step * (t == moved) for t in row]
        found.setdefault(tuple(sorted(t + k - min(steps) for t, k in zip(row, steps))), step != 0)
    return found


def _nearby_bounds(holomorphic: Scheme) -> Iterator[Scheme]:
    """Bounds of expected dimension 1 that are balanced at all but one point, up to a factor
    x^a * (x - 1)^b. That set does not change when the monodromy is twisted by a character."""
    for choice in product(*(_nearly_balanced(row).items() for row in holomorphic)):
        rows = tuple(row for row, _ in choice)
        poles, remainder = divmod(1 - expected_dimension(rows), len(rows[0]))
        if not remainder and poles <= 3 and sum(moved for _, moved in choice) <= 1:
            steps = [-(j < poles) for j in range(3)] if poles >= 0 else [0, 0, -poles]
            yield scheme((t + step for t in row) for row, step in zip(rows, steps))


def _centred(exponents: Scheme) -> Scheme:
    """The exponents of y * x^a * (x - 1)^b whose means at 0 and 1 lie in (-1/2, 1/2]."""
    a, b = ((fmpq(1, 2) - sum(row) / len(row)).floor() for row in exponents[:2])
    return scheme((t + step for t in row) for row, step in zip(exponents, (a, b, -a - b)))


def simplest_exponents(system: LocalSystem, bounds: Scheme) -> list[Scheme]:
    """The exponents of the equations with the fewest apparent singularities, smallest first.

    The family within `bounds` goes first. If all its members have apparent singularities,
    functions with more poles are tried too, and are kept if they do better.
    """
    family = Family(system, bounds)
    found = {e for b in family.special_bounds() if (e := family.exponents(b))}
    if not found or min(map(apparent_count, found)) > 0:
        holomorphic = holomorphic_bounds(system.eigenvalues)
        wider = Family(system, scheme((t - 1 for t in row) for row in holomorphic))
        others = {_centred(e) for b in _nearby_bounds(holomorphic) if (e := wider.exponents(b))}
        fewest = min(map(apparent_count, found), default=None)
        found = {e for e in others if fewest is None or apparent_count(e) < fewest} or found
    fewest = min(map(apparent_count, found), default=None)
    return sorted((e for e in found if apparent_count(e) == fewest), key=lambda e: (spread(e), e))


def singles_out(system: LocalSystem, exponents: Scheme) -> bool:
    """Whether one function meets the bounds that these exponents give, and has just them."""
    bounds = eigenspace_bounds(exponents)
    holomorphic = holomorphic_bounds(system.eigenvalues)
    floor = scheme(
        (min(t, next(s for s in tops if (t - s).denom() == 1)) for t in row)
        for row, tops in zip(bounds, holomorphic)
    )
    return Family(system, floor).exponents(bounds) == exponents
