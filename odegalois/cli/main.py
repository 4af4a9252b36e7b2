"""The entry point: it parses the arguments, and turns each way of stopping into an exit status."""

from __future__ import annotations

import argparse
import io
import os
import re
import signal
import sys

from .. import __version__
from ..errors import InputError, Undecided
from . import classify, decompose, groups, inverse, operators, solve, tables

COMMANDS = (classify, solve, operators, decompose, tables, inverse, groups)
INTERRUPTED = 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="odegalois",
        description="Proved differential Galois groups of linear ODEs of order up to 4.",
        epilog='example: odegalois classify "D^2 - x"',
    )
    parser.add_argument("--version", action="version", version=f"odegalois {__version__}")
    parser.set_defaults(has_workers=lambda _: False)
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)
    for module in COMMANDS:
        module.register(subparsers)
    return parser


def _protected(argument: str) -> str:
    """A leading space keeps an operator such as -D^2+x from being read as an option."""
    return f" {argument}" if re.match(r"-(?!-|h$|$|[0-9.]+$)", argument) else argument


def main(argv: list[str] | None = None) -> int:
    sys.set_int_max_str_digits(0)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    args = _parser().parse_args(list(map(_protected, sys.argv[1:] if argv is None else argv)))
    previous = signal.getsignal(signal.SIGTERM)
    if args.has_workers(args):
        # An exception lets the command stop its workers. Without any, a handler would only wait
        # for the end of a long FLINT call.
        signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        status = args.run(args)
        sys.stdout.flush()
        return status
    except InputError as error:
        print(f"odegalois: {error}", file=sys.stderr)
        return 2
    except Undecided as stop:
        print(f"odegalois: not decided: {stop}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("odegalois: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    finally:
        signal.signal(signal.SIGTERM, previous)
