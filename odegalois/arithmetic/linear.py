"""Linear algebra over K, K(x) and F_p."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from flint import nmod_mat, nmod_poly

from .divisibility import gcd, primitive_part
from .fields import Polynomial, field_of

Matrix = list[list[Any]]


def echelon_form(rows: Iterable[Sequence[Any]]) -> Matrix:
    """The non-zero rows of the reduced row echelon form, for a small matrix over K or K(x)."""
    basis: dict[int, list[Any]] = {}
    for given in rows:
        row = list(given)
        for column, other in basis.items():
            row = _eliminate(row, other, column)
        pivot = next((k for k, entry in enumerate(row) if entry), None)
        if pivot is not None:
            unit = row[pivot] ** -1
            row = [entry * unit for entry in row]
            basis = {column: _eliminate(other, row, pivot) for column, other in basis.items()}
            basis[pivot] = row
    return [basis[column] for column in sorted(basis)]


def _eliminate(row: list[Any], other: list[Any], column: int) -> list[Any]:
    return [a - b * row[column] for a, b in zip(row, other)] if row[column] else row


def rank(rows: Iterable[Sequence[Any]]) -> int:
    return len(echelon_form(rows))


def dot(left: Sequence[Any], right: Sequence[Any]) -> Any:
    first, *others = (a * b for a, b in zip(left, right))
    return sum(others, first)


def matrix_product(left: Matrix, right: Matrix) -> Matrix:
    columns = list(zip(*right))
    return [[dot(row, column) for column in columns] for row in left]


def first_relation(vectors: Iterable[Sequence[Polynomial]]) -> list[Polynomial]:
    """Coprime c_0, ..., c_k with sum(c_i * v_i) = 0, for the least k at which there are such.

    This is Gaussian elimination in K[x], with each row kept primitive.
    """
    reduced: list[tuple[int, list[Polynomial]]] = []
    for k, vector in enumerate(vectors):
        size, field = len(vector), field_of(vector[0])
        row = [*vector, *(field.polynomial([int(i == k)]) for i in range(size + 1))]
        for pivot, other in reduced:
            if row[pivot]:
                common = gcd(row[pivot], other[pivot])
                a, b = other[pivot] // common, row[pivot] // common
                row = primitive_part([u * a - v * b for u, v in zip(row, other)])
        degrees = [(entry.degree(), i) for i, entry in enumerate(row[:size]) if entry]
        if not degrees:
            return row[size : size + k + 1]
        reduced.append((min(degrees)[1], row))
    raise ValueError("the vectors are independent")


def coefficient_rows(series: Sequence[nmod_poly], start: int, stop: int) -> list[list[Any]]:
    """For each series, its coefficients from `start` up to but excluding `stop`."""
    rows: list[list[Any]] = [f.truncate(stop).right_shift(start).coeffs() for f in series]
    return [row + [0] * (stop - start - len(row)) for row in rows]


def left_kernel(matrix: nmod_mat) -> nmod_mat:
    """A matrix whose rows are a basis of the v with v * matrix = 0."""
    columns, nullity = matrix.transpose().nullspace()
    size = matrix.nrows()
    entries = [columns[i, j] for j in range(nullity) for i in range(size)]
    return nmod_mat(nullity, size, entries, matrix.modulus())
