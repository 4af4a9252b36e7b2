"""The speed of odegalois, beside the peers that are installed.

    python benchmarks/speed.py                                 every row, on its own operators
    python benchmarks/speed.py classify factor --cases FILE    some rows, on JSON Lines files

Rows: calabi-yau, classify, factor, power, cold, jobs. A file given by --cases replaces the
operators of the first three and of the last.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections import defaultdict
from itertools import combinations_with_replacement, cycle, islice
from pathlib import Path
from statistics import geometric_mean, median

import peers
from timing import CONSTRUCTED, peak_megabytes, read_cases, summary, timed

from odegalois import Operator, classify

QUINTIC = "theta^4 - 5*x*(5*theta+1)*(5*theta+2)*(5*theta+3)*(5*theta+4)"
COMMAND = [sys.executable, "-m", "odegalois"]
FACTORISERS = ("fricas factor", "fricas factor2")
NOTICEABLE = 0.05  # seconds that a peer must take for a case to count
ROUNDS = 3  # of a measurement of wall time, whose median counts
GAUSS = ["1/2", "1/3", "1/4", "1/6"]
ZAGIER = [(7, 2, -8), (11, 3, -1), (10, 3, 9), (12, 4, 32), (9, 3, 27), (17, 6, 72)]


def calabi_yau_operators():
    """The 14 hypergeometric operators, and 24 Hadamard products with Zagier's sequences."""
    pairs = [*combinations_with_replacement(GAUSS, 2)]
    pairs += [("1/5", "2/5"), ("1/8", "3/8"), ("1/10", "3/10"), ("1/12", "5/12")]
    for a, b in pairs:
        text = f"theta^4 - x*(theta+{a})*(theta+1-{a})*(theta+{b})*(theta+1-{b})"
        yield {"id": f"4F3({a}, {b})", "operator": text}
    for a in GAUSS:
        first, second = f"(theta+{a})*(theta+1-{a})", f"(theta+1+{a})*(theta+2-{a})"
        for p, q, r in ZAGIER:
            text = f"theta^4 - x*{first}*({p}*theta^2+{p}*theta+{q}) + ({r})*x^2*{first}*{second}"
            yield {"id": f"2F1({a}) * Zagier({p}, {q}, {r})", "operator": text}


def classification_times(cases):
    classify(cases[0]["operator"])  # loads the modules and the tables
    seconds = {}
    for number, case in enumerate(cases):
        group, spent = timed(classify, case["operator"])
        seconds[case.get("id", number)] = spent
        if group.status != "complete":
            print(f"  {case.get('id', number)} is {group.status}: {group.reason}")
    return seconds


def peer_seconds(case, cap):
    """The faster factoriser's time. A timeout counts as `cap`, and a failure not at all."""
    best = None
    for task in FACTORISERS:
        outcome = peers.run(task, case["operator"], cap if best is None else best)
        if outcome.seconds is not None or (best is None and outcome.failure == "timeout"):
            best = cap if outcome.seconds is None else outcome.seconds
    return best


def beside_peers(cases, ours, args):
    """Pairs of our time and the peer's, on a sample that is spread evenly over the cases."""
    if not args.sample or not peers.available(FACTORISERS[0]):
        return []
    step = -(-len(cases) // args.sample)
    pairs = [(a, peer_seconds(case, args.cap)) for case, a in [*zip(cases, ours)][::step]]
    pairs = [(a, b) for a, b in pairs if b is not None]
    stopped = sum(b >= args.cap for _, b in pairs)
    print(f"  FriCAS on {len(pairs)} of them; stopped at {args.cap} s on {stopped}")
    return pairs


def calabi_yau(args):
    cases = read_cases(args.cases, args.only) if args.cases else list(calabi_yau_operators())
    seconds = classification_times(cases)
    print(f"classify, Calabi-Yau: {summary(seconds)}, peak {peak_megabytes():.0f} MB")
    if pairs := beside_peers(cases, seconds.values(), args):
        ours, theirs = (median(column) for column in zip(*pairs))
        print(f"  medians there: {ours:.4f} s and {theirs:.2f} s, ratio {theirs / ours:.0f}")


def classify_families(args):
    families = defaultdict(list)
    for case in read_cases(args.cases or [CONSTRUCTED], args.only):
        families[case.get("family", "all")].append(case)
    for family, cases in families.items():
        print(f"classify, {family}: {summary(classification_times(cases))}", flush=True)
    print(f"  peak {peak_megabytes():.0f} MB")


def factor(args):
    cases = read_cases(args.cases or [CONSTRUCTED], args.only)
    Operator("D^2 - 1").factor()
    ours = [timed(Operator(case["operator"]).factor)[1] for case in cases]
    print(f"factor: {summary({c.get('id', k): t for k, (c, t) in enumerate(zip(cases, ours))})}")
    if ratios := [b / a for a, b in beside_peers(cases, ours, args) if b > NOTICEABLE]:
        print(
            f"  on the {len(ratios)} where it takes over {NOTICEABLE} s: geometric mean of the "
            f"ratios {geometric_mean(ratios):.1f}, least {min(ratios):.2f}"
        )


def wall_seconds(*arguments):
    start = time.perf_counter()
    subprocess.run([*COMMAND, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return time.perf_counter() - start


def power(_):
    for degree in "34":
        seconds = median(
            wall_seconds("power", QUINTIC, "--symmetric", degree) for _ in range(ROUNDS)
        )
        print(f"power --symmetric {degree} of the quintic: {seconds:.2f} s as a whole process")


def cold(_):
    seconds = median(wall_seconds("classify", "D^2 - x") for _ in range(11))
    print(f'classify "D^2 - x": {seconds:.3f} s as a whole process, median of 11')


def write_batch(path, cases, length):
    lines = (json.dumps({"operator": case["operator"]}) for case in islice(cycle(cases), length))
    Path(path).write_text("\n".join(lines) + "\n", "utf-8")


def jobs(args):
    cases = read_cases(args.cases, args.only) if args.cases else list(calabi_yau_operators())
    with tempfile.TemporaryDirectory() as folder:
        write_batch(path := os.path.join(folder, "batch.jsonl"), cases, args.length)
        command = "classify", "--file", path, "--json", "--jobs"
        rounds = [[wall_seconds(*command, n) for n in "12"] for _ in range(ROUNDS)]
    one, two = map(median, zip(*rounds))
    print(f"{args.length} lines: {one:.1f} s, with --jobs 2 {two:.1f} s, ratio {one / two:.2f}")


ROWS = {
    "calabi-yau": calabi_yau,
    "classify": classify_families,
    "factor": factor,
    "power": power,
    "cold": cold,
    "jobs": jobs,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("rows", nargs="*", metavar="ROW")
    parser.add_argument("--cases", nargs="+", metavar="FILE")
    parser.add_argument("--only", default="", help="a regular expression for ids and families")
    parser.add_argument("--sample", type=int, default=1000, help="the most cases for the peers")
    parser.add_argument("--cap", type=float, default=3, help="CPU seconds for a peer on one case")
    parser.add_argument("--length", type=int, default=10_000, help="lines in the long batch")
    options = parser.parse_args()
    if unknown := set(options.rows) - set(ROWS):
        parser.error(f"no row is called {min(unknown)}")
    warnings.simplefilter("ignore")  # about how the cases are read
    for name in options.rows or ROWS:
        ROWS[name](options)
