"""Matrices and subspaces over GF(p^k).

An entry is stored as its k coordinates over GF(p), side by side, so all the arithmetic is that of
`primefield`. Vectors are rows, and matrices act on the right.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, cached_property
from random import Random
from typing import Any, TypeAlias

import numpy as np
from flint import fmpz, fq_default_ctx, fq_default_poly_ctx

from ...arithmetic.printing import scalar_text
from ...errors import InputError, Undecided
from .primefield import Array, PrimeMatrix

MAX_PRIME = 2**17  # keeps the sums in a floating-point product exact
MAX_DEGREE = 36  # elimination slows down with the cube of the degree

Element: TypeAlias = Any  # fq_default
Polynomial: TypeAlias = Any  # fq_default_poly


def check_prime(p: int) -> None:
    if isinstance(p, bool) or not isinstance(p, int):
        raise InputError(f"the characteristic must be a prime number, not {p!r}")
    if p.bit_length() > 64:
        raise InputError("the characteristic must be a prime number below 2^64")
    if p < 2 or not fmpz(p).is_prime():
        raise InputError(f"the characteristic must be a prime number, and {scalar_text(p)} is not")


class FiniteField:
    """GF(p^degree), with the basis 1, z, z^2, ... Make it with `finite_field`."""

    def __init__(self, p: int, degree: int) -> None:
        check_prime(p)
        if p >= MAX_PRIME or not 1 <= degree <= MAX_DEGREE:
            raise Undecided(
                f"GF({p}^{degree}) is needed; the limits are {MAX_PRIME} for the prime and "
                f"{MAX_DEGREE} for the degree"
            )
        self.p, self.degree, self.size = p, degree, p**degree
        context: Any = fq_default_ctx(p, degree, fq_type="FQ_NMOD")
        self.element = context
        self.polynomial: Any = fq_default_poly_ctx(context)
        self.basis = [self.element([0] * k + [1]) for k in range(degree)]
        self._kind = np.uint8 if p == 2 else np.int64
        self._multipliers: dict[tuple[int, ...], Array] = {}

    def coordinates(self, value: Element) -> tuple[int, ...]:
        return tuple(map(int, (self.basis[0] * value).to_list()))

    def random(self, random: Random) -> Element:
        return self.element([random.randrange(self.p) for _ in range(self.degree)])

    def multiplier(self, value: Element) -> Array:
        """The matrix over GF(p) of the multiplication by an element."""
        if (key := self.coordinates(value)) not in self._multipliers:
            rows = [self.coordinates(b * value) for b in self.basis]
            self._multipliers[key] = np.array(rows, self._kind)
        return self._multipliers[key]

    def transform(self, coordinates: Array, matrix: Array) -> Array:
        """Apply a small matrix over GF(p) along the last axis."""
        if self.p > 2:
            return coordinates @ matrix % self.p
        result = np.zeros((*coordinates.shape[:-1], matrix.shape[1]), np.uint8)
        for i, j in zip(*matrix.nonzero()):
            result[..., j] ^= coordinates[..., i]
        return result

    def from_coordinates(self, coordinates: Array) -> Matrix:
        """The matrix with this array of shape (rows, columns, degree)."""
        nrows, ncols, _ = coordinates.shape
        return Matrix(self, PrimeMatrix.of(self.p, coordinates.reshape(nrows, ncols * self.degree)))

    def from_integers(self, entries: Array) -> Matrix:
        """A matrix with entries in the prime field."""
        coordinates = np.zeros((*np.shape(entries), self.degree), self._kind)
        coordinates[..., 0] = np.asarray(entries) % self.p
        return self.from_coordinates(coordinates)

    def matrix(self, rows: Sequence[Sequence[Element]]) -> Matrix:
        coordinates = [[self.coordinates(c) for c in row] for row in rows]
        return self.from_coordinates(np.array(coordinates, self._kind))

    def identity(self, size: int) -> Matrix:
        return self.permutation(range(size))

    def permutation(self, images: Sequence[int]) -> Matrix:
        coordinates = np.zeros((len(images), len(images), self.degree), self._kind)
        coordinates[np.arange(len(images)), np.array(images, np.intp), 0] = 1
        return self.from_coordinates(coordinates)

    def random_vector(self, size: int, random: Random) -> Matrix:
        entries = random.choices(range(self.p), k=size * self.degree)
        return self.from_coordinates(np.array(entries, self._kind).reshape(1, size, self.degree))

    def embedding(self, larger: FiniteField) -> Array:
        """The matrix over GF(p) of an inclusion in another field."""
        modulus = larger.polynomial([int(c) for c in self.element.modulus().coeffs()])
        root = min((root for root, _ in modulus.roots()), key=larger.coordinates)
        powers = [larger.basis[0], *(root**k for k in range(1, self.degree))]
        return np.array([larger.coordinates(power) for power in powers], self._kind)


@cache
def finite_field(p: int, degree: int = 1) -> FiniteField:
    return FiniteField(p, degree)


class Matrix:
    """A matrix over a finite field; `flat` holds the coordinates of its rows."""

    def __init__(self, field: FiniteField, flat: PrimeMatrix) -> None:
        self.field, self.flat = field, flat
        self.nrows, self.ncols = flat.nrows, flat.ncols // field.degree

    def coordinates(self) -> Array:
        return self.flat.entries().reshape(self.nrows, self.ncols, self.field.degree)

    def tolist(self) -> list[list[Element]]:
        return [list(map(self.field.element, row)) for row in self.coordinates().tolist()]

    def _with(self, flat: PrimeMatrix) -> Matrix:
        return Matrix(self.field, flat)

    def _transformed(self, matrix: Array) -> PrimeMatrix:
        """Apply one linear map over GF(p) to every entry."""

        def apply(entries: Array) -> Array:
            image = self.field.transform(entries.reshape(-1, self.field.degree), matrix)
            return image.reshape(len(entries), self.ncols * matrix.shape[1])

        return self.flat.mapped(apply)

    @cached_property
    def restriction(self) -> PrimeMatrix:
        """The same linear map over GF(p): each row is followed by its multiples by z, z^2, ..."""
        if self.field.degree == 1:
            return self.flat
        multiples = self.flat.stack([(self * b).flat for b in self.field.basis[1:]])
        return multiples.rows(np.arange(multiples.nrows).reshape(self.field.degree, -1).T.ravel())

    def __bool__(self) -> bool:
        return bool(self.flat.data.any())

    def __add__(self, other: Matrix) -> Matrix:
        return self._with(self.flat + other.flat)

    def __sub__(self, other: Matrix) -> Matrix:
        return self._with(self.flat - other.flat)

    def __mul__(self, scalar: Element) -> Matrix:
        return self if scalar == 1 else self._with(self._transformed(self.field.multiplier(scalar)))

    def __matmul__(self, other: Any) -> Matrix:
        if not isinstance(other, Matrix):
            return NotImplemented
        return self._with(self.flat @ other.restriction)

    def over(self, larger: FiniteField) -> Matrix:
        if larger is self.field:
            return self
        return Matrix(larger, self._transformed(self.field.embedding(larger)))

    def rows(self, positions: Array) -> Matrix:
        return self._with(self.flat.rows(positions))

    def reshaped(self, nrows: int, ncols: int) -> Matrix:
        return self.field.from_coordinates(
            self.coordinates().reshape(nrows, ncols, self.field.degree)
        )

    def transpose(self) -> Matrix:
        return self.field.from_coordinates(self.coordinates().transpose(1, 0, 2))

    def tensor(self, other: Matrix) -> Matrix:
        """The Kronecker product."""
        own, field = self.coordinates(), self.field
        first, *others = (
            self._with(PrimeMatrix.of(field.p, np.kron(own[..., k], right) % field.p))
            for k, right in enumerate((other * b).flat.entries() for b in field.basis)
        )
        return sum(others, first)

    def trace(self) -> tuple[int, ...]:
        """The coordinates of the trace."""
        return tuple(int(c) % self.field.p for c in self.coordinates().trace(dtype=np.int64))

    def rank(self) -> int:
        return self.restriction.echelon()[0].nrows // self.field.degree

    def kernel(self) -> Matrix:
        """A basis of the v with v @ self = 0."""
        field, width = self.field, self.flat.ncols
        echelon, pivots = beside([self, field.identity(self.nrows)]).restriction.echelon()
        relations = echelon.rows(np.flatnonzero(pivots >= width)[:: field.degree])
        return self._with(relations.columns(np.arange(width, relations.ncols)))

    def expressing(self, vectors: Matrix) -> Matrix:
        """The coefficients that give some vectors in the rows of this invertible matrix."""
        echelon, _ = beside([self, self.field.identity(self.nrows)]).restriction.echelon()
        return self._with(vectors.flat @ echelon.columns(np.arange(echelon.nrows, echelon.ncols)))

    def evaluate(self, polynomial: Polynomial) -> Matrix:
        """A polynomial of positive degree in a square matrix, by Horner's rule."""
        constant, *middle, leading = polynomial.coeffs()
        one, value = self.field.identity(self.nrows), self * leading
        for c in reversed(middle):
            value = (value + one * c if c != 0 else value) @ self
        return value + one * constant


