"""The commands `classify` and `verify`."""

from __future__ import annotations

import argparse
import json
from contextlib import closing
from typing import Any

from ..errors import InputError, InvalidCertificate

EXIT_STATUS = {"complete": 0, "partial": 1, "error": 2}
MAX_JOBS = 1024


def register(subparsers: argparse._SubParsersAction[Any]) -> None:
    summary = "find the differential Galois group of an operator of order 1 to 4"
    command = subparsers.add_parser(
        "classify",
        help=summary,
        description=summary,
        epilog="exit status: 0 if all results are complete, 1 if some are partial, 2 on bad input",
    )
    add = command.add_argument
    add("operator", nargs="?", metavar="OPERATOR", help='such as "x*D^2 + D - 1"')
    add("--file", help="one operator a line, or JSON Lines with operator and id; - is stdin")
    add("--json", action="store_true", help="print one JSON object for each operator")
    add("--decompositions", action="store_true", help="decompose Ext2 and Sym2, 3, 4 and 6")
    add("--certificate", action="store_true", help="add what `verify` rechecks; implies --json")
    add("--timeout", type=float, metavar="SECONDS", help="for each operator; none by default")
    add("--jobs", type=int, default=1, metavar="N", help="worker processes for a file")
    command.set_defaults(run=run_classify)

    summary = "recheck the output of `classify --certificate`"
    command = subparsers.add_parser("verify", help=summary, description=summary)
    command.add_argument("file", metavar="FILE", help="JSON Lines; - is standard input")
    command.add_argument("--json", action="store_true", help="print one JSON object a line")
    command.set_defaults(run=run_verify)


def run_classify(args: argparse.Namespace) -> int:
    from ..results.records import Options

    if (args.operator is None) == (args.file is None):
        raise InputError('give either an operator, such as "D^2 - x", or --file FILE')
    if not 1 <= args.jobs <= MAX_JOBS:
        raise InputError(f"--jobs must be from 1 to {MAX_JOBS}")
    args.json = args.json or args.certificate
    options = Options(args.decompositions, args.certificate)
    return _classify_one(args, options) if args.file is None else _classify_file(args, options)


def _classify_one(args: argparse.Namespace, options: Any) -> int:
    from ..display.answers import answer_text

    if args.timeout is None:
        from ..batch.worker import outcome

        record: dict[str, Any] = {"id": None} | outcome(args.operator, options)
    else:
        from ..batch.files import Job
        from ..batch.pool import run

        (record,) = run([Job(args.operator)], options, args.timeout)
    if record["status"] == "error" and not args.json:
        raise InputError(record["reason"])
    print(json.dumps(record) if args.json else answer_text(record))
    return EXIT_STATUS[record["status"]]


def _classify_file(args: argparse.Namespace, options: Any) -> int:
    from ..batch.files import read_jobs
    from ..batch.pool import run
    from ..display.answers import summary_line

    status = position = 0
    with closing(run(read_jobs(args.file), options, args.timeout, args.jobs)) as records:
        for position, record in enumerate(records, 1):
            print(json.dumps(record) if args.json else summary_line(record, position), flush=True)
            status = max(status, EXIT_STATUS[record["status"]])
    if not position:
        raise InputError(f"{args.file} holds no operator")
    return status


def run_verify(args: argparse.Namespace) -> int:
    from ..batch.files import read_lines
    from ..display.answers import printable
    from ..results.records import load_record
    from ..results.verification import verify_record

    statuses = []
    for number, line in read_lines(args.file):
        record, flaw = {}, None
        try:
            record = load_record(line)
            verify_record(record)
            statuses.append(0)
        except (InputError, InvalidCertificate) as error:
            flaw = str(error)
            statuses.append(2 if isinstance(error, InputError) else 1)
        label = f"line {number}" if record.get("id") is None else record["id"]
        verdict = f"REJECTED: {flaw}" if flaw else f"verified ({record.get('name') or 'partial'})"
        report = {"id": record.get("id"), "verified": flaw is None, "reason": flaw}
        print(json.dumps(report) if args.json else printable(f"{label}: {verdict}"), flush=True)
    if not statuses:
        raise InputError(f"{args.file} holds no result")
    return max(statuses)
