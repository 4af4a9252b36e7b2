"""Dense matrices over GF(p), on NumPy. Over GF(2) they hold 64 entries in a word."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Self, TypeAlias

import numpy as np

Array: TypeAlias = Any  # numpy.ndarray

UNPACKED = 2**22  # entries that are unpacked at one time
CACHED_WORDS = 2**16  # words in a block of a product, so that it stays in the processor's cache
FEW_ROWS = 12  # up to this many, adding rows one by one beats building tables of their sums
LEAF_ROWS = 48  # up to this many, elimination goes pivot by pivot


class PrimeMatrix(ABC):
    """A matrix over GF(p), which is never altered. `data` has one line for each row."""

    def __init__(self, p: int, data: Array, ncols: int) -> None:
        self.p, self.data, self.nrows, self.ncols = p, data, len(data), ncols

    @staticmethod
    def of(p: int, entries: Array) -> PrimeMatrix:
        """The matrix with these entries, which lie in 0, ..., p - 1."""
        nrows, ncols = entries.shape
        if p > 2:
            return ResidueMatrix(p, entries.astype(np.int64, copy=False), ncols)
        data = np.zeros((nrows, -(-ncols // 64) * 8), np.uint8)
        data[:, : -(-ncols // 8)] = np.packbits(entries, axis=1, bitorder="little")
        return BitMatrix(2, data.view(np.uint64), ncols)

    def _with(self, data: Array) -> Self:
        return type(self)(self.p, data, self.ncols)

    def rows(self, positions: Array) -> Self:
        return self._with(np.ascontiguousarray(self.data[positions]))

    def stack(self, others: Sequence[PrimeMatrix]) -> Self:
        return self._with(np.concatenate([self.data, *(other.data for other in others)]))

    def mapped(self, function: Any, width: int = 0) -> PrimeMatrix:
        """Apply a function to the entries of a few rows at a time; it may make them this wide."""
        step = max(UNPACKED // max(self.ncols, width, 1), 64)
        blocks = (self.rows(slice(k, k + step)) for k in range(0, self.nrows or 1, step))
        first, *others = (self.of(self.p, function(block.entries())) for block in blocks)
        return first.stack(others) if others else first

    def columns(self, positions: Array) -> PrimeMatrix:
        return self.mapped(lambda entries: entries.take(positions, axis=1))

    def echelon(self) -> tuple[PrimeMatrix, Array]:
        """The non-zero rows of the reduced echelon form, and their pivots, ascending.

        Halving the rows turns nearly all of the work into matrix products.
        """
        if self.nrows <= LEAF_ROWS:
            result, pivots = self._eliminate()
        else:
            upper, pivots = self.rows(slice(self.nrows // 2)).echelon()
            lower = self.rows(slice(self.nrows // 2, None))
            lower -= lower.columns(pivots) @ upper
            lower, more = lower.rows(lower.data.any(axis=1)).echelon()
            result = (upper - upper.columns(more) @ lower).stack([lower])
            pivots = [*pivots, *more]
        order = np.argsort(pivots)
        return result.rows(order), np.array(pivots, np.intp)[order]

    @abstractmethod
    def entries(self) -> Array: ...

    @abstractmethod
    def _eliminate(self) -> tuple[PrimeMatrix, list[int]]: ...

    @abstractmethod
    def column_means(self, table: Array) -> PrimeMatrix:
        """The matrix whose column j is the mean of the columns table[0, j], table[1, j], ..."""

    @abstractmethod
    def __add__(self, other: PrimeMatrix) -> PrimeMatrix: ...

    @abstractmethod
    def __sub__(self, other: PrimeMatrix) -> PrimeMatrix: ...

    @abstractmethod
    def __matmul__(self, other: PrimeMatrix) -> PrimeMatrix: ...


class ResidueMatrix(PrimeMatrix):
    """For an odd prime below 2^17."""

    def entries(self) -> Array:
        return self.data

    def __add__(self, other: PrimeMatrix) -> PrimeMatrix:
        return self._with((self.data + other.data) % self.p)

    def __sub__(self, other: PrimeMatrix) -> PrimeMatrix:
        return self._with((self.data - other.data) % self.p)

    def __matmul__(self, other: PrimeMatrix) -> PrimeMatrix:
        """In floating point, which is exact: every sum is an integer that the mantissa holds."""
        kind = np.float32 if self.ncols * self.p**2 < 2**24 else np.float64
        product = self.data.astype(kind) @ other.data.astype(kind)
        return other._with(product.astype(np.int64) % self.p)

    def _eliminate(self) -> tuple[PrimeMatrix, list[int]]:
        """Entries grow by less than p^2 at each step, so only the pivot row is reduced."""
        data, kept, pivots = self.data.copy(), [], []
        for k in range(self.nrows):
            row = data[k] % self.p
            if len(support := row.nonzero()[0]):
                row = row * pow(int(row[support[0]]), -1, self.p) % self.p
                data -= np.outer(data[:, support[0]] % self.p, row)
                data[k] = row
                kept.append(k)
                pivots.append(support[0])
        return self._with(data[kept] % self.p), pivots

    def column_means(self, table: Array) -> PrimeMatrix:
        columns = np.ascontiguousarray(self.data.T)
        total: Array = sum(columns.take(line, axis=0) for line in table)
        return self.of(self.p, total.T * pow(len(table), -1, self.p) % self.p)


class BitMatrix(PrimeMatrix):
    """For p = 2. Entry j of a row is bit j % 8 of its byte j // 8."""

    def entries(self) -> Array:
        return np.unpackbits(self.data.view(np.uint8), axis=1, count=self.ncols, bitorder="little")

    def columns(self, positions: Array) -> PrimeMatrix:
        if 4 * len(positions) > self.ncols:
            return super().columns(positions)
        octets = self.data.view(np.uint8).take(positions >> 3, axis=1)
        return self.of(2, octets & (1 << (positions & 7)).astype(np.uint8))

    def __add__(self, other: PrimeMatrix) -> PrimeMatrix:
        return self._with(self.data ^ other.data)

    __sub__ = __add__

    def __matmul__(self, other: PrimeMatrix) -> PrimeMatrix:
        result = np.zeros((self.nrows, other.data.shape[1]), np.uint64)
        if self.nrows <= FEW_ROWS:
            for row, chosen in zip(result, self.entries().view(bool)):
                row[:] = np.bitwise_xor.reduce(other.data[chosen], axis=0)
            return other._with(result)
        height = min(self.nrows, 2048)
        width = CACHED_WORDS // max(height, 256)
        for top in range(0, self.nrows, height):
            octets = self.data[top : top + height].view(np.uint8).T.astype(np.intp)
            for left in range(0, result.shape[1], width):
                block = _four_russians(octets, other.data[:, left : left + width])
                result[top : top + height, left : left + width] = block
        return other._with(result)

    def _eliminate(self) -> tuple[PrimeMatrix, list[int]]:
        """On Python integers; a row is stored under its lowest bit."""
        basis: dict[int, int] = {}
        for line in self.data:
            row = int.from_bytes(line.tobytes(), "little")
            for bit, other in basis.items():
                if row & bit:
                    row ^= other
            if row:
                low = row & -row
                basis = {bit: other ^ row if other & low else other for bit, other in basis.items()}
                basis[low] = row
        words = self.data.shape[1]
        octets = b"".join(row.to_bytes(8 * words, "little") for row in basis.values())
        data = np.frombuffer(octets, np.uint64).reshape(len(basis), words)
        return self._with(data), [bit.bit_length() - 1 for bit in basis]

    def column_means(self, table: Array) -> PrimeMatrix:
        """The columns are packed, 64 rows to a word, so that one look-up serves them all."""
        kind = np.uint8 if self.nrows <= 8 else np.uint64
        blocks = []
        for top in range(0, self.nrows, 64):
            entries = self.rows(slice(top, top + 64)).entries()
            octets = np.zeros((np.dtype(kind).itemsize, self.ncols), np.uint8)
            for k, row in enumerate(entries):
                octets[k >> 3] |= row * np.uint8(1 << (k & 7))
            columns = np.ascontiguousarray(octets.T).view(kind).ravel()
            total = np.bitwise_xor.reduce(columns.take(table), axis=0)
            octets = np.ascontiguousarray(total[:, None].view(np.uint8).T)
            rows = [octets[k >> 3] & np.uint8(1 << (k & 7)) for k in range(len(entries))]
            blocks.append(self.of(2, np.array(rows)))
        return blocks[0].stack(blocks[1:]) if blocks else self


def _four_russians(octets: Array, right: Array) -> Array:
    """A product in which each byte on the left picks one of the 256 sums of eight rows."""
    count, (height, width) = -(-len(right) // 8), (octets.shape[1], right.shape[1])
    rows = np.zeros((count, 8, width), np.uint64)
    rows.reshape(-1, width)[: len(right)] = right
    result, batch = np.zeros((height, width), np.uint64), max(CACHED_WORDS // (256 * width), 1)
    for start in range(0, count, batch):
        group = rows[start : start + batch]
        sums = np.empty((len(group), 256, width), np.uint64)
        sums[:, 0] = 0
        for k in range(8):
            np.bitwise_xor(sums[:, : 1 << k], group[:, k, None], out=sums[:, 1 << k : 2 << k])
        for table, choices in zip(sums, octets[start:]):
            result ^= table.take(choices, axis=0)
    return result
