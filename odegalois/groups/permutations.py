"""Permutation groups that may be too large to list, by the method of Schreier and Sims."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from operator import itemgetter
from random import Random

from ..errors import InputError, Undecided
from .finite import ORDER_BUDGET, FiniteGroup

STORAGE_BUDGET = 30_000_000  # images held by the transversals of a stabiliser chain
WORK_BUDGET = 1_000_000_000  # images computed while the chain is built

Permutation = tuple[int, ...]


def compose(first: Permutation, second: Permutation) -> Permutation:
    """The product, read from left to right."""
    return itemgetter(*first)(second) if len(first) > 1 else first


def invert(permutation: Permutation) -> Permutation:
    return tuple(sorted(range(len(permutation)), key=permutation.__getitem__))


class _Level:
    """A base point, generators that fix the earlier ones, and the orbit with its transversal."""

    def __init__(self, point: int, identity: Permutation) -> None:
        self.point = point
        self.generators: list[Permutation] = []
        self.transversal = {point: identity}  # takes the base point to the key
        self.inverses = {point: identity}
        self.pending: list[tuple[int, Permutation]] = []  # Schreier generators not yet sifted


class PermutationGroup:
    """The group that permutations of 0, 1, ... generate, with a proved stabiliser chain."""

    def __init__(self, generators: Sequence[Sequence[int]]) -> None:
        self.generators = [tuple(g) for g in generators]
        self.identity = tuple(range(len(generators[0])))
        if any(tuple(sorted(g)) != self.identity for g in self.generators):
            raise InputError("the generators are not permutations of one set 0, 1, ..., n - 1")
        self.levels: list[_Level] = []
        self._stored = self._work = 0
        for generator in self.generators:
            self._include(generator, 0)
        self._complete()
        self.base = [level.point for level in self.levels]
        self.order = prod(len(level.transversal) for level in self.levels)

    def _sift(self, element: Permutation, depth: int) -> tuple[Permutation, int]:
        for level in self.levels[depth:]:
            if (image := element[level.point]) not in level.inverses:
                break
            element, depth = compose(element, level.inverses[image]), depth + 1
        return element, depth

    def _include(self, element: Permutation, start: int) -> None:
        """Sift an element that fixes the first `start` base points, and keep what is left."""
        element, stop = self._sift(element, start)
        self._work += (stop - start + 2) * len(element)
        if element == self.identity:
            return
        if stop == len(self.levels):
            moved = next(point for point, image in enumerate(element) if point != image)
            self.levels.append(_Level(moved, self.identity))
        for level in self.levels[start : stop + 1]:
            level.generators.append(element)
            edges = [(point, element) for point in level.transversal]
            for point, g in edges:
                if g[point] in level.transversal:
                    level.pending.append((point, g))
                    continue
                level.transversal[g[point]] = compose(level.transversal[point], g)
                level.inverses[g[point]] = invert(level.transversal[g[point]])
                edges += [(g[point], other) for other in level.generators]
                self._stored += 2 * len(g)
                self._check_budget()

    def _check_budget(self) -> None:
        if self._stored > STORAGE_BUDGET or self._work > WORK_BUDGET:
            raise Undecided(f"the group on {len(self.identity)} points is too large to handle")

    def _complete(self) -> None:
        """Sift every Schreier generator, deepest first; they generate the stabilisers."""
        while unfinished := [k for k, level in enumerate(self.levels) if level.pending]:
            level = self.levels[unfinished[-1]]
            point, g = level.pending.pop()
            loop = compose(compose(level.transversal[point], g), level.inverses[g[point]])
            self._include(loop, unfinished[-1] + 1)
            self._check_budget()

    def __contains__(self, element: Permutation) -> bool:
        return len(element) == len(self.identity) and self._sift(element, 0)[0] == self.identity

    def random_element(self, random: Random) -> Permutation:
        """A uniformly distributed element."""
        element = self.identity
        for level in reversed(self.levels):
            element = compose(element, random.choice(list(level.transversal.values())))
        return element

    def listed(self) -> FiniteGroup:
        """The same group, element by element."""
        if self.order > ORDER_BUDGET:
            raise Undecided(
                f"the group is too large: it has {self.order} elements, and this needs them "
                f"listed, which is limited to {ORDER_BUDGET}"
            )
        return FiniteGroup(self.generators, self.base)
