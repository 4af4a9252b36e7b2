"""The generating pairs of a finite group, up to automorphisms and permutation of the three points.

A pair (a, b) stands for the triple (a, b, (a*b)^-1), whose product is 1.
"""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from math import gcd

from ..groups.finite import FiniteGroup

# Words in a pair whose orders and class sizes an automorphism keeps. They only save time.
PROBES = ("0", "1", "01", "001", "011", "0011", "00101", "01011", "0001011", "00110101")

Pair = tuple[int, int]
Move = Callable[[Pair], Pair]
BranchType = tuple[int, ...]  # the orders of the three elements
Passport = tuple[int, ...]  # the positions of their conjugacy classes


def generated(group: FiniteGroup, generators: Sequence[int]) -> Iterator[set[int]]:
    """The elements of a subgroup, by their distance from the identity."""
    seen, layer = {0}, {0}
    while layer:
        yield layer
        layer = {y for g in generators for y in group.products(list(layer), g)} - seen
        seen |= layer


class Pairs:
    """The pairs of elements up to simultaneous conjugation, each class named by a normal form.

    `may_generate` must hold for the passport of every generating pair. It only saves time.
    """

    def __init__(self, group: FiniteGroup, may_generate: Callable[[Passport], bool]) -> None:
        self.group, self._may_generate = group, may_generate
        self._labels: dict[int, array[int]] = {}
        self._ascending: dict[int, dict[BranchType, dict[Passport, list[Pair]]]] = {}
        self._right = [group.products(range(group.order), g) for g in group.generators]
        self._tree: list[tuple[int, list[int]]] = []  # each element as an earlier one times a table
        for parent in range(group.order):
            for table in self._right:
                if table[parent] == len(self._tree) + 1:
                    self._tree.append((parent, table))
        self._left_inverse = [self._left(group.inverse(g)) for g in group.generators]
        self._inverse = [0]
        undo = {id(table): left for table, left in zip(self._right, self._left_inverse)}
        self._steps: list[tuple[list[int], ...]] = [()]
        for parent, table in self._tree:
            self._inverse.append(undo[id(table)][self._inverse[parent]])
            self._steps.append((*self._steps[parent], table))

    def product(self, left: int, right: int) -> int:
        for table in self._steps[right]:
            left = table[left]
        return left

    def triple(self, pair: Pair) -> tuple[int, int, int]:
        return *pair, self._inverse[self.product(*pair)]

    def passport(self, pair: Pair) -> Passport:
        return tuple(map(self.group.class_of.__getitem__, self.triple(pair)))

    def _left(self, element: int) -> list[int]:
        """x -> element * x."""
        images = [element]
        for parent, table in self._tree:
            images.append(table[images[parent]])
        return images

    def _conjugation(self, element: int) -> list[int]:
        """x -> element^-1 * x * element."""
        left, inverse = self._left(self._inverse[element]), self._inverse
        return [inverse[left[inverse[y]]] for y in left]

    @cached_property
    def _representatives(self) -> list[tuple[int, int]]:
        """For each class, an element of it and a leader, which has the same centraliser.

        The generators of one cyclic group share their leader, and so do their central multiples.
        """
        group, found = self.group, dict[int, tuple[int, int]]()
        centre = [c.representative for c in group.classes if c.size == 1]
        for position, conjugates in enumerate(group.classes):
            if position not in found:
                powers = group.powers(leader := conjugates.representative)
                for k in (k for k in range(len(powers)) if gcd(k, len(powers)) == 1):
                    for x in group.products(centre, powers[k]):
                        found.setdefault(group.class_of[x], (x, leader))
        return [found[position] for position in range(len(found))]

    @cached_property
    def _transporters(self) -> dict[int, int]:
        """For each x, a t such that t^-1 * x * t represents the class of x."""
        transporters = {representative: 0 for representative, _ in self._representatives}
        queue = list(transporters)
        for x in queue:
            for right, left in zip(self._right, self._left_inverse):
                if (y := left[right[x]]) not in transporters:
                    transporters[y] = left[transporters[x]]
                    queue.append(y)
        return transporters

    def _centraliser_orbits(self, element: int) -> array[int]:
        """For each x, the least of its conjugates under the centraliser of the element."""
        centraliser = [x for x, y in enumerate(self.group.conjugates(element)) if y == element]
        generators, reached = [], {0}
        if len(centraliser) == self.group.order:
            return array("i", [self.group.classes[k].representative for k in self.group.class_of])
        for x in reversed(centraliser):
            if x not in reached:
                generators.append(x)
                reached = self.group.closure(generators)
        moves, labels = list(map(self._conjugation, generators)), [-1] * self.group.order
        for start in range(self.group.order):
            if labels[start] < 0:
                labels[start], orbit = start, [start]
                for x in orbit:
                    for move in moves:
                        if labels[y := move[x]] < 0:
                            labels[y] = start
                            orbit.append(y)
        return array("i", labels)

    def _orbit_labels(self, position: int) -> array[int]:
        if (leader := self._representatives[position][1]) not in self._labels:
            self._labels[leader] = self._centraliser_orbits(leader)
        return self._labels[leader]

    def _normal_forms(self, position: int) -> list[Pair]:
        """One pair from each class of pairs whose first element lies in this conjugacy class."""
        first = self._representatives[position][0]
        return [(first, b) for b in sorted(set(self._orbit_labels(position)))]

    def normal_form(self, pair: Pair) -> Pair:
        position, t = self.group.class_of[pair[0]], self._transporters[pair[0]]
        second = self.product(self.product(self._inverse[t], pair[1]), t)
        return self._representatives[position][0], self._orbit_labels(position)[second]

    def _proper_subgroup(self, generators: Sequence[int]) -> set[int] | None:
        """The subgroup that some elements generate, or None if that is the whole group.

        No proper subgroup meets every conjugacy class (Jordan) or has more than half the
        elements (Lagrange).
        """
        group, elements = self.group, set()
        missing = set(range(len(group.classes)))
        for layer in generated(group, generators):
            elements |= layer
            for position in missing.intersection(map(group.class_of.__getitem__, layer)):
                missing.difference_update(group.power_maps[position])
            if not missing or 2 * len(elements) > group.order:
                return None
        return elements

    def generates(self, pair: Pair) -> bool:
        return self._proper_subgroup(pair) is None

    def first_generating(self, extra: Sequence[int] = ()) -> Pair | None:
        """A pair that generates the group together with `extra`, which must be central.

        None proves that there is no such pair.
        """
        for position in reversed(range(len(self.group.classes))):
            labels, excluded = self._orbit_labels(position), set[int]()
            for pair in self._normal_forms(position):
                if pair[1] not in excluded and self._may_generate(self.passport(pair)):
                    if (subgroup := self._proper_subgroup([*pair, *extra])) is None:
                        return pair
                    excluded.update(map(labels.__getitem__, subgroup))
        return None

    @cached_property
    def generating_pair(self) -> Pair | None:
        return self.first_generating()

    def _signature(self, pair: Pair) -> Iterator[tuple[int, int]]:
        for word in PROBES:
            element = 0
            for letter in word:
                element = self.product(element, pair[int(letter)])
            conjugates = self.group.classes[self.group.class_of[element]]
            yield conjugates.element_order, conjugates.size

    def _automorphism(self, source: Pair, target: Pair) -> list[int] | None:
        """The automorphism that takes a generating pair to another pair, if there is one.

        A bijection that respects every edge of the Cayley graph is a homomorphism.
        """
        edges = [(self._left(s), self._left(t)) for s, t in zip(source, target)]
        images, queue = [0] + [-1] * (self.group.order - 1), [0]
        for x in queue:
            for here, there in edges:
                if images[y := here[x]] < 0:
                    images[y] = there[images[x]]
                    queue.append(y)
                elif images[y] != there[images[x]]:
                    return None
        return images if images.count(0) == 1 else None

    @cached_property
    def automorphisms(self) -> list[Move]:
        """Generators of Out(G). An automorphism is fixed by its effect on one generating pair."""
        moves: list[Move] = []
        if (base := self.generating_pair) is not None:
            signature, reached = list(self._signature(base)), {base}
            kinds = [(c.element_order, c.size) for c in self.group.classes]
            firsts = (k for k, kind in enumerate(kinds) if kind == signature[0])
            for pair in (pair for k in firsts for pair in self._normal_forms(k)):
                alike = all(s == t for s, t in zip(self._signature(pair), signature))
                if alike and pair not in reached and (images := self._automorphism(base, pair)):
                    moves.append(partial(_image, images))
                    reached = set(self.orbit(base, moves))
        return moves

    @cached_property
    def outer(self) -> int:
        """The order of Out(G), which acts freely on the normal forms of generating pairs."""
        return len(self.orbit(self.generating_pair or (0, 0), self.automorphisms))

    def orbit(self, pair: Pair, moves: Iterable[Move]) -> list[Pair]:
        """The normal forms that the moves reach from one of them."""
        orbit, seen = [pair], {pair}
        for member in orbit:
            for move in moves:
                if (image := self.normal_form(move(member))) not in seen:
                    seen.add(image)
                    orbit.append(image)
        return orbit

    def passports(self, branch_type: BranchType) -> dict[Passport, list[Pair]]:
        """The normal forms of an ascending branch type that may generate, by their passports."""
        if (least := branch_type[0]) not in self._ascending:
            orders = [c.element_order for c in self.group.classes]
            found: dict[BranchType, dict[Passport, list[Pair]]] = defaultdict(dict)
            for position in (k for k, order in enumerate(orders) if order == least):
                for pair in self._normal_forms(position):
                    passport = self.passport(pair)
                    _, middle, largest = indices = tuple(map(orders.__getitem__, passport))
                    if least <= middle <= largest and self._may_generate(passport):
                        found[indices].setdefault(passport, []).append(pair)
            self._ascending[least] = dict(found)
        return self._ascending[least].get(branch_type, {})

    def classes(self, branch_type: BranchType) -> list[list[Pair]]:
        """The generating pairs of an ascending branch type, gathered into orbits of Aut(G) and
        of the permutations of 0, 1 and oo that keep the type.

        Exchanging two points is a braid move. For 0 and 1 it gives a conjugate of the pair
        (b, a), and for 1 and oo one of (a, c).
        """
        moves = list(self.automorphisms)
        if branch_type[0] == branch_type[1]:
            moves.append(lambda pair: (pair[1], pair[0]))
        if branch_type[1] == branch_type[2]:
            moves.append(lambda pair: (pair[0], self.triple(pair)[2]))
        classes, seen = [], set[Pair]()
        for pairs in self.passports(branch_type).values():
            for pair in pairs:
                if pair not in seen:
                    seen.update(orbit := self.orbit(pair, moves))
                    if self.generates(pair):
                        classes.append(sorted(orbit))
        return classes


def _image(automorphism: list[int], pair: Pair) -> Pair:
    return automorphism[pair[0]], automorphism[pair[1]]
