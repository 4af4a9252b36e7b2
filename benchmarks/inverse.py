"""Coverage and CPU time of `odegalois.inverse`.

python benchmarks/inverse.py triples          the classes of the nine groups of the paper
python benchmarks/inverse.py paper [GROUP..]  the printed equations, from group and branch type
python benchmarks/inverse.py classes GROUP..  one equation for each class
python benchmarks/inverse.py order4 [FPk..]   the first equation for each of FP1 to FP30
"""

import argparse
import json
from collections import Counter, defaultdict
from fractions import Fraction
from pathlib import Path
from statistics import median

from timing import timed

from odegalois import InputError, Operator, inverse

CASES = Path(__file__).parent.parent / "tests" / "data" / "van_der_put_ulmer.jsonl"
NINE = ["2.A4", "2.S4", "2.A5", "A5", "G168", "F36", "H72", "H216", "3.A6"]
PERMUTATIONS = {"S4": "(1,2,3,4);(1,2)"}


def times(results):
    """The median and the largest time of one equation, for each method."""
    seconds = defaultdict(list)
    for result in results:
        seconds[result.method or "none found"].append(result.seconds)
    return "; ".join(
        f"{len(s)} {method}, median {median(s):.2f} s, at most {max(s):.2f} s"
        for method, s in sorted(seconds.items())
    )


def triples(groups):
    for group in groups or NINE:
        found, seconds = timed(inverse.triples, group)
        print(f"{group}: {len(found)} classes in {seconds:.2f} s")


def is_among(case, results):
    def fractions(exponents):
        return [sorted(map(Fraction, row)) for row in exponents.values()]

    wanted = fractions(case["exponents"])
    fitting = (r for r in results if r.operator and fractions(r.exponents) == wanted)
    return any(r.operator.monic() == Operator(case["operator"]).monic() for r in fitting)


def paper(groups):
    """An equation counts as `listed` if its group and branch type alone lead to it."""
    rows = defaultdict(list)
    for case in map(json.loads, CASES.read_text("utf-8").splitlines()):
        if case["exponents"] and (not groups or case["group"] in groups):
            rows[case["group"], tuple(sorted(case["branch_type"]))].append(case)
    total = Counter()
    for (name, branch_type), cases in rows.items():
        group, tally = PERMUTATIONS.get(name, name), Counter()
        results = list(inverse.construct(group, branch_type))
        for case in cases:
            if is_among(case, results):
                tally["listed"] += 1
            else:
                asked = inverse.construct(group, exponents=case["exponents"])
                verdict = "found from its exponents" if is_among(case, asked) else "missed"
                tally[verdict] += 1
                print(f"  {case['id']}: {verdict}")
        print(f"{name} {list(branch_type)}: {dict(tally)}; {times(results)}", flush=True)
        total += tally
    print(f"in all: {dict(total)}")


def classes(groups):
    for group in groups or NINE:
        results, seconds = timed(list, inverse.construct(group, one_per_class=True))
        apparent = Counter(len(r.apparent_singularities) for r in results if r.operator)
        print(
            f"{group}: {apparent.total()} of {len(inverse.triples(group))} classes in "
            f"{seconds:.0f} s, {apparent[0]} without an apparent singularity; {times(results)}",
            flush=True,
        )
        for result in results:
            if result.status != "complete":
                print(result, flush=True)


def first_equation(group):
    *failures, result = inverse.construct(group, limit=1)
    for failure in failures:
        print(failure)
    return result


def order4(groups):
    for group in groups or [f"FP{k}" for k in range(1, 31)]:
        try:
            result, seconds = timed(first_equation, group)
        except InputError as error:
            print(f"{group}: {error}", flush=True)
            continue
        print(
            f"{group}: {result.label}, order {result.group_order}, type {result.branch_type}, "
            f"{result.method}, {len(result.apparent_singularities or [])} apparent, "
            f"{result.seconds:.1f} s for the equation, {seconds:.1f} s in all",
            flush=True,
        )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (triples, paper, classes, order4)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", choices=parts)
    parser.add_argument("groups", nargs="*", metavar="GROUP")
    arguments = parser.parse_args()
    parts[arguments.part](arguments.groups)
