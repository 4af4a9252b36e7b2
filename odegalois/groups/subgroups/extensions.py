"""The cyclic extensions of a finite matrix group: the groups <H, t> with H normal of prime index.

The element t induces an automorphism of H that keeps its character, and t^r lies in H. By
Clifford's theorem t may be taken to permute the irreducible blocks of H. It is then fixed, up to
conjugacy, by the automorphism, by t^r, and by one r-th root on each block that it does not move.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from itertools import product

import numpy as np
from flint import fmpz, nmod_poly

from ...errors import Undecided
from .reduced import Array, ReducedSubgroup, check_order, inverse, keys
from .spectra import Spectra

SAMPLE = 12  # elements of the coset H*t whose traces are tested before all the others


def cyclic_extensions(
    subgroup: ReducedSubgroup, spectra: Spectra, bound: int
) -> Iterator[tuple[Array, Array]]:
    """Generators and elements of groups, among which is a conjugate of every cyclic extension
    that has traces in K. The order of such a one divides `bound`."""
    p, elements = subgroup.p, subgroup.elements
    primes = [int(q) for q, _ in fmpz(bound // subgroup.group.order).factor()]
    for prime, automorphism in _outer_classes(subgroup, primes):
        seen: set[bytes] = set()
        for t in _extending_matrices(subgroup, spectra, automorphism, prime):
            if keys(t)[0] not in seen:
                check_order(prime * len(elements))
                cosets = [elements]
                while len(cosets) < prime:
                    cosets.append(cosets[-1] @ t % p)
                if keys(t)[0] not in keys(elements):
                    seen.update(keys(np.concatenate(cosets[1:])))
                    yield np.concatenate([t[None], subgroup.generators]), np.concatenate(cosets)


def _images(subgroup: ReducedSubgroup, matrices: Array, matrix: Array) -> Array:
    p = subgroup.p
    return (inverse(matrix, p) @ matrices % p) @ matrix % p


def _outer_classes(subgroup: ReducedSubgroup, primes: list[int]) -> Iterator[tuple[int, Array]]:
    """A prime r, and a matrix that induces an outer automorphism of order 1 or r; one for each
    conjugacy class of the groups that these generate."""
    p, one = subgroup.p, subgroup.elements[0]

    def label(matrix: Array) -> tuple[int, ...]:
        """The least images of the generators, over all inner automorphisms."""
        least, inner = [], np.arange(subgroup.group.order)
        for x in subgroup.positions(_images(subgroup, subgroup.generators, matrix)):
            images = subgroup.conjugates(x)[inner]
            least.append(int(images.min()))
            inner = inner[images == least[-1]]
        return tuple(least)

    yield from ((prime, one) for prime in primes)
    if not primes:
        return
    outer = {label(matrix): matrix for matrix in subgroup.conjugators(subgroup.generators)}
    trivial = label(one)
    seen, pairs = {trivial}, [(inverse(matrix, p), matrix) for matrix in outer.values()]
    for name, matrix in outer.items():
        if name not in seen:
            powers = [matrix]
            while len(powers) <= max(primes) and label(powers[-1]) != trivial:
                powers.append(powers[-1] @ matrix % p)
            if len(powers) in primes:
                seen.update(
                    label((a @ power % p) @ b % p) for power in powers[:-1] for a, b in pairs
                )
                yield len(powers), matrix


def _permuting_blocks(subgroup: ReducedSubgroup, matrix: Array) -> tuple[Array, list[int]]:
    """A matrix with the same effect that permutes the blocks, and its permutation.

    It takes the k-th copy of one irreducible module to the k-th copy of another. Each block of a
    conjugating matrix is an intertwiner, and is invertible if it is not zero (Schur).
    """
    moved = subgroup.block_traces(_images(subgroup, subgroup.representatives, matrix))
    result, targets = np.zeros_like(matrix), []
    for rows, character in zip(subgroup.blocks, subgroup.characters):
        targets.append(next(k for k, c in enumerate(moved) if c == character and k not in targets))
        columns = subgroup.blocks[targets[-1]]
        result[rows, columns] = matrix[rows, columns]
        if not result[rows].any():
            raise Undecided(f"an intertwiner degenerates modulo {subgroup.p}")
    return result, targets


def _powers_in_subgroup(
    subgroup: ReducedSubgroup, matrix: Array, power: Array, prime: int
) -> Array:
    """The candidates for t^r: they act as `power` does, and t fixes them.

    Replacing t by t*z, for z central in H, multiplies t^r by the norm of z; one of each is kept.
    """
    p, group = subgroup.p, subgroup.group
    images = subgroup.positions(_images(subgroup, subgroup.generators, power))
    inner = np.all([subgroup.conjugates(g) == x for g, x in zip(group.generators, images)], axis=0)
    candidates = subgroup.elements[inner]
    candidates = candidates[(candidates @ matrix % p == matrix @ candidates % p).all(axis=(1, 2))]
    centre = norms = subgroup.representatives[[c.size == 1 for c in group.classes]]
    for _ in range(prime - 1):
        norms = _images(subgroup, norms, matrix) @ centre % p
    seen: set[bytes] = set()
    for key, candidate in zip(keys(candidates), candidates):
        if key not in seen:
            seen.update(keys(candidate @ norms % p))
            yield candidate


def _extending_matrices(
    subgroup: ReducedSubgroup, spectra: Spectra, automorphism: Array, prime: int
) -> Iterator[Array]:
    """The t for one automorphism, without those that are seen to give traces outside K."""
    p, blocks = subgroup.p, subgroup.blocks
    matrix, targets = _permuting_blocks(subgroup, automorphism)
    power = reduce(lambda a, b: a @ b % p, [matrix] * prime)
    diagonals = np.einsum("hij,ji->hi", subgroup.elements, matrix) % p
    for element in _powers_in_subgroup(subgroup, matrix, power, prime):
        ratios = np.diagonal(element @ inverse(power, p)) % p
        choices, reached = [], set()
        for k, block in enumerate(blocks):
            ratio = int(ratios[block.start])
            if targets[k] == k:
                roots = nmod_poly([-ratio] + [0] * (prime - 1) + [1], p).roots()
                choices.append(sorted(int(root) for root, _ in roots))
            else:
                choices.append([1 if k in reached else ratio])
            while k not in reached:
                reached.add(k)
                k = targets[k]
        scalars = np.array(list(product(*choices)), np.int64).reshape(-1, len(blocks))
        scalars = scalars.repeat([block.stop - block.start for block in blocks], axis=1)
        for rows in (diagonals[:: len(diagonals) // SAMPLE + 1], diagonals):
            scalars = scalars[spectra.are_traces(scalars @ rows.T % p).all(axis=1)]
        yield from matrix * scalars[:, None, :] % p
