"""A recursive-descent parser for operators. The text is never evaluated as code.

sum     = product (("+" | "-") product)*
product = signed (("*" | "/") signed)*
signed  = ("+" | "-")* atom ("^" signed)?
atom    = number | x | D | theta | I | "(" sum ")" | sqrt(sum) | RootOf(sum [, index])
"""

from __future__ import annotations

from collections.abc import Callable

from flint import fmpq, fmpq_poly, fmpz

from ..arithmetic.constants import adjoin_indexed_root, adjoin_square_root
from ..arithmetic.extensions import Embedding
from ..arithmetic.fields import RATIONALS, NumberField, Scalar, as_rational
from ..arithmetic.functions import RationalFunction
from ..errors import InputError
from ..operators.ore import DifferentialOperator
from .limits import MAX_FIELD_DEGREE, MAX_NESTING, Size
from .tokens import Token, error_at, tokenize

_TRANSCENDENTAL = ("pi", "Pi", "e", "E")


def parse(text: str) -> DifferentialOperator:
    """The operator that the text denotes, over the field that its constants generate."""
    tokens = tokenize(text)
    if len(tokens) == 1:
        raise InputError("the operator is empty; write one such as D^2 - x")
    field: NumberField = RATIONALS
    constants: dict[str, Scalar] = {}
    while True:
        try:
            return _Parser(text, tokens, field, constants).whole()
        except _FieldGrew as growth:
            field, constants = growth.args


class _FieldGrew(Exception):
    """A constant lies outside the field: start again with this larger field and its constants."""


