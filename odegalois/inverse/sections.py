"""The Riemann-Hilbert problem for three points, as a linear problem in high precision.

Wanted are the vector functions f with given monodromy whose orders in the eigenspaces at 0, 1 and
oo are at least given bounds. With x = lambda(tau), the modular function, f times a product of
theta constants is a vector-valued modular form for Gamma(2). It has an expansion in
q = exp(pi*i*tau) at each of the three cusps. On the horocycle Im(tau) = 1/2 of one cusp every point
has height at least 1 as seen from one of the others. So sampling there and taking Fourier
coefficients is a linear map T of the three expansions, and the forms are its fixed points
(Hejhal's method). Nothing here is a proof: `confirmation` supplies that.

The cusps have the coordinates x, (x - 1)/x and 1/(1 - x). Passing to the next one takes tau to
1 - 1/tau, and to the one before to 1/(1 - tau).
"""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil, log2
from random import Random

from flint import acb, acb_mat, arb, ctx, fmpq

from ..arithmetic.roots import evaluate
from ..errors import Undecided
from .exponents import Scheme
from .systems import LocalSystem

HEIGHT = fmpq(1, 2)
BITS_PER_TERM = 4.53  # -log2(exp(-pi)): the size of q at height 1
BITS_PER_SAMPLE = 2.26  # the same at `HEIGHT`, which bounds the aliasing
HEAD = 12  # terms of each expansion that are solved for directly; the rest follow by iteration
SOLVER_BITS = 128
GUARD_BITS = 64
AVERAGING_STEPS = 40  # towards the invariant Hermitian form, which is only needed roughly
ITERATION_BUDGET = 400


def _adjoint(matrix: acb_mat) -> acb_mat:
    return matrix.conjugate().transpose()


def _eigenbasis(matrix: acb_mat, bounds: Sequence[fmpq], form: acb_mat) -> acb_mat:
    """Eigenvectors as columns, one for each bound, that are orthonormal for the form."""
    n, chosen = len(bounds), list[acb_mat]()
    roots = {t: acb(2 * t).exp_pi_i() for t in bounds}
    for bound in bounds:
        projector = matrix**0
        for other in (t for t in roots if t != bound):
            projector *= matrix - roots[other]
        for vector in chosen:
            projector -= vector * (_adjoint(vector) * form * projector)
        gram = _adjoint(projector) * form * projector
        k = max(range(n), key=lambda k: gram[k, k].real.mid())
        column = acb_mat(n, 1, [projector[i, k] for i in range(n)])
        chosen.append((column / gram[k, k].real.sqrt()).mid())
    return acb_mat([vector.entries() for vector in chosen]).transpose()


def _eigenbases(system: LocalSystem, bounds: Scheme) -> list[acb_mat]:
    root = acb(fmpq(2, system.conductor)).exp_pi_i()
    a, b = (
        acb_mat([[evaluate(c, root) for c in row] for row in matrix]).transpose()
        for matrix in system.matrices
    )
    form = a**0
    for _ in range(AVERAGING_STEPS):
        form = ((form + _adjoint(a) * form * a + _adjoint(b) * form * b) / 3).mid()
    return [_eigenbasis(g, row, form) for g, row in zip((a, b, (a * b).inv()), bounds)]


def _sizes(matrix: acb_mat) -> arb:
    return max(abs(entry).mid() for entry in matrix.entries())


class Horocycles:
    """The map T on expansions with `terms` terms, at the working precision.

    An expansion is a matrix with a row for each power of q and a column for each bound. It holds
    the coefficients times the size that this power of q has on the horocycle. The form is f times
    the product over the cusps of theta^(4*shift), for the theta constant that vanishes there.
    """

    def __init__(self, bases: Sequence[acb_mat], bounds: Scheme, terms: int) -> None:
        self.size, self.terms = len(bounds[0]), terms
        self.shifts = [-int(row[0].floor()) for row in bounds]
        self._orders = [[t + shift for t in row] for row, shift in zip(bounds, self.shifts)]
        abscissas = [fmpq(2 * m + 1 - terms, 2 * terms) for m in range(terms)]
        mirrored = [-1 / acb(x, HEIGHT) for x in abscissas]
        factors = [sigma ** (2 * sum(self.shifts)) / (2 * terms) for sigma in mirrored]
        # Half of each horocycle is seen from the next cusp, and half from the one before.
        self._halves = []
        for step, here, there in ((1, 0, 1), (-1, 1, 0)):
            near = [acb(x + here, HEIGHT) for x in abscissas]
            far = [sigma + there for sigma in mirrored]
            powers = self._powers([tau - acb(0, HEIGHT) for tau in far])
            fourier = self._powers([acb(-x - here) for x in abscissas]).transpose()
            inward = [
                [[(tau * t).exp_pi_i() * c for t in row] for tau, c in zip(far, factors)]
                for row in self._orders
            ]
            outward = [
                [[(-tau * t).exp_pi_i() for t in row] for tau in near] for row in self._orders
            ]
            links = [bases[j].solve(bases[(j + step) % 3]).transpose().mid() for j in range(3)]
            self._halves.append((step, powers, fourier, inward, outward, links))

    def _powers(self, points: Sequence[acb]) -> acb_mat:
        rows = []
        for point in points:
            q, row = point.exp_pi_i(), [acb(1)]
            while len(row) < self.terms:
                row.append((row[-1] * q).mid())
            rows.append(row)
        return acb_mat(rows)

    def apply(self, expansion: acb_mat) -> acb_mat:
        n, image = self.size, acb_mat(self.terms, 3 * self.size)
        for step, powers, fourier, inward, outward, links in self._halves:
            values = (powers * expansion).mid().tolist()
            samples: list[list[acb]] = [[] for _ in values]
            for j in range(3):
                k = (j + step) % 3
                seen = [[v * w for v, w in zip(r[k * n :], ws)] for r, ws in zip(values, inward[k])]
                for sample, row, ws in zip(
                    samples, (acb_mat(seen) * links[j]).tolist(), outward[j]
                ):
                    sample += [v * w for v, w in zip(row, ws)]
            image += fourier * acb_mat(samples).mid()
        return image.mid()

    def head(self, length: int) -> acb_mat:
        """1 - T on the first terms. An unknown stands at column * `length` + row."""
        n, width = self.size, self.size * length
        rows = (acb_mat(3 * width, 3 * width) ** 0).tolist()
        cells = [(i, k) for i in range(n) for k in range(length)]
        for step, powers, fourier, inward, outward, links in self._halves:
            for j in range(3):
                source, samples = (j + step) % 3, range(self.terms)
                left = [[fourier[k, m] * outward[j][m][i] for m in samples] for i, k in cells]
                right = [[powers[m, k] * inward[source][m][i] for i, k in cells] for m in samples]
                block = (acb_mat(left).mid() * acb_mat(right).mid()).tolist()
                for place, ((i, _), entries) in enumerate(zip(cells, block)):
                    weights = [-links[j][h, i] for h in range(n)]
                    rows[j * width + place][source * width : (source + 1) * width] = [
                        entry * weights[h] for entry, (h, _) in zip(entries, cells)
                    ]
        return acb_mat(rows).mid()


