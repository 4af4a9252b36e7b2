"""Formulas as Taylor series in floating point, to check them apart from the code that made them."""

from contextlib import contextmanager
from math import factorial, prod

import sympy
from flint import acb, acb_mat, acb_poly, acb_series, ctx, fmpq

X, U, Y = sympy.symbols("x u y")
TERMS, BITS = 14, 1000
OFFSET = acb(fmpq(13, 1024), fmpq(21, 1024))  # from an integer to a point on no branch cut
STEPS = 8
TOLERANCE = 2.0**-600


@contextmanager
def precision():
    saved = ctx.prec, ctx.cap
    ctx.prec, ctx.cap = BITS, TERMS
    try:
        yield
    finally:
        ctx.prec, ctx.cap = saved


def _mid(value):
    if isinstance(value, acb_series):
        return acb_series([c.mid() for c in value.coeffs()], prec=value.prec)
    return value.mid()


def term(series, k):
    return ([*series.coeffs()] + [acb(0)] * TERMS)[k]


def _number(expression):
    if expression.is_Rational:
        return acb(fmpq(expression.p, expression.q))
    if isinstance(expression, sympy.CRootOf):
        roots = acb_poly(list(map(int, expression.poly.all_coeffs()[::-1]))).roots(tol=2.0**-900)
        near = complex(expression.eval_approx(12))
        return min(roots, key=lambda z: abs(complex(z) - near))
    return {sympy.I: acb(0, 1), sympy.pi: acb.pi()}[expression]


def value(expression, known):
    """`known` gives the symbols their values, and remembers those of subexpressions."""
    if expression not in known:
        known[expression] = _evaluate(expression, known)
    return known[expression]


def _evaluate(expression, known):
    if expression.is_Atom or isinstance(expression, sympy.CRootOf):
        return _number(expression)
    if isinstance(expression, sympy.Subs):
        inner = {s: value(p, known) for s, p in zip(expression.variables, expression.point)}
        return value(expression.expr, {X: known[X]} | inner)
    first = value(expression.args[0], known)
    if isinstance(expression, sympy.Integral):
        for _ in expression.limits:
            first = (first + known[X] * 0).integral() + acb(fmpq(1, 3))
        return first
    if isinstance(expression, sympy.Derivative):
        return jet(first + known[X] * 0, expression.derivative_count)[-1]
    if expression.is_Pow and expression.exp.is_Integer:
        k = int(expression.exp)
        return first**k if k >= 0 else 1 / first**-k
    others = [value(argument, known) for argument in expression.args[1:]]
    if expression.is_Pow:
        return (_mid(first).log() * others[0]).exp()
    if expression.is_Add:
        return sum(others, first)
    if expression.is_Mul:
        return prod(others, start=first)
    return getattr(_mid(first), expression.func.__name__)()


def jet(series, order):
    rows = [series]
    for _ in range(order):
        rows.append(rows[-1].derivative())
    return rows


def variable(point):
    return {X: acb_series([point, 1])}


def _fibre(polynomial, unknown, point):
    return value(polynomial, {X: point, unknown: acb_poly([0, 1])})


def root(polynomial, unknown, known, near=None, start=None):
    """A root as a series: the first, or that with the value `near` at x = `start`."""
    point = term(known[X], 0)
    if near is None:
        near = _fibre(polynomial, unknown, point).roots(tol=2.0**-100)[0]
    for k in range(STEPS + 1) if start is not None else [STEPS]:
        fibre = _fibre(polynomial, unknown, point - (point - (start or 0)) * (STEPS - k) / STEPS)
        for _ in range(12):
            near = (near - fibre(near) / fibre.derivative()(near)).mid()
    series, slope = acb_series([near]), fibre.derivative()(near)
    coefficients = {X: known[X]}
    for _ in range(TERMS):
        seen = coefficients | {unknown: series}
        series = _mid(series - value(polynomial, seen) / slope)
        if len(coefficients) == 1:
            coefficients = {e: v for e, v in seen.items() if not e.has(unknown)}
    return series