class _Parser:
    def __init__(
        self, text: str, tokens: list[Token], field: NumberField, constants: dict[str, Scalar]
    ) -> None:
        self.text, self.tokens, self.field, self.constants = text, tokens, field, constants
        self.index = self.depth = 0
        zero, one, x = (field.polynomial(c) for c in ([], [1], [0, 1]))
        build = DifferentialOperator.from_polynomials
        self.names = {"x": build([x]), "D": build([zero, one]), "theta": build([zero, x])}

    @property
    def next(self) -> Token:
        return self.tokens[self.index]

    def take(self) -> Token:
        self.index += 1
        return self.tokens[self.index - 1]

    def fail(self, token: Token, cause: str) -> InputError:
        return error_at(self.text, token.position, cause)

    def expect(self, kind: str, opening: Token | None = None) -> None:
        token = self.take()
        if token.kind == kind:
            return
        if token.kind in ("number", "name", "("):
            raise self.fail(token, "a sign is missing here; write products with *")
        if token.kind == "end" and opening:
            raise self.fail(opening, "this parenthesis is never closed")
        raise self.fail(token, f"unexpected {token.text!r}")

    def admit(self, token: Token, size: Size) -> None:
        if excess := size.excess():
            raise self.fail(token, excess)

    def scalar(self, value: Scalar) -> DifferentialOperator:
        return DifferentialOperator.function(RationalFunction.constant(self.field, value))

    def whole(self) -> DifferentialOperator:
        value = self.sum()
        self.expect("end")
        return value

    def sum(self) -> DifferentialOperator:
        total = self.product()
        while self.next.kind in ("+", "-"):
            total = total + self.product()  # the sign is read as part of the term
        return total

    def product(self) -> DifferentialOperator:
        left = self.signed()
        while self.next.kind in ("*", "/"):
            sign = self.take()
            right = self.signed()
            if sign.kind == "/":
                if left.order > 0 and right.order == 0 and right[0].degree() > 0:
                    raise self.fail(sign, "this is ambiguous; write (1/x)*D or D*(1/x), not D/x")
                right = self.inverse(sign, right)
            self.admit(sign, Size.of(left).product(Size.of(right)))
            left = left * right
        return left

    def inverse(self, sign: Token, value: DifferentialOperator) -> DifferentialOperator:
        if not value:
            raise self.fail(sign, "division by zero")
        if value.order > 0:
            raise self.fail(sign, "only a function of x can be inverted, not D or theta")
        return value**-1

    def signed(self) -> DifferentialOperator:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise self.fail(self.next, f"the nesting passes the limit of {MAX_NESTING} levels")
        negative = False
        while self.next.kind in ("+", "-"):
            negative ^= self.take().kind == "-"
        value = self.atom()
        if self.next.kind == "^":
            value = self.power(value, self.take())
        self.depth -= 1
        return -value if negative else value

    def power(self, base: DifferentialOperator, sign: Token) -> DifferentialOperator:
        exponent = _rational(self.signed())
        if exponent is None or exponent.denom() != 1:
            raise self.fail(
                sign,
                "an exponent must be an integer, since coefficients must be rational functions "
                "of x; for a constant's square root write sqrt(5)",
            )
        k = int(exponent.numer())
        if k < 0:
            base = self.inverse(sign, base)
        size = Size.of(base).power(k)
        self.admit(sign, size._replace(bits=1) if base is self.names.get("x") else size)
        return base ** abs(k)

    def atom(self) -> DifferentialOperator:
        token = self.take()
        if token.kind == "number":
            return self.scalar(self.number(token))
        if token.kind == "(":
            value = self.sum()
            self.expect(")", token)
            return value
        if token.kind == "name":
            return self.named(token)
        found = "the end" if token.kind == "end" else repr(token.text)
        raise self.fail(
            token, f"expected a number, x, D, theta or a parenthesis, but found {found}"
        )

    def number(self, token: Token) -> fmpq:
        mantissa, _, exponent = token.text.lower().partition("e")
        whole, _, decimals = mantissa.partition(".")
        shift = int(fmpz(exponent.lstrip("+") or "0")) - len(decimals)
        if not shift:
            return fmpq(fmpz(whole + decimals))
        self.admit(token, Size(0, 0, 4).power(shift))
        return fmpz(whole + decimals) * fmpq(10) ** shift

    def named(self, token: Token) -> DifferentialOperator:
        name = token.text
        if name in self.names:
            return self.names[name]
        if name == "I":
            return self.constant(token, "I", 2, lambda: adjoin_square_root(self.field, -1))
        if name in ("sqrt", "RootOf"):
            if (opening := self.take()).kind != "(":
                raise self.fail(token, f"{name} needs its argument in parentheses")
            return (self.square_root if name == "sqrt" else self.root_of)(token, opening)
        if self.next.kind == "(":
            cause = f"{name}(...) is not allowed: coefficients must be rational functions of x"
        elif name in _TRANSCENDENTAL:
            cause = f"{name} is not allowed: constants must be algebraic numbers"
        else:
            cause = f"{name} is a free parameter; give it a value (the names are x, D and theta)"
        raise self.fail(token, cause)

    def square_root(self, token: Token, opening: Token) -> DifferentialOperator:
        argument = self.sum()
        self.expect(")", opening)
        if argument.order > 0 or argument[0].degree() > 0:
            cause = "sqrt takes a constant only: coefficients must be rational functions of x"
            raise self.fail(token, cause)
        value = argument[0].numerator[0]
        key = self.text[token.position : self.tokens[self.index - 1].position]
        return self.constant(token, key, 2, lambda: adjoin_square_root(self.field, value))

    def root_of(self, token: Token, opening: Token) -> DifferentialOperator:
        polynomial, index = self.defining_polynomial(token), fmpq()
        if self.next.kind == ",":
            comma = self.take()
            count = (polynomial // polynomial.gcd(polynomial.derivative())).degree()
            given = _rational(self.sum())
            if given is None or given.denom() != 1 or not 0 <= given < count:
                raise self.fail(comma, f"the root's index must be an integer from 0 to {count - 1}")
            index = given
        elif f"{polynomial}, 0" not in self.constants and len(polynomial.factor()[1]) > 1:
            cause = "this polynomial is reducible; say which root is meant, as RootOf(p, index)"
            raise self.fail(token, cause)
        self.expect(")", opening)
        return self.constant(
            token,
            f"{polynomial}, {index}",
            polynomial.degree(),
            lambda: adjoin_indexed_root(self.field, polynomial, int(index.numer())),
        )

    def defining_polynomial(self, token: Token) -> fmpq_poly:
        """The argument of RootOf, whose variable is the first name in it."""
        inner = _Parser(self.text, self.tokens, RATIONALS, {})
        inner.index, inner.depth = self.index, self.depth
        ahead = (self.tokens[k] for k in range(self.index, len(self.tokens)))
        variable = next((t.text for t in ahead if t.kind == "name"), "z")
        inner.names = {} if variable in ("I", "sqrt", "RootOf") else {variable: inner.names["x"]}
        cause = "RootOf takes a polynomial in one variable with rational coefficients"
        try:
            value = inner.sum()
        except _FieldGrew:
            raise self.fail(token, cause) from None
        self.index = inner.index
        if value[0].denominator.degree() > 0 or value[0].numerator.degree() < 1:
            raise self.fail(token, cause)
        if value[0].numerator.degree() > MAX_FIELD_DEGREE:
            raise self.fail(token, f"the degree passes the limit of {MAX_FIELD_DEGREE}")
        return value[0].numerator

    def constant(
        self, token: Token, key: str, degree: int, adjoin: Callable[[], tuple[Embedding, Scalar]]
    ) -> DifferentialOperator:
        """The algebraic number of at most this degree that `adjoin` makes; `key` names it."""
        if key not in self.constants:
            too_large = self.fail(
                token, f"the constants may generate a field of degree above {MAX_FIELD_DEGREE}"
            )
            if self.field.degree * degree > 2 * MAX_FIELD_DEGREE:
                raise too_large
            embedding, value = adjoin()
            if embedding.target.degree > MAX_FIELD_DEGREE:
                raise too_large
            if embedding.target is not self.field:
                known = {name: embedding(c) for name, c in self.constants.items()}
                raise _FieldGrew(embedding.target, known | {key: value})
            self.constants[key] = value
        return self.scalar(self.constants[key])


def _rational(value: DifferentialOperator) -> fmpq | None:
    if value.order > 0 or value[0].degree() > 0:
        return None
    return as_rational(value[0].numerator[0])
