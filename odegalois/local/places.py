"""Places of K(x): conjugate points of the projective line, treated together."""

from __future__ import annotations

from functools import cache, cached_property
from itertools import count

from flint import fmpq, fmpz_poly

from ..arithmetic.divisibility import order_at_zero, remove_factor
from ..arithmetic.extensions import Extension, factor, sum_over_roots
from ..arithmetic.fields import NumberField, Polynomial, Scalar, reverse
from ..arithmetic.printing import polynomial_text, scalar_text
from ..operators.ore import DifferentialOperator


class Place:
    """The roots of a monic irreducible polynomial P over K, or infinity.

    The local parameter t is x - a at a root a, and 1/x at infinity. An element of the residue
    field is written as a polynomial over K modulo P; for infinity, P is taken to be x.
    """

    def __init__(self, field: NumberField, polynomial: Polynomial | None) -> None:
        self.field, self.is_infinity = field, polynomial is None
        self.polynomial = field.x if polynomial is None else polynomial
        self.degree: int = self.polynomial.degree()

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Place)
            and self.is_infinity == other.is_infinity
            and self.polynomial == other.polynomial
        )

    def __hash__(self) -> int:
        return self.degree

    def __repr__(self) -> str:
        if self.is_infinity:
            return "x = infinity"
        if self.degree == 1:
            return f"x = {scalar_text(-self.polynomial[0])}"
        text = polynomial_text(self.polynomial)
        return f"the roots of {text if len(text) < 80 else f'a factor of degree {self.degree}'}"

    @cached_property
    def residue(self) -> Extension:
        return Extension(self.polynomial)

    def trace(self, element: Polynomial) -> Scalar:
        """The sum of an element of the residue field over the points of the place."""
        return sum_over_roots(element, self.polynomial)

    def mean(self, element: Polynomial) -> fmpq:
        """The mean of the conjugates over Q of an element of the residue field."""
        return self.field.mean(self.trace(element)) / self.degree

    def expand(self, polynomial: Polynomial, length: int) -> Polynomial:
        """The Taylor series in t, over the residue field, modulo t^length (finite places)."""
        if self.degree == 1:
            return polynomial(self.field.x + self.residue.root).truncate(length)
        terms = []
        for k in range(min(length, polynomial.degree() + 1)):
            terms.append(self.residue.absolute(polynomial))
            polynomial = polynomial.derivative() / (k + 1)
        return self.residue.field.polynomial(terms)

    def theta_form(self, operator: DifferentialOperator, terms: int) -> list[Polynomial]:
        """b_0(t), ..., b_n(t) for which the equation is sum(b_i(t) * theta^i), theta = t*d/dt.

        The b_i are exact for `terms` terms beyond those that can affect an exponent. A shift
        theta -> theta + c/t^s lowers valuations by at most n*s, and the side of slope zero of
        any shifted Newton polygon lies no higher than the valuation of b_n.
        """
        n, polynomials = operator.order, operator.polynomials
        if self.is_infinity:
            top = max(a.degree() - i for i, a in enumerate(polynomials) if a)
            series = [reverse(a, top + i) if a else a for i, a in enumerate(polynomials)]
        else:
            leading = remove_factor(polynomials[-1], self.polynomial)[0]
            length = leading + n * max(leading - 1, 0) + terms
            series = [self.expand(a, length).left_shift(n - i) for i, a in enumerate(polynomials)]
            series = [b.truncate(length) for b in series]
        sign = -1 if self.is_infinity else 1
        form = [
            sum(series[i] * (falling_factorial(i)[j] * sign**j) for i in range(j, n + 1))
            for j in range(n + 1)
        ]
        return without_common_power(form)


def without_common_power(form: list[Polynomial]) -> list[Polynomial]:
    lowest = min(order_at_zero(b) for b in form if b)
    return [b.right_shift(lowest) for b in form]


@cache
def falling_factorial(k: int) -> fmpz_poly:
    """theta * (theta - 1) * ... * (theta - k + 1), which is t^k * (d/dt)^k."""
    return falling_factorial(k - 1) * fmpz_poly([1 - k, 1]) if k else fmpz_poly([1])


def singular_places(operator: DifferentialOperator) -> list[Place]:
    """The zeros of the leading coefficient, then infinity, which is always listed."""
    finite = [Place(operator.field, p) for p, _ in factor(operator.polynomials[-1])]
    return [*finite, Place(operator.field, None)]


def ordinary_point(polynomials: list[Polynomial]) -> int:
    """The least natural number at which none of these non-zero polynomials vanishes."""
    return next(a for a in count() if all(p(a) for p in polynomials))
