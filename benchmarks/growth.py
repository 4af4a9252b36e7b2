"""How the time of `classify` grows with the size of the input, and a batch with its length.

    python benchmarks/growth.py [degree] [digits] [gaps] [batch]

Each line ends with the exponent e in time ~ size^e, fitted by least squares.
"""

import os
import subprocess
import sys
import tempfile
from math import log
from statistics import linear_regression

from speed import COMMAND, QUINTIC, calabi_yau_operators, write_batch
from timing import CONSTRUCTED, read_cases, timed

from odegalois import Operator, classify

CAP = 120
KNOWN = {case["id"]: case["operator"] for case in read_cases([CONSTRUCTED])}
BASES = {
    "Sp(4), the quintic": QUINTIC,
    "SL(3), irregular": "D^3 - x",
    "2.A5": KNOWN["o2-icosahedral"],
    "G168": KNOWN["o3-G168-777"],
    "S5, order 4": Operator.hypergeometric(["1/5", "2/5", "3/5", "4/5"], ["1/4", "1/2", "3/4"]),
}
# Integers added to the parameters leave each group as it is.
SHIFTED = {
    "SL(2), Legendre-like": "theta^2 - x*(theta + 1/2 + {0})*(theta + 1/2 - {0})",
    "reducible, Legendre": "(1 - x^2)*D^2 - 2*x*D + {0}*({0} + 1)",
    "dihedral, Chebyshev": "(1 - x^2)*D^2 - x*D + ({0} + 1/5)^2",
    "icosahedral": "theta*(theta - 1/2) - x*(theta + 11/60 + {0})*(theta - 1/60)",
    "Sp(4)": "theta^4 - x*(theta + 1/5 + {0})*(theta + 2/5)*(theta + 3/5)*(theta + 4/5)",
    "S5": "theta*(theta-1/4)*(theta-1/2)*(theta-3/4)"
    " - x*(theta + 1/5 + {0})*(theta + 2/5)*(theta + 3/5)*(theta + 4/5)",
}


def report(name, sizes, seconds):
    slope = linear_regression([*map(log, sizes)], [*map(log, seconds)]).slope
    cells = ", ".join(f"{size}: {spent:.3f} s" for size, spent in zip(sizes, seconds))
    print(f"  {name}: {cells}; exponent {slope:.1f}", flush=True)


def measure(name, sizes, build):
    """Time each size. The projective group must stay that of the first."""
    first, seconds = classify(build(sizes[0])), []
    for size in sizes:
        group, spent = timed(classify, str(build(size)), cap=CAP)
        seconds.append(spent)
        if group is None or group.status != "complete":
            print(f"  {name}, size {size}: {group.reason if group else 'stopped'}")
            break
        for key in ("projective_dimension", "projective_components"):
            assert getattr(group, key) == getattr(first, key), (name, size, key)
    if len(seconds) > 1:
        report(name, sizes[: len(seconds)], seconds)


def degree():
    print("Pullback by x^d + x + 2")
    for name, base in BASES.items():
        measure(name, [2, 4, 7, 10], lambda d, base=base: Operator(base).pullback(f"x^{d}+x+2"))


def digits():
    print("A Moebius map with coefficients of d digits")

    def moebius(d):
        return f"((10^{d} + 3)*x + 7^{d})/(x*3^{2 * d} + 1)"

    for name, base in BASES.items():
        measure(name, [3, 10, 30, 100], lambda d, base=base: Operator(base).pullback(moebius(d)))
    base = Operator(BASES["G168"]).pullback("(x^2 + 2)/(x^2 + x + 1)")
    measure(
        "G168, with no rational singular point", [1, 3, 10, 30], lambda d: base.pullback(moebius(d))
    )


def gaps():
    print("An integer d added to an exponent")
    for name, pattern in SHIFTED.items():
        measure(name, [50, 100, 200, 500], lambda d, pattern=pattern: Operator(pattern.format(d)))


def batch():
    print("A batch of d lines")
    sizes, seconds, memory = [500, 5000], [], []
    for length in sizes:
        with tempfile.TemporaryDirectory() as folder:
            write_batch(path := os.path.join(folder, "batch.jsonl"), calabi_yau_operators(), length)
            command = [*COMMAND, "classify", "--file", path, "--json"]
            usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)[2]
        seconds.append(usage.ru_utime + usage.ru_stime)
        memory.append(f"{usage.ru_maxrss / 1024:.0f} MB")
    report(f"peaks of {' and '.join(memory)}", sizes, seconds)


if __name__ == "__main__":
    rows = {row.__name__: row for row in (degree, digits, gaps, batch)}
    if not set(sys.argv[1:]) <= set(rows):
        sys.exit(__doc__)
    for row in sys.argv[1:] or rows:
        rows[row]()
