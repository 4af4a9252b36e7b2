"""Series solutions with logarithms, by the method of Frobenius.

The coefficient of s^(e + k) is a polynomial in log s of degree below m. It is stored as c(S),
standing for c(S) applied to log^(m-1)/(m-1)!, where S is d/dlog. Then theta acts on it as
multiplication by e + k + S modulo S^m.
"""

from __future__ import annotations

from dataclasses import dataclass

from ..arithmetic.extensions import Extension, factor
from ..arithmetic.fields import Polynomial, Scalar, as_rational, field_of, inverse_series
from ..arithmetic.linear import matrix_product, rank


@dataclass(frozen=True)
class ExponentClass:
    """Exponents e + k that differ by integers, where e is a root of `polynomial`."""

    polynomial: Polynomial
    multiplicities: dict[int, int]  # of each k; the least k is 0

    @property
    def size(self) -> int:
        return sum(self.multiplicities.values())

    @property
    def gap(self) -> int:
        return max(self.multiplicities)


def exponent_classes(indicial: Polynomial) -> list[ExponentClass]:
    """The roots of an indicial polynomial modulo the integers, up to conjugacy."""
    field = field_of(indicial)

    def centre(polynomial: Polynomial) -> Scalar:
        return -polynomial[polynomial.degree() - 1] / polynomial.degree()

    classes: list[ExponentClass] = []
    for irreducible, count in sorted(factor(indicial), key=lambda f: field.mean(centre(f[0]))):
        for known in classes:
            k = as_rational(centre(irreducible) - centre(known.polynomial))
            if k is not None and k.denom() == 1 and irreducible(field.x + k) == known.polynomial:
                known.multiplicities[int(k.numer())] = count
                break
        else:
            classes.append(ExponentClass(irreducible, {0: count}))
    return classes


class FrobeniusBasis:
    """The solutions with exponents in one class, for a theta form that is exact enough.

    `series[i][k]` is the coefficient of s^(e + k) in the i-th solution, and `leading[i]` is the
    (k, power of log) of the term that it has and the other solutions lack.
    """

    def __init__(self, form: list[Polynomial], exponents: ExponentClass, terms: int) -> None:
        self.extension = extension = Extension(exponents.polynomial)
        self.size, field = exponents.size, extension.field
        self._multiplicities = exponents.multiplicities
        length = min(terms, max(b.degree() for b in form) + 1)
        self._recurrence = [
            field.polynomial([extension.embedding(b[j]) for b in form]) for j in range(length)
        ]
        self.leading = [(k, j) for k, m in sorted(self._multiplicities.items()) for j in range(m)]
        self.series: list[list[Polynomial]] = [[] for _ in self.leading]
        for k in range(terms):
            self._append_term(k)

    def _append_term(self, k: int) -> None:
        field, m = self.extension.field, self.size
        theta = field.x + (self.extension.root + k)
        acting = [q(theta - j).truncate(m) for j, q in enumerate(self._recurrence[: k + 1])]
        vanishing = self._multiplicities.get(k, 0)
        inverse = inverse_series(self._recurrence[0](theta).right_shift(vanishing), m)
        for (start, log_power), series in zip(self.leading, self.series):
            if k == start:
                series.append(field.x ** (m - 1 - log_power))
                continue
            known = (q.mul_low(series[k - j], m) for j, q in enumerate(acting) if j)
            total = sum(known, field.polynomial([]))
            series.append(-total.mul_low(inverse, m).right_shift(vanishing))

    def coefficient(self, solution: int, k: int, log_power: int) -> Scalar:
        """The coefficient of s^(e + k) * log(s)^j / j!, for j = log_power."""
        return self.series[solution][k][self.size - 1 - log_power]

    def jordan_blocks(self) -> list[int]:
        """The block sizes of d/dlog, the logarithm of the unipotent part of formal monodromy.

        A solution is determined by its coefficients at the leading positions, so the matrix of
        d/dlog is read off there.
        """
        m = self.size
        nilpotent = [
            [(series[k].left_shift(1))[m - 1 - j] for k, j in self.leading]
            for series in self.series
        ]
        ranks, current = [m], nilpotent
        while ranks[-1]:
            ranks.append(rank(current))
            current = matrix_product(current, nilpotent)
        longer_than = [a - b for a, b in zip(ranks, ranks[1:])]
        return [sum(count > i for count in longer_than) for i in range(longer_than[0])]
