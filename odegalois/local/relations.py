"""The Galois group of several hyperexponential functions, from their multiplicative relations."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, fmpq_mat, fmpz_mat

from ..arithmetic.fields import components
from ..groups.diagonal import DiagonalGroup
from .characters import Character, support


def diagonal_group(*characters: Character) -> DiagonalGroup:
    """The image of the Galois group under these characters (the Kolchin-Ostrowski theorem).

    It is cut out by the integer vectors m for which sum(m_i * characters_i) is trivial: every
    exponent of that sum must be an integer. So its rational coordinate must be integral, and
    all its other coordinates over Q must vanish.
    """
    vanishing: list[list[fmpq]] = []
    integral: list[list[fmpq]] = []
    for place in support(characters):
        exponents = [character[place] for character in characters]
        for k in range(max(len(e.terms) for e in exponents)):
            for i, parts in enumerate(zip(*(components(e[k]) for e in exponents))):
                for j in range(max(part.degree() for part in parts) + 1):
                    (integral if k == i == j == 0 else vanishing).append([p[j] for p in parts])
    size = len(characters)
    return DiagonalGroup(size, _solution_lattice(size, vanishing, integral))


def _solution_lattice(
    size: int, vanishing: Sequence[Sequence[fmpq]], integral: Sequence[Sequence[fmpq]]
) -> list[list[int]]:
    """A basis of the integer vectors on which some forms vanish and others are integral."""
    echelon, rank = fmpq_mat(len(vanishing), size, [c for form in vanishing for c in form]).rref()
    forms = [*echelon.tolist()[:rank], *integral]
    values, denominator = fmpq_mat(len(forms), size, [c for f in forms for c in f]).numer_denom()
    width = len(forms)
    rows = [
        [values[j, i] for j in range(width)] + [int(i == j) for j in range(size)]
        for i in range(size)
    ]
    rows += [[denominator * (i == j) for j in range(width + size)] for i in range(rank, width)]
    hermite = fmpz_mat(rows).hnf().tolist()
    return [[int(c) for c in row[width:]] for row in hermite if any(row) and not any(row[:width])]