def cancel(terms):
    """Whether some series add up to zero, in their first three terms."""
    assert all(t.prec >= 3 for t in terms)
    return all(
        abs(sum(term(t, k) for t in terms)).mid()
        <= TOLERANCE * (1e-50 + sum(abs(term(t, j)).mid() for t in terms for j in range(3)))
        for k in range(3)
    )


def solves(operator, y, known):
    coefficients = [value(c, known) for c in operator.coefficients]
    return cancel([d * c for c, d in zip(coefficients, jet(y + known[X] * 0, operator.order))])


def are_independent(functions):
    n = len(functions)
    rows = [[term(y, k).mid() for k in range(n)] for y in functions]
    size = prod(max(abs(c).mid() for c in row) for row in rows)
    return abs(acb_mat(rows).det()).mid() > TOLERANCE * size


def basis(coefficients, known):
    """The solutions of sum(coefficients[k] * z^(k)) = 0 whose Wronskian matrix starts as 1."""
    *lower, leading = (value(c, known) + known[X] * 0 for c in coefficients)
    n, found = len(lower), []
    for j in range(n):
        z = start = acb_series([0] * j + [acb(1) / factorial(j)])
        for _ in range(TERMS):
            z = -sum(c * d for c, d in zip(lower, jet(z, n))) / leading
            for _ in range(n):
                z = z.integral()
            z = acb_series((z + start).coeffs(), prec=TERMS)
        found.append(_mid(z))
    return found


def check_solutions(operator, result):
    """The solutions are independent ones, and a root of the Riccati polynomial gives one."""
    with precision():
        start = next((f.point for f in result.algebraic_functions), 2)
        known = variable(start + OFFSET)
        for f in result.algebraic_functions:
            near = acb(*(str(part) for part in f.value.as_real_imag()))
            known[f.function] = root(f.polynomial, U, variable(start + OFFSET), near, f.point)
        functions = [value(y, known) + known[X] * 0 for y in result.solutions]
        assert len(functions) == result.liouvillian_dimension
        assert all(solves(operator, y, known) for y in functions)
        assert not functions or are_independent(functions)
        assert (result.riccati_polynomial is None) == (not functions)
        if functions:
            rate = root(result.riccati_polynomial, U, variable(start + OFFSET))
            assert solves(operator, rate.integral().exp(), known)
            assert _fibre(result.riccati_polynomial, U, OFFSET).degree() == result.riccati_degree


def check_reduction(operator, reduction):
    """The transformation takes solutions of the smaller equations to solutions."""
    with precision():
        known = variable(2 + OFFSET)
        for name, equation in zip("ab", reduction.equations):
            z = sympy.Function(name)(X)
            symbols = dict(zip([z.diff(X, 2), z.diff(X), z], sympy.symbols("d:3")))
            linear = equation.xreplace(symbols)
            first, second = basis([linear.diff(d) for d in symbols.values()][::-1], known)
            known[z] = first + second * (ord(name) - 90)
        y = value(reduction.transformation, known)
        assert are_independent([y])
        assert solves(operator, y, known)


def check_field(operator, field):
    """The invariants have their values, and each summand and polynomial gives solutions."""
    assert sum(summand.operator.order for summand in field.summands) == operator.order
    with precision():
        for summand in field.summands:
            coefficients, known = summand.operator.coefficients, variable(acb(summand.point))
            known |= zip(sympy.symbols("z1:5"), basis(coefficients, known))
            for form, result in summand.invariants:
                assert result.is_rational_function(X)
                parts = [value(t, known) + known[X] * 0 for t in sympy.Add.make_args(form - result)]
                assert cancel(parts)
            known = variable(2 + OFFSET)
            known[sympy.Function("z")(X)] = sum(basis(coefficients, known))
            assert solves(operator, value(summand.transformation, known), known)
            if (polynomial := summand.minimal_polynomial) is not None:
                assert solves(operator, root(polynomial, Y, variable(2 + OFFSET)), known)
