"""Exponential parts at a point, by the Newton polygon.

By the Hukuhara-Turrittin-Levelt theorem an equation of order n has n formal solutions
exp(q) * s^e * (series in s and log s), where t = scale * s^r and q is a polynomial in 1/s. One
part is kept from each set of conjugates. Choosing `scale` as in Duval's rational Puiseux
expansions means that no r-th root is ever adjoined.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import prod

from flint import fmpq

from ..arithmetic.divisibility import order_at_zero
from ..arithmetic.extensions import Embedding, Extension, factor
from ..arithmetic.fields import NumberField, Polynomial, Scalar, field_of, reverse
from .places import without_common_power


@dataclass(frozen=True)
class ExponentialPart:
    """A part exp(q), with s*dq/ds = polar(1/s), where t = scale * s^ramification."""

    tower: tuple[Extension, ...]  # from the residue field up to the field of this part
    embedding: Embedding  # the composite of the tower
    scale: Scalar
    ramification: int
    polar: Polynomial

    @classmethod
    def trivial(cls, field: NumberField) -> ExponentialPart:
        return cls((), Embedding.identity(field), field(1), 1, field.polynomial([]))

    @property
    def field(self) -> NumberField:
        return self.embedding.target

    @property
    def conjugates(self) -> int:
        return self.ramification * prod(extension.degree for extension in self.tower)

    @property
    def slope(self) -> fmpq:
        return fmpq(max(self.polar.degree(), 0), self.ramification)

    def trace(self, value: Scalar) -> Scalar:
        """The trace from this part's field to the residue field."""
        for extension in reversed(self.tower):
            value = extension.trace(value)
        return value

    def remove_from(self, form: list[Polynomial]) -> list[Polynomial]:
        """The theta form in s of the equation for y / exp(q), given that in t for y."""
        if not self.polar:
            return form
        field, r, p = self.field, self.ramification, self.polar.degree()
        inner, shift = (field.x**r) * self.scale, reverse(self.polar, p)
        zero, n = field.polynomial([]), len(form) - 1
        # `factors` is s^(p*i) * (theta + polar)^i, as its coefficients of the powers of theta.
        result, factors = [zero] * (n + 1), [field.polynomial([1])]
        for i, b in enumerate(form):
            weight = self.embedding.polynomial(b)(inner).left_shift(p * (n - i)) / r**i
            for j, c in enumerate(factors):
                result[j] = result[j] + weight * c
            factors = [
                (c.derivative().left_shift(1) - c * (p * i) + lower).left_shift(p) + shift * c
                for c, lower in zip([*factors, zero], [zero, *factors])
            ]
        return without_common_power(result)

    def refine(self, slope: fmpq, extension: Extension) -> ExponentialPart:
        """Add a term a/s^slope to `polar`, where a^denominator is the extension's root."""
        p, q = int(slope.numer()), int(slope.denom())
        u, embed, field = extension.root, extension.embedding, extension.field
        alpha = pow(p, -1, q)
        stretch, term = u**alpha, u ** ((1 - p * alpha) // q)  # the old s is stretch * s^q
        polar = embed.polynomial(self.polar)((field.x**q) / stretch) + (field.x**p) * term
        return ExponentialPart(
            (*self.tower, extension),
            self.embedding.then(embed),
            embed(self.scale) * stretch**self.ramification,
            self.ramification * q,
            polar * q,
        )


def newton_polygon(form: list[Polynomial]) -> list[tuple[int, int]]:
    """The vertices (power of theta, valuation), from the left end of the side of slope zero."""
    points = [(i, order_at_zero(b)) for i, b in enumerate(form) if b]
    height = min(v for _, v in points)
    vertices = [(0, height)]
    start = max(i for i, v in points if v == height)
    if start:
        vertices.append((start, height))
    while later := [(i, v) for i, v in points if i > vertices[-1][0]]:
        left, low = vertices[-1]
        vertices.append(min(later, key=lambda pt: (fmpq(pt[1] - low, pt[0] - left), -pt[0])))
    return vertices


def exponential_parts(form: list[Polynomial]) -> Iterator[tuple[ExponentialPart, Polynomial]]:
    """Each exponential part up to conjugacy, with its indicial polynomial in s."""
    return _refinements(form, ExponentialPart.trivial(field_of(form[-1])), None)


def _refinements(
    original: list[Polynomial], part: ExponentialPart, below: int | None
) -> Iterator[tuple[ExponentialPart, Polynomial]]:
    form = part.remove_from(original)
    for (left, low), (right, high) in pairwise(newton_polygon(form)):
        slope = fmpq(high - low, right - left)
        if below is not None and slope >= below:
            return
        p, q = int(slope.numer()), int(slope.denom())
        side = part.field.polynomial(
            [form[left + q * k][low + p * k] for k in range((right - left) // q + 1)]
        )
        if slope == 0:
            yield part, side
        else:
            for irreducible, _ in factor(side):
                yield from _refinements(original, part.refine(slope, Extension(irreducible)), p)
