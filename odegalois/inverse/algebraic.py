"""Guessing algebraic numbers from their digits, and writing them in a small generator."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from math import lcm

from flint import acb, arb, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat

from ..arithmetic.constants import adjoin_square_root
from ..arithmetic.extensions import Embedding, norm
from ..arithmetic.fields import RATIONALS, NumberField, Scalar, as_rational, coordinates
from ..arithmetic.roots import enclosure, evaluate, locate, ordered_roots, with_rising_precision

DEGREE_BUDGET = 24
CHECK_BITS = 32  # digits that the lattice does not see, and that a relation must also fit
MINKOWSKI_BITS = 64  # kept below the point when an order is embedded in real space


def _rounded(value: arb, bits: int) -> fmpz:
    mantissa, exponent = value.mid().man_exp()
    shift = int(exponent) + bits
    return mantissa << shift if shift >= 0 else mantissa >> -shift


def _with_units(rows: Sequence[Sequence[fmpz]]) -> fmpz_mat:
    return fmpz_mat([[*(int(i == j) for j in range(len(rows))), *r] for i, r in enumerate(rows)])


def _relation(values: Sequence[acb], bits: int) -> list[fmpz] | None:
    """Small integers that combine the numbers to zero and involve the last one, by LLL."""
    largest = max(abs(value).mid() for value in values)
    scaled = [value / largest for value in values]
    rows = [[_rounded(part, bits - CHECK_BITS) for part in (v.real, v.imag)] for v in scaled]
    relation = _with_units(rows).lll().tolist()[0][:-2]
    residue = abs(sum((v * c for v, c in zip(scaled, relation)), acb())).mid()
    return relation if relation[-1] and residue * 2**bits < max(map(abs, relation)) else None


def _field_of(value: acb, bits: int) -> NumberField | None:
    """The field that a number generates, with that number as its generator."""
    for degree in range(1, DEGREE_BUDGET + 1):
        if relation := _relation([value**k for k in range(degree + 1)], bits):
            modulus = fmpq_poly(relation)
            if [count for _, count in modulus.factor()[1]] != [1]:
                return None
            distances = [abs(root - value).mid() for root in ordered_roots(modulus)]
            return NumberField(modulus, distances.index(min(distances)))
    return None


def _member(field: NumberField, generator: acb, value: acb, bits: int) -> Scalar | None:
    """The number as an element of the field. A factor m'(z) keeps its coordinates small."""
    if relation := _relation([acb(1), value], bits):
        return field(fmpq(-relation[0], relation[1]))
    different = field.from_coordinates(field.modulus.derivative())
    powers = [generator**k for k in range(field.degree)]
    if relation := _relation([*powers, value * evaluate(different, generator)], bits):
        return field.from_coordinates(fmpq_poly(relation[:-1], -relation[-1])) / different
    return None


def recognise(values: Sequence[acb], bits: int) -> tuple[NumberField, list[Scalar]] | None:
    """A number field and elements of it that agree with the numbers to this many bits."""
    with ctx.workprec(2 * bits):
        field, generator, found = RATIONALS, acb(), list[Scalar]()
        while len(found) < len(values):
            value = values[len(found)]
            if (member := _member(field, generator, value, bits)) is not None:
                found.append(member)
                continue
            # One of the sums value + k*generator, for a small k, generates both.
            for k in range(field.degree):
                larger = _field_of(value + generator * k, bits)
                if larger is None:
                    return None
                if larger.degree > field.degree and larger.degree % field.degree == 0:
                    field, generator, found = larger, value + generator * k, []
                    break
            else:
                return None
    return in_small_generator(field, found)


def _vector(value: Scalar, degree: int) -> list[fmpq]:
    return [coordinates(value)[k] for k in range(degree)]


def _minimal_polynomial(field: NumberField, value: Scalar) -> fmpq_poly:
    polynomial = norm(field.x - value)
    return polynomial // polynomial.gcd(polynomial.derivative())


def _lattice(field: NumberField, elements: Sequence[Scalar]) -> list[Scalar]:
    """A basis over Z of the span of some elements, in Hermite normal form."""
    denominator = lcm(*(int(coordinates(element).denom()) for element in elements))
    rows = [[(c * denominator).numer() for c in _vector(e, field.degree)] for e in elements]
    reduced = (row for row in fmpz_mat(rows).hnf().tolist() if any(row))
    return [field.from_coordinates(fmpq_poly(row, denominator)) for row in reduced]


def _order(field: NumberField, values: Sequence[Scalar]) -> list[Scalar]:
    """A basis of a ring of algebraic integers, which is nearly maximal if the values are varied.

    If sum(a_k * t^k) = 0 over Z, the partial sums of Horner's rule at t are integers (Dedekind).
    """
    basis = [field(1)]
    for value in (field.generator, *values):
        integers, partial = [], field(0)
        for c in _minimal_polynomial(field, value).numer().coeffs()[:1:-1]:
            integers.append(partial := (partial + c) * value)
        basis = _lattice(field, [*basis, *(a * b for a in basis for b in integers)])
    return basis


def _short_integers(field: NumberField, basis: Sequence[Scalar]) -> list[Scalar]:
    """A basis of the same lattice whose conjugates are small."""
    height = max(coordinates(b).numer().height_bits() for b in basis)
    with ctx.workprec(2 * height + field.degree * field.modulus.numer().height_bits() + 256):
        roots = ordered_roots(field.modulus)
        conjugates = [[evaluate(b, root) for root in roots] for b in basis]
        rows = [
            [_rounded(part, MINKOWSKI_BITS + height) for c in row for part in (c.real, c.imag)]
            for row in conjugates
        ]
    changes = _with_units(rows).lll().tolist()
    return [sum((b * c for b, c in zip(basis, row)), field(0)) for row in changes]


def in_small_generator(
    field: NumberField, values: Sequence[Scalar]
) -> tuple[NumberField, list[Scalar]]:
    """The same numbers in a generator with a small polynomial, a square root if there is one."""
    if (degree := field.degree) == 1:
        return field, list(values)
    short = _short_integers(field, _order(field, [v for v in values if as_rational(v) is None]))
    trials = [*short, *(a + sign * b for a, b in combinations(short, 2) for sign in (1, -1))]
    polynomials = [(_minimal_polynomial(field, t), t) for t in (*trials, field.generator)]
    modulus, generator = min(
        ((f, t) for f, t in polynomials if f.degree() == degree),
        key=lambda pair: sum(c**2 for c in pair[0].numer().coeffs()),
    )
    index = with_rising_precision(
        lambda: locate(enclosure(field, generator), ordered_roots(modulus))
    )
    target = NumberField(modulus, index)
    image = target.generator
    if degree == 2:
        inclusion, root = adjoin_square_root(RATIONALS, modulus[1] ** 2 - 4 * modulus[0])
        target, image = inclusion.target, ((root if index else -root) - modulus[1]) / 2
    powers = fmpq_mat([_vector(generator**k, degree) for k in range(degree)])
    terms = (image**k * c for k, c in enumerate(powers.inv().tolist()[1]))
    embedding = Embedding(field, target, sum(terms, target(0)))
    return target, list(map(embedding, values))
