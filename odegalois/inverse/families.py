"""The members of a family of equations that have the fewest apparent singularities.

A vector function with the given monodromy has coordinates that solve a scalar equation. Within
bounds on their orders these functions form a vector space, and its projective space is a family of
equations. The work here is in double precision and only chooses exponents.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

import numpy as np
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
from .horocycles import Array
from .sections import rough_basis
from .systems import LocalSystem

DEPTH = 10  # coefficients that are kept of each expansion
TERMS = 20  # of the expansions, which makes those coefficients good to about 1e-14
TOLERANCE = 1e-9  # a coefficient below this, in a vector of length 1, counts as zero


def _orders(series: Array) -> list[int]:
    """The orders of vanishing that occur in the span of some series, which are the rows."""
    if len(series) == 1:
        return np.flatnonzero(abs(series[0]) > TOLERANCE)[:1].tolist()
    orders: list[int] = []
    for k in range(DEPTH):
        if np.linalg.matrix_rank(series[:, [*orders, k]], TOLERANCE) > len(orders):
            orders.append(k)
            if len(orders) == len(series):
                break
    return orders


class Family:
    """The functions with orders of at least `floor`, which is at most `holomorphic_bounds`."""

    def __init__(self, system: LocalSystem, floor: Scheme) -> None:
        self.floor, self.size = floor, system.size
        forms = rough_basis(system, floor, expected_dimension(floor), TERMS)
        columns = forms[:, :DEPTH].transpose(2, 1, 0).reshape(-1, len(forms))
        self._basis = np.linalg.qr(columns)[0].reshape(3, self.size, DEPTH, -1)
        self._eigenspaces = [  # a point, a bound, and the first and the last column, plus one
            (point, t, k, k + row.count(t))
            for point, row in enumerate(floor)
            for k, t in enumerate(row)
            if t not in row[:k]
        ]

    def space(self, bounds: Scheme) -> Array:
        """An orthonormal basis, in columns, of the combinations that meet higher bounds."""
        vanishing = np.zeros(self._basis.shape[:-1], bool)
        for point, least, start, stop in self._eigenspaces:
            steps = next(step for t in bounds[point] if (step := t - least).denom() == 1)
            vanishing[point, start:stop, : int(steps.numer())] = True
        if not vanishing.any():
            return np.eye(self._basis.shape[-1])
        _, sizes, rotation = np.linalg.svd(self._basis[vanishing])
        return rotation[np.count_nonzero(sizes > TOLERANCE) :].conj().T

    def exponents(self, bounds: Scheme) -> Scheme | None:
        """The exponents of the equation that these bounds single out, if they do."""
        if (space := self.space(bounds)).shape[1] != 1:
            return None
        series, rows = (self._basis * space[:, 0]).sum(-1), list[list[fmpq]]([[], [], []])
        for point, least, start, stop in self._eigenspaces:
            rows[point] += [least + k for k in _orders(series[point, start:stop])]
        found = scheme(rows)
        complete = all(len(row) == self.size for row in found) and apparent_count(found) >= 0
        return found if complete else None

    def special_bounds(self) -> Iterator[Scheme]:
        """The bounds that single out one member, by raising one eigenspace at a time."""
        queue, seen = [self.floor], {self.floor}
        for bounds in queue:
            if self.space(bounds).shape[1] <= 1:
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
    a, b = ((fmpq(1, 2) - sum(row, fmpq()) / len(row)).floor() for row in exponents[:2])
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
