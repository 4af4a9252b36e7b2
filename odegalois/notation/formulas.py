"""Solutions as text that SymPy reads. SymPy itself is loaded only to number a root its way."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import factorial

from flint import acb, ctx, fmpq

from ..arithmetic.divisibility import integral_scale, remove_factor, squarefree_factors
from ..arithmetic.extensions import norm
from ..arithmetic.fields import NumberField, Polynomial, Scalar, as_rational, coordinates, field_of
from ..arithmetic.functions import RationalFunction
from ..arithmetic.printing import grouped, scalar_text, sum_text
from ..arithmetic.roots import (
    ORDERING_BITS,
    enclosure,
    locate,
    ordered_roots,
    with_rising_precision,
)
from ..local.characters import Character
from ..monodromy.balls import magnitude
from ..solutions.bivariate import Bivariate
from ..solutions.branches import Branches, Radicals, split_power
from ..solutions.integrals import Letter, Term
from ..solutions.liouvillian import Irreducible, Layer, Lines, Solution
from ..solutions.surds import Element, parts

LARGE_FIELD = 4  # above this degree a number is written in terms of its own minimal polynomial
DIGITS = 16  # of the value that picks a branch, beyond those that it shares with another


@lru_cache(maxsize=256)
def _generator(field: NumberField) -> str:
    modulus = field.modulus
    if ordered_roots(modulus)[field.root_index].imag.is_zero() and any(modulus.coeffs()[1:-1]):
        # The real roots come first and ascend, in SymPy's numbering as in ours.
        text = polynomial(modulus * integral_scale([modulus]), "z")
        if field.degree > 2:
            return f"CRootOf({text}, {field.root_index})"
    from .symbolic import scalar as expression

    return str(expression(field.generator))


@lru_cache(maxsize=256)
def _by_minimal_polynomial(field: NumberField, value: Scalar) -> str | None:
    ((minimal, multiplicity),) = norm(field.x - value).factor()[1]
    if multiplicity == 1:
        return None
    index = with_rising_precision(lambda: locate(enclosure(field, value), ordered_roots(minimal)))
    return _generator(NumberField(minimal, index))


def scalar(value: Scalar) -> str:
    if as_rational(value) is not None or value.field.radicals is not None:
        return scalar_text(value)
    if value.field.degree > LARGE_FIELD and (text := _by_minimal_polynomial(value.field, value)):
        return text
    name = _generator(value.field)
    if coordinates(value) == coordinates(value.field.generator):
        return name
    return polynomial(coordinates(value), name if _is_call(name) else f"({name})")


def _is_call(text: str) -> bool:
    return text.startswith(("CRootOf(", "exp(")) and text.count("(") == 1 and text.endswith(")")


def _atom(text: str) -> str:
    return text if text.isalnum() else f"({text})"


def power(base: str, exponent: object) -> str:
    """Empty for the exponent 0."""
    return {"0": "", "1": base}.get(str(exponent), f"{base}**{_atom(str(exponent))}")


def polynomial(value: Polynomial, variable: str = "x") -> str:
    terms = reversed(list(enumerate(value.coeffs())))
    return sum_text((scalar(c), power(variable, k)) for k, c in terms if c)


def bivariate(value: Bivariate, variable: str, step: int = 1) -> str:
    terms = reversed(list(enumerate(value.terms)))
    return sum_text((polynomial(term), power(variable, k * step)) for k, term in terms)


def product(factors: Iterable[str], divisors: Iterable[str] = ()) -> str:
    """Empty texts and ones are left out, and a minus sign moves to the front."""
    sign, texts = "", []
    for factor in map(grouped, factors):
        if factor.startswith("-"):
            sign, factor = "" if sign else "-", factor[1:]
        texts += [factor] * (factor not in ("", "1"))
    below = [grouped(d) for d in divisors if d not in ("", "1")]
    divisor = "*".join(below)
    if len(below) > 1 or (below and not _is_single(divisor)):
        divisor = f"({divisor})"
    return sign + ("*".join(texts) or "1") + (f"/{divisor}" if below else "")


def _is_single(text: str) -> bool:
    """Whether no product, quotient or sign stands outside parentheses."""
    depth = 0
    for character in text.replace("**", "^"):
        depth += (character == "(") - (character == ")")
        if depth == 0 and character in "*/-":
            return False
    return True


def total(terms: Iterable[str]) -> str:
    return sum_text((term, "") for term in terms)


def _fraction(value: RationalFunction) -> tuple[list[str], list[str]]:
    """The factors above and below the line."""
    scale = integral_scale([value.numerator])
    above, below, content = [polynomial(value.numerator * scale)], [], 1 / scale
    for part, k in squarefree_factors(value.denominator):
        scale = integral_scale([part])
        below.append(
            power(_atom(polynomial(part * scale)), k) if k > 1 else polynomial(part * scale)
        )
        content *= scale**k
    return [str(content.numer()), *above], [str(content.denom()), *below]


def function(value: RationalFunction, *others: str) -> str:
    """A rational function, times some more factors."""
    if not value:
        return "0"
    above, below = _fraction(value)
    text = product([*above, *others], below)
    is_sum = not any(others) and below == ["1"] and above[0] == "1"
    return above[1] if is_sum else text


def radical(value: RationalFunction, radicand: Polynomial, degree: int) -> str:
    """value * radicand^(1/degree); a radicand in the denominator is cancelled."""
    text, exponent = polynomial(radicand), fmpq(1, degree)
    if radicand.degree() > 0 and not value.denominator % radicand:
        return function(value * RationalFunction(radicand), power(_atom(text), exponent - 1))
    return function(value, f"sqrt({text})" if degree == 2 else power(_atom(text), exponent))


def square_root(value: Scalar) -> str:
    """Some square root."""
    outside, radicand = split_power(RationalFunction.constant(field_of(value), value), 2)
    return function(outside, "" if radicand == 1 else f"sqrt({polynomial(radicand)})")


def surd(element: Element) -> str:
    return total(
        function(c, *(f"sqrt({polynomial(f)})" for f in radicands))
        for c, radicands in parts(element)
    )


def _integral(integrand: str) -> str:
    return f"Integral({integrand}, x)"


def hyperexponential(
    value: RationalFunction, above: Character, below: Character | None = None, *others: str
) -> str:
    """value * above/below * others. Each character always stands for the same function, so that
    quotients cancel exactly; exponents that vary among conjugate points stay under an integral."""
    zero, powers, integrals = value * 0, {}, []
    exponent_sum = zero
    for character, sign in ((above, 1), (below or Character(above.field), -1)):
        rest = zero
        for place in character.places:
            exponent = character[place]
            exponent_sum = exponent_sum + exponent.exponential_part() * sign
            if exponent[0].degree() > 0:
                rest = rest + exponent.rate() - exponent.exponential_part().derivative()
            elif not place.is_infinity:
                powers[place] = exponent[0][0] * sign + powers.get(place, 0)
        if rest:
            integrals.append(product([str(sign), _integral(function(rest))]))
    factors = []
    for place, exponent in powers.items():
        if exponent:
            order = remove_factor(value.numerator, place.polynomial)[0]
            order -= remove_factor(value.denominator, place.polynomial)[0]
            value, base = value / RationalFunction(place.polynomial) ** order, place.polynomial
            whole = scalar(exponent + order)
            factors.append(
                f"sqrt({polynomial(base)})"
                if whole == "1/2"
                else power(_atom(polynomial(base)), whole)
            )
    if (argument := total([function(exponent_sum), *integrals])) != "0":
        factors.append(f"exp({argument})")
    return function(value, *factors, *others)


def _root_of_unity(k: int, order: int) -> str:
    special = {"0": "1", "1/2": "-1", "1/4": "I", "3/4": "-I"}
    sign = "+" if k == 1 else "-"
    return special.get(str(fmpq(k, order)), f"(-1 {sign} sqrt(3)*I)/2")


def _decimal(value: acb, others: Sequence[acb]) -> str:
    """Enough digits that the value is nearer to this text than any of the others."""
    with ctx.workprec(ORDERING_BITS):
        gap = min(magnitude((value - z).mid()) for z in others if not z.overlaps(value))
        digits = DIGITS + int(max(magnitude(value) - gap, 0) * 0.31)
        real, imaginary = (
            "0" if part.contains(0) else part.mid().str(digits, radius=False)
            for part in (value.real, value.imag)
        )
    return sum_text([(real, ""), (imaginary, "I")])


class SolutionWriter:
    """Writes the solutions of one equation. `named` lists the algebraic functions that they use."""

    def __init__(self, characters: list[Character]) -> None:
        self.characters = characters
        self.named: list[dict[str, object]] = []
        self._roots: dict[Irreducible, list[tuple[str, str]]] = {}

    def _iterated(self, base: int, letters: tuple[Letter, ...]) -> str:
        if not letters:
            return ""
        first, k = letters[0], len(letters)
        if first.logarithm is not None and all(letter == first for letter in letters):
            return product([power(f"log({polynomial(first.logarithm)})", k)], [str(factorial(k))])
        above, below = self.characters[first.target], self.characters[base]
        inner = self._iterated(first.target, letters[1:])
        if first.target == base:
            return _integral(function(first.function, inner))
        return _integral(hyperexponential(first.function, above, below, inner))

    def _terms(self, terms: Sequence[Term]) -> str:
        return total(
            hyperexponential(r, self.characters[i], None, self._iterated(i, letters))
            for r, i, letters in terms
        )

    def _radicals(self, roots: Radicals) -> list[tuple[str, str]]:
        d, pairs = roots.degree, []
        for k in range(d):
            unit = _root_of_unity(k, d)
            if found := roots.logarithm:
                c = square_root(found.exponent_square)
                rate = product([unit, c, radical(found.slope, found.radicand, 2)])
                odd = product([unit, polynomial(found.odd), f"sqrt({polynomial(found.radicand)})"])
                base = product(
                    [total([polynomial(found.even), odd])], [polynomial(found.denominator)]
                )
                pairs.append(
                    (rate, power(base if found.denominator == 1 and found.even else f"({base})", c))
                )
                continue
            rate = radical(roots.outside, roots.radicand, d)
            integral = radical(roots.primitive, roots.radicand, d) if roots.primitive else None
            pairs.append(
                (product([unit, rate]), f"exp({product([unit, integral or _integral(rate)])})")
            )
        one, centre = roots.outside**0, function(roots.factor.rate)
        return [
            (total([centre, u]), hyperexponential(one, roots.factor, None, y)) for u, y in pairs
        ]

    def _branches(self, roots: Branches) -> list[tuple[str, str]]:
        text, found = bivariate(roots.polynomial, "u"), []
        for value in roots.values:
            name = f"u{len(self.named) + 1}"
            near = _decimal(value, roots.fibre)
            self.named.append(
                {"name": name, "polynomial": text, "point": roots.point, "value": near}
            )
            found.append((f"{name}(x)", f"exp(Integral({name}(x), x))"))
        return found

    def roots(self, factor: Irreducible) -> list[tuple[str, str]]:
        """Each u, with exp(integral of u)."""
        if factor not in self._roots:
            roots = factor.roots
            if isinstance(roots, list):
                texts = [(function(h.rate), hyperexponential(h.rate**0, h)) for h in roots]
            else:
                texts = (
                    self._radicals(roots) if isinstance(roots, Radicals) else self._branches(roots)
                )
            self._roots[factor] = texts
        return self._roots[factor]

    def _lifted(self, layer: Layer, right_side: str) -> str:
        """Variation of parameters: the sum of y * integral of weight * right_side/y."""
        if isinstance(layer, Lines):
            pairs = [
                (self._terms([y]), function(c)) for y, c in zip(layer.solutions, layer.weights) if c
            ]
        else:
            u, solutions = zip(*self.roots(layer))
            if layer.order == 2:
                weights = [product([], [total([a, product(["-1", b])])]) for a, b in (u, u[::-1])]
            else:
                minors = [total([u[k - 1], product(["-1", u[k - 2]])]) for k in range(3)]
                seconds = [f"Derivative({a}, x) + ({a})**2" for a in u]
                wronskian = total(product(pair) for pair in zip(seconds, minors))
                weights = [product([minor], [wronskian]) for minor in minors]
            pairs = list(zip(solutions, weights))
        return total(product([y, _integral(product([c, right_side], [y]))]) for y, c in pairs)

    def text(self, solution: Solution) -> str:
        source = solution.source
        text = (
            self._terms(source) if isinstance(source, list) else self.roots(source[0])[source[1]][1]
        )
        for layer in reversed(solution.through):
            text = self._lifted(layer, text)
        return text
