"""CPU time of `classify` on reducible operators.

python benchmarks/reducible.py             the project's cases, as given and in disguise
python benchmarks/reducible.py FILE...     the cases of JSON Lines files that expect factors
"""

import argparse
import warnings

from timing import CONSTRUCTED, read_cases, summary, timed

from odegalois import Operator, classify

MOEBIUS = "(2*x + 1)/(x - 2)"
GAUGES = ("(x^2 + 1)*D^3 + (x - 1)*D^2 + 2*x*D + x^2 - 2", "x^2*D + x^3 + 1")
KEYS = ("factor_orders", "lie_type", "dimension", "components", "projective_components")


def disguised(case):
    """The same group after a Möbius map and a gauge change."""
    moved = Operator(case["operator"]).pullback(MOEBIUS)
    gauged = next(g for g in map(moved.gauge, GAUGES) if g.order == moved.order)
    return case | {"operator": str(gauged)}


def measure(title, cases, cap):
    seconds, right = {}, 0
    for case in cases:
        group, seconds[case["id"]] = timed(classify, case["operator"], cap=cap)
        expected = {key: case["expect"][key] for key in KEYS if key in case["expect"]}
        if group is None or group.status != "complete":
            print(f"  {case['id']}: {group.reason if group else 'out of time'}")
        elif any(getattr(group, key) != value for key, value in expected.items()):
            print(f"  {case['id']}: {group.name} is not the expected group")
        else:
            right += 1
    print(f"{title}: {summary(seconds)}; {right} complete and as expected", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*")
    parser.add_argument("--cap", type=float, default=60, help="CPU seconds for one operator")
    args = parser.parse_args()
    warnings.simplefilter("ignore")  # about how the cases are read
    cases = [
        case
        for case in read_cases(args.files or [CONSTRUCTED])
        if len(orders := case.get("expect", {}).get("factor_orders", [])) > 1 and sum(orders) > 2
    ]
    if not cases:
        parser.error("no case expects a reducible operator of order 3 or 4")
    classify("(D^2 - x)*D")  # loads the modules and the tables
    measure("as given", cases, args.cap)
    if not args.files:
        measure("in disguise", list(map(disguised, cases)), args.cap)


if __name__ == "__main__":
    main()