def _bordered(matrix: acb_mat, nullity: int) -> tuple[acb_mat, acb_mat]:
    """An invertible M = matrix + U*V, and U. The kernel of the matrix is spanned by M^-1 * U."""
    size, random = matrix.nrows(), Random(0)
    u, v = (
        acb_mat(size, nullity, [random.uniform(-1, 1) for _ in range(size * nullity)])
        for _ in range(2)
    )
    return (matrix + u * v.transpose()).mid(), u


def _solve(matrix: acb_mat, right: acb_mat) -> acb_mat:
    try:
        return matrix.solve(right, algorithm="approx").mid()
    except ZeroDivisionError:
        raise Undecided("the numerical Riemann-Hilbert problem is singular") from None


def rough_basis(system: LocalSystem, bounds: Scheme, dimension: int, terms: int) -> list[acb_mat]:
    """The expansions of a basis of the forms, which have this dimension, by one linear solve."""
    with ctx.workprec(SOLVER_BITS):
        horocycles = Horocycles(_eigenbases(system, bounds), bounds, terms)
        basis = _solve(*_bordered(horocycles.head(terms), dimension))
        columns = basis.transpose().tolist()
        return [acb_mat(3 * system.size, terms, column).transpose() for column in columns]


def precise_form(system: LocalSystem, bounds: Scheme, bits: int) -> tuple[acb_mat, list[int]]:
    """The expansion of the only form with these bounds, to about so many bits, and its shifts.

    T shrinks the term of q^k by about 2^(-2.27*k), so defect correction with the inverse of the
    head of 1 - T gains that many bits for k = `HEAD` in each step.
    """
    weight = max(-2 * sum(int(row[0].floor()) for row in bounds), 1)
    terms = ceil((bits + weight * log2(bits / BITS_PER_TERM)) / (2 * BITS_PER_SAMPLE)) + 2
    precision, width = bits + GUARD_BITS, 3 * system.size
    with ctx.workprec(precision):
        bases = _eigenbases(system, bounds)
        horocycles = Horocycles(bases, bounds, terms)
    with ctx.workprec(SOLVER_BITS):
        rough = Horocycles(bases, bounds, terms)
        matrix, border = _bordered(rough.head(HEAD), 1)
        inverse = _solve(matrix, matrix**0)

    def corrected(defect: acb_mat) -> acb_mat:
        with ctx.workprec(SOLVER_BITS):
            rows = defect.tolist()
            column = acb_mat(width * HEAD, 1, acb_mat(rows[:HEAD]).transpose().entries())
            head = acb_mat(width, HEAD, (inverse * column).mid().entries()).transpose().tolist()
            zeros = [[acb()] * width] * (terms - HEAD)
            tail = (rough.apply(acb_mat(head + zeros)) + defect).tolist()[HEAD:]
            return acb_mat(head + tail).mid()

    start = acb_mat(width, HEAD, border.entries()).transpose().tolist()
    form = corrected(acb_mat(start + [[acb()] * width] * (terms - HEAD)))
    with ctx.workprec(precision):
        scale = previous = _sizes(form)
        for _ in range(ITERATION_BUDGET):
            change = corrected((horocycles.apply(form) - form).mid())
            form, error = (form + change).mid(), _sizes(change)
            if error < scale / 2**bits or not error < previous / 2:
                break
            previous = error
        if not error < _sizes(form) / 2 ** (bits // 2):
            raise Undecided("the iteration for the Riemann-Hilbert problem did not converge")
    return form, horocycles.shifts