def stack(matrices: Sequence[Matrix]) -> Matrix:
    first, *others = matrices
    return Matrix(first.field, first.flat.stack([other.flat for other in others]))


def beside(matrices: Sequence[Matrix]) -> Matrix:
    return matrices[0].field.from_coordinates(np.hstack([m.coordinates() for m in matrices]))


class Subspace:
    """A growing subspace, in reduced echelon form; only the columns without a pivot are stored.

    It is kept as a subspace over GF(p). Since multiplication by z preserves it, its pivots there
    come in whole entries, and every k-th row belongs to its echelon form over GF(p^k).
    """

    def __init__(self, field: FiniteField, ambient: int) -> None:
        self.field, self.ambient, self.dimension = field, ambient, 0
        self._pivots, self._free = np.arange(0), np.arange(ambient * field.degree)
        self._rest = PrimeMatrix.of(field.p, np.zeros((0, len(self._free)), np.uint8))

    @classmethod
    def spanned(cls, vectors: Matrix) -> Subspace:
        space = cls(vectors.field, vectors.ncols)
        space.add(vectors)
        return space

    def coordinates(self, vectors: Matrix) -> Matrix:
        """The coefficients in `basis` of vectors that lie in the subspace."""
        return Matrix(self.field, vectors.flat.columns(self._pivots))

    def quotient(self, vectors: Matrix) -> Matrix:
        """The images in the quotient space, whose basis is given by the columns without a pivot."""
        if not self.dimension:
            return vectors
        flat = vectors.flat.columns(self._free) - self.coordinates(vectors).flat @ self._rest
        return Matrix(self.field, flat)

    @property
    def free_columns(self) -> Array:
        return self._free[:: self.field.degree] // self.field.degree

    def add(self, vectors: Matrix) -> Matrix:
        """Include some vectors, and return the rows by which the basis grows."""
        echelon, pivots = self.quotient(vectors).restriction.echelon()
        start = self._rest.nrows
        if len(pivots):
            kept = np.delete(np.arange(len(self._free)), pivots)
            rest = echelon.columns(kept)
            self._rest = (self._rest.columns(kept) - self._rest.columns(pivots) @ rest).stack(
                [rest]
            )
            self._pivots, self._free = np.append(self._pivots, self._free[pivots]), self._free[kept]
            self.dimension = len(self._pivots) // self.field.degree
        return self._rows_from(start)

    def basis(self) -> Matrix:
        return self._rows_from(0)

    def _rows_from(self, start: int) -> Matrix:
        width, chosen = self.ambient * self.field.degree, slice(start, None, self.field.degree)
        pivots, sources = iter(self._pivots[chosen]), np.full(width, len(self._free))
        sources[self._free] = np.arange(len(self._free))

        def spread(entries: Array) -> Array:
            rows = np.hstack([entries, np.zeros((len(entries), 1), entries.dtype)]).take(sources, 1)
            for row, pivot in zip(rows, pivots):
                row[pivot] = 1
            return rows

        return Matrix(self.field, self._rest.rows(chosen).mapped(spread, width))
