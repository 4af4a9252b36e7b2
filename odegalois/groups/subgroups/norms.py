"""A zero divisor in a split central simple algebra, from a norm equation.

Let E be a maximal subfield, s an automorphism of it of prime order r over the centre, and t an
element with t*u = s(u)*t on E. Then c = t^r is a norm from E to the field that s fixes, since the
algebra is split. If N(a)*c is an r-th power there, then a*t has a reducible polynomial over that
field. Such an a is sought among the products of elements of smooth norm, by linear algebra on
power residue symbols. Nothing here is a proof: the caller factors the polynomial.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, islice
from math import prod
from random import Random

from flint import fmpq_mat, fmpq_poly, fmpz, nmod_mat

from ...arithmetic.extensions import factor
from ...arithmetic.fields import NumberField, Scalar, coordinates
from ...arithmetic.linear import dot, left_kernel
from ...arithmetic.modular import Prime, small_primes
from .algebras import Algebra, at_matrix, in_basis, integer_kernel

SMOOTHNESS = (30, 100, 300, 1000, 3000)  # bounds on the prime factors of a norm, in turn
TRIALS = 40  # elements that are tried, for each unit of the bound
SPARE_SYMBOLS = 30  # more symbols than norms, so that a chance dependency is rare
SYMBOL_FLOOR = 10**6
SOLUTIONS = 4  # dependencies that are offered, for each bound


def splitting_candidates(
    algebra: Algebra, element: fmpq_mat, spanning: list[fmpq_mat], bounds: Sequence[int]
) -> Iterator[fmpq_mat]:
    """Elements that probably generate a ring with zero divisors.

    `element` generates a maximal subfield, and the small elements in `spanning` span that. All are
    given by their matrices, whose first rows are their coordinates.
    """
    field = NumberField(element.minpoly())
    powers = fmpq_mat([(element**k).tolist()[0] for k in range(field.degree)])

    def number(matrix: fmpq_mat) -> Scalar:
        row = in_basis(fmpq_mat(matrix.tolist()[:1]), powers)
        return field.from_coordinates(fmpq_poly(row.entries()))

    for f, _ in factor(field.from_components([field.modulus])):
        if f.degree() > 1 or -f[0] == field.generator:
            continue
        orbit = [field.generator, -f[0]]
        while (image := _substitute(orbit[-1], orbit[1])) != orbit[0]:
            orbit.append(image)
        moved = at_matrix(coordinates(orbit[1]), element)
        rows = [(b * element - moved * b).tolist()[0] for b in algebra.matrices]
        if fmpz(len(orbit)).is_prime() and (twists := integer_kernel(fmpq_mat(rows))):
            t, norm = algebra.right(twists[0]), _Norm(orbit)
            target = number(t ** len(orbit))
            for a in _cofactors(target, norm, list(map(number, spanning)), bounds):
                shift = at_matrix(coordinates(norm.generator), element)
                yield at_matrix(coordinates(a), element) * t + shift
            return


class _Norm:
    """The norm to the field that an automorphism fixes; `orbit` is that of the generator."""

    def __init__(self, orbit: list[Scalar]) -> None:
        self.orbit, self.field = orbit, orbit[0].field
        for shift in count():
            self.generator = self(self.field.generator + shift)
            powers = [self.generator**k for k in range(self.field.degree // len(orbit) + 1)]
            self._basis = fmpq_mat(list(map(self._vector, powers[:-1])))
            if self._basis.rank() == self._basis.nrows():
                break
        self.fixed = NumberField(self.below(powers[-1]) - fmpq_poly([0, 1]) ** (len(powers) - 1))

    def __call__(self, value: Scalar) -> Scalar:
        return prod(_substitute(value, image) for image in self.orbit)

    def _vector(self, value: Scalar) -> list[Scalar]:
        return [value.value[k] for k in range(self.field.degree)]

    def below(self, value: Scalar) -> fmpq_poly:
        """An element of the fixed field, as a polynomial in its generator."""
        return fmpq_poly(in_basis(fmpq_mat([self._vector(value)]), self._basis).entries())


def _substitute(value: Scalar, image: Scalar) -> Scalar:
    field = image.field
    return field.from_coordinates(value.value(image.value) % field.modulus)


def _cofactors(
    target: Scalar, norm: _Norm, spanning: list[Scalar], bounds: Sequence[int]
) -> Iterator[Scalar]:
    """Elements a for which N(a) * target looks like an r-th power at many primes."""
    field, r, random = target.field, len(norm.orbit), Random(0)
    primes = (q for q in small_primes(norm.fixed, SYMBOL_FLOOR) if q.p % r == 1)
    places: list[Prime] = []
    for bound in bounds:
        primorial, smooth = prod(q for q in range(bound + 1) if fmpz(q).is_prime()), {}
        for trial in range(TRIALS * bound):
            height = 1 + int((trial / 8) ** (1 / len(spanning)))
            a = dot(spanning, [random.randint(-height, height) for _ in spanning])
            size = field.modulus.resultant(a.value).numer()
            if size and pow(primorial, size.bit_length(), abs(size)) == 0:
                smooth[a] = norm.below(norm(a))
                if len(smooth) > bound // 3 + 2 * field.degree:
                    break
        places += islice(primes, max(len(smooth) + SPARE_SYMBOLS - len(places), 0))
        columns, values = [], [norm.below(target), *smooth.values()]
        for place in places:
            symbols = [
                pow(int(place.reduce(value)(place.root)), (place.p - 1) // r, place.p)
                for value in values
            ]
            root = max(symbols)
            logarithms = {pow(root, k, place.p): k for k in reversed(range(r))}
            columns.append([logarithms.get(s, 0) * all(symbols) for s in symbols])
        relations = left_kernel(nmod_mat(columns, r).transpose()).tolist()
        for first, *exponents in islice((row for row in relations if row[0]), SOLUTIONS):
            yield prod((a ** int(k / first) for a, k in zip(smooth, exponents)), start=field(1))
