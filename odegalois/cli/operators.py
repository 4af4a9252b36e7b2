"""The commands `factor` and `power`."""

from __future__ import annotations

import argparse
import json
from typing import Any


def register(subparsers: argparse._SubParsersAction[Any]) -> None:
    summary = "factor an operator of order up to 4 into irreducible ones over Qbar(x)"
    factor = subparsers.add_parser("factor", help=summary, description=summary)
    factor.set_defaults(run=run_factor)

    summary = "form a symmetric or exterior power of an operator"
    power = subparsers.add_parser("power", help=summary, description=summary)
    kind = power.add_mutually_exclusive_group(required=True)
    kind.add_argument("--symmetric", type=int, metavar="K", help="for products of K solutions")
    kind.add_argument("--exterior", type=int, metavar="K", help="for Wronskians of K solutions")
    power.set_defaults(run=run_power)

    for command in (factor, power):
        command.add_argument("operator", metavar="OPERATOR", help='such as "x*D^2 + D - 1"')
        command.add_argument("--json", action="store_true", help="print one JSON object")


def run_factor(args: argparse.Namespace) -> int:
    from ..front.operator import Operator

    factors = Operator(args.operator).factor()
    if args.json:
        print(json.dumps({"factors": list(map(str, factors))}))
    elif len(factors) == 1:
        print(f"Irreducible over Qbar(x):\n  {factors[0]}")
    else:
        print("Irreducible factors over Qbar(x), up to a function on the left:")
        print("  " + "\n* ".join(f"({factor})" for factor in factors))
    return 0


def run_power(args: argparse.Namespace) -> int:
    from ..front.operator import Operator

    operator = Operator(args.operator)
    if args.exterior is None:
        power = operator.symmetric_power(args.symmetric)
    else:
        power = operator.exterior_power(args.exterior)
    print(json.dumps({"operator": str(power), "order": power.order}) if args.json else power)
    return 0
