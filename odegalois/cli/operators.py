"""How a command takes an operator, and the commands `factor` and `power`."""

from __future__ import annotations

import argparse
import json
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..front.operator import Operator


def add_operator_arguments(command: argparse.ArgumentParser) -> None:
    """Give a command the argument OPERATOR, and the flags that say how to read it."""
    command.add_argument("operator", metavar="OPERATOR", help='such as "x*D^2 + D - 1"')


def read_operator(args: argparse.Namespace) -> Operator:
    """The operator that `add_operator_arguments` asked for. Warnings go to standard error."""
    from ..front.operator import Operator

    return Operator(args.operator)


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
        add_operator_arguments(command)
        command.add_argument("--json", action="store_true", help="print one JSON object")


def run_factor(args: argparse.Namespace) -> int:
    factors = read_operator(args).factor()
    if args.json:
        print(json.dumps({"factors": list(map(str, factors))}))
    elif len(factors) == 1:
        print(f"Irreducible over Qbar(x):\n  {factors[0]}")
    else:
        print("Irreducible factors over Qbar(x), up to a function on the left:")
        print("  " + "\n* ".join(f"({factor})" for factor in factors))
    return 0


def run_power(args: argparse.Namespace) -> int:
    operator = read_operator(args)
    if args.exterior is None:
        power = operator.symmetric_power(args.symmetric)
    else:
        power = operator.exterior_power(args.exterior)
    print(json.dumps({"operator": str(power), "order": power.order}) if args.json else power)
    return 0
