"""Invariants and semi-invariants of a construction.

By the Galois correspondence, the group scales a vector c of W by the character of a
hyperexponential function h exactly when F*c / h is a vector of rational functions. The local
exponents bound its denominator and degree (van Hoeij and Weil 1997), so the tail of its series
gives linear conditions on c.

Upper bounds: the rank of those conditions can only drop modulo a prime, so the kernel modulo one
prime bounds the dimension. Lower bounds: a vector lifted from primes is substituted into the
system exactly. An answer is returned when the two meet.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice

from flint import nmod_mat

from ..arithmetic.fields import Polynomial, Scalar
from ..arithmetic.lifting import MAX_PRIMES, lift
from ..arithmetic.linear import coefficient_rows, left_kernel
from ..arithmetic.modular import BadPrime, Prime, word_primes
from ..errors import Undecided
from ..local.characters import Character, support
from .constructions import Construction, signature, signature_length
from .series import Expansion

MAX_DEGREE = 50_000  # of a numerator; beyond it one series takes seconds and lifting hours
SPARE_CONDITIONS = 4  # beyond one for each unknown


@dataclass(frozen=True)
class SemiInvariant:
    """The solution function * numerators of a construction's system."""

    function: Character
    numerators: list[Polynomial]


@dataclass(frozen=True)
class _Ansatz:
    """Every semi-invariant is `function` times polynomials of at most this degree."""

    function: Character
    degree: int


def _ansatz(construction: Construction, character: Character, first_only: bool) -> _Ansatz | None:
    """The shape of the coordinates of a semi-invariant, or None if they must vanish.

    Near a place, F*c is a combination of formal solutions whose generalised exponents are
    congruent to the character's. Those have its signature, and taking means over Q keeps the
    integer by which the exponents differ.
    """
    singularities = construction.equation.singularities
    known = {local.place for local in singularities}
    if not all(
        character[place].is_integer() for place in support([character]) if place not in known
    ):
        return None
    exponents, degree = [], 0
    for local in singularities:
        exponent, length = character[local.place], signature_length(local)
        bound = construction.weights(local, first_only).get(
            signature(local, exponent.means(length))
        )
        if bound is None or len(exponent.terms) > length:
            return None
        exponents.append(exponent.shift((bound - exponent.mean).ceil()))
        degree -= exponents[-1].mean * local.place.degree
    if degree < 0:
        return None
    if degree > MAX_DEGREE:
        raise Undecided(
            f"the local exponents are so far apart that an invariant could have degree above "
            f"{MAX_DEGREE:,}; a gauge change that brings them closer keeps the group"
        )
    return _Ansatz(Character(character.field, exponents), int(degree.floor()))


class _Conditions:
    """The linear conditions modulo one prime, and the vectors that satisfy those imposed so far."""

    def __init__(
        self, construction: Construction, ansatz: _Ansatz, prime: Prime, first_only: bool
    ) -> None:
        self.construction, self.first_only, self.start = construction, first_only, ansatz.degree + 1
        length = self.start + construction.dimension + SPARE_CONDITIONS
        self.expansion = Expansion(construction.equation.operator, prime, length)
        self.factor = self.expansion.hyperexponential(-ansatz.function.rate)
        self.kernel = left_kernel(self._tails())

    def _tails(self) -> nmod_mat:
        row = self.construction.row(self.expansion, self.first_only, self.factor)
        return nmod_mat(coefficient_rows(row, self.start, self.expansion.length), self.expansion.p)

    def tighten(self, goal: int) -> None:
        """Impose random rows until the dimension reaches the goal or stops falling."""
        while (before := self.kernel.nrows()) > goal:
            self.kernel = left_kernel(self.kernel * self._tails()) * self.kernel
            if self.kernel.nrows() == before:
                return

    def numerators(self) -> list[list[int]]:
        """For each vector of the kernel, the coefficients in x of all its coordinates."""
        expansion, rows = self.expansion, []
        for vector in self.kernel.tolist():
            series = self.construction.apply(expansion, [int(c) for c in vector])
            polynomials = [expansion.unshift(f.mul_low(self.factor, self.start)) for f in series]
            rows.append([c for row in coefficient_rows(polynomials, 0, self.start) for c in row])
        return rows


def _conditions(construction: Construction, ansatz: _Ansatz, first_only: bool) -> _Conditions:
    for prime in islice(word_primes(construction.equation.field), MAX_PRIMES):
        try:
            return _Conditions(construction, ansatz, prime, first_only)
        except BadPrime:
            continue
    raise Undecided(f"the operator has bad reduction at each of {MAX_PRIMES} primes")


def dimension_bound(construction: Construction, character: Character, goal: int = 0) -> int:
    """A proved upper bound for the dimension of the semi-invariants with this character.

    Work stops once the bound is at most `goal`.
    """
    first = _ansatz(construction, character, True) if goal == 0 else None
    if first and _conditions(construction, first, True).kernel.nrows() == 0:
        return 0
    ansatz = _ansatz(construction, character, False)
    if ansatz is None:
        return 0
    conditions = _conditions(construction, ansatz, False)
    conditions.tighten(goal)
    return conditions.kernel.nrows()


def semi_invariants(construction: Construction, character: Character) -> list[SemiInvariant]:
    """A basis over Qbar of the semi-invariants with this character; it is defined over K."""
    ansatz = _ansatz(construction, character, False)
    if ansatz is None:
        return []
    field, size, length = construction.equation.field, construction.dimension, ansatz.degree + 1

    def image(prime: Prime) -> tuple[tuple[int, list[int]], list[int]]:
        conditions = _Conditions(construction, ansatz, prime, False)
        conditions.tighten(0)
        if conditions.kernel.nrows() == 0:
            return (0, []), []
        rows = [
            list(map(int, r)) for r in nmod_mat(conditions.numerators(), prime.p).rref()[0].tolist()
        ]
        pivots = [next((k for k, c in enumerate(row) if c), None) for row in rows]
        if None in pivots:
            raise BadPrime
        return (len(rows), [k for k in pivots if k is not None]), [c for row in rows for c in row]

    def accept(shape: tuple[int, list[int]], values: list[Scalar]) -> list[SemiInvariant] | None:
        entries = [field.polynomial(values[k : k + length]) for k in range(0, len(values), length)]
        vectors = [entries[k : k + size] for k in range(0, len(entries), size)]
        if all(construction.system.is_solution(v, ansatz.function.rate) for v in vectors):
            return [SemiInvariant(ansatz.function, vector) for vector in vectors]
        return None

    return lift(field, image, accept)
