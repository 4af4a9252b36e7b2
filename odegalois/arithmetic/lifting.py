"""Guessing a vector over a number field from its images modulo primes.

Nothing here is a proof. The caller's `accept` checks each guess exactly.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import islice
from typing import Any, TypeVar

from flint import fmpq_poly, fmpz, fmpz_mat

from ..errors import Undecided
from .fields import NumberField, Scalar
from .modular import BadPrime, Prime, word_primes

MAX_PRIMES = 4000  # about 37,000 digits in a numerator or denominator
MARGIN_BITS = 24  # a random residue passes for a small number once in 2^24 times

Result = TypeVar("Result")


def lift(
    field: NumberField,
    image: Callable[[Prime], tuple[Any, Sequence[int]]],
    accept: Callable[[Any, list[Scalar]], Result | None],
) -> Result:
    """The first reconstruction from `image` that `accept` turns into a result.

    `image` returns a shape and the residues. An unlucky prime must give a larger shape than
    the true one; only the primes with the least shape so far are combined.
    """
    least, residues, due = None, _Residues(field), 1
    for prime in islice(word_primes(field), MAX_PRIMES):
        try:
            shape, values = image(prime)
        except BadPrime:
            continue
        if least is None or shape < least:
            least, residues, due = shape, _Residues(field), 1
        if shape != least:
            continue
        residues.include(prime, values)
        if residues.primes >= due:
            due += 1 + due // 3
            guess = residues.reconstruct()
            if guess is not None and (result := accept(shape, guess)) is not None:
                return result
    raise Undecided(f"an exact witness has coefficients too large for {MAX_PRIMES} primes")


class _Residues:
    """A vector modulo the ideal (modulus, z - root), a product of primes of degree one.

    The vector is stored times m'(z), for m the minimal polynomial of z. That takes algebraic
    integers into Z[z], so the index of Z[z] does not inflate the denominators.
    """

    def __init__(self, field: NumberField) -> None:
        self.field = field
        self.different = field.modulus.derivative()
        self.primes, self.modulus = 0, fmpz(1)
        self.root_and_values: list[fmpz] = []

    def include(self, prime: Prime, values: Sequence[int]) -> None:
        p, modulus = prime.p, self.modulus
        scale = int(prime.reduce(self.different)(prime.root))
        new = [prime.root, *(v * scale for v in values)]
        old = self.root_and_values or [fmpz()] * len(new)
        inverse = pow(int(modulus % p), -1, p)
        self.root_and_values = [a + modulus * ((b - a % p) * inverse % p) for a, b in zip(old, new)]
        self.primes, self.modulus = self.primes + 1, modulus * p

    def reconstruct(self) -> list[Scalar] | None:
        """Small fractions with these residues, by LLL for denominators and Babai's rounding."""
        root, *values = self.root_and_values
        if not values:
            return []
        d, modulus = self.field.degree, self.modulus
        rows = [[modulus] + [0] * (d - 1)]
        rows += [[-pow(root, i, modulus)] + [int(i == j) for j in range(1, d)] for i in range(1, d)]
        ideal = fmpz_mat(rows).lll()
        dual = [(c * modulus).numer() for c in ideal.inv().tolist()[0]]
        half, room = modulus // 2, d * modulus.bit_length() - MARGIN_BITS

        def remainder(value: fmpz) -> list[fmpz]:
            return [(value * c + half) % modulus - half for c in dual]

        def is_small(vector: list[fmpz]) -> bool:
            return sum(c.bit_length() for c in vector) < room

        denominator, fractions = fmpz(1), []
        for value in values:
            if not is_small(vector := remainder(value * denominator)):
                extra = _denominator(ideal, value * denominator % modulus, modulus)
                if extra is None:
                    return None
                denominator *= extra
                vector = remainder(value * denominator)
            fractions.append((vector, denominator * modulus))
        numerators = (fmpz_mat([vector for vector, _ in fractions]) * ideal).tolist()
        unscale = 1 / self.field.from_coordinates(self.different)
        return [
            self.field.from_coordinates(fmpq_poly(numerator, q)) * unscale
            for numerator, (_, q) in zip(numerators, fractions)
        ]


def _denominator(ideal: fmpz_mat, value: fmpz, modulus: fmpz) -> fmpz | None:
    """A small q with q*value congruent to a small element of Z[z], if there is one."""
    rows = [[*row, fmpz()] for row in ideal.tolist()]
    rows.append([value] + [fmpz()] * (ideal.nrows() - 1) + [fmpz(1)])
    shortest = fmpz_mat(rows).lll().tolist()[0]
    size = len(shortest) * max(c.bit_length() for c in shortest)
    return abs(shortest[-1]) if shortest[-1] and size < modulus.bit_length() - MARGIN_BITS else None
