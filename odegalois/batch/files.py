"""Reading operators from a file: one a line, or JSON Lines with `operator` and `id`."""

from __future__ import annotations

import codecs
import io
import sys
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..errors import InputError
from ..results.records import read_json


class Job(NamedTuple):
    """One line of input. If it could not be read, `error` says why."""

    text: str
    id: Any = None
    error: str | None = None


def read_lines(path: str) -> Iterator[tuple[int, str]]:
    """The numbered lines that are not blank or a # comment; the path - is standard input."""
    try:
        with open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-") as raw:
            wide = raw.peek(2)[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
            text = io.TextIOWrapper(raw, "utf-16" if wide else "utf-8-sig", errors="replace")
            for number, line in enumerate(text, 1):
                if (content := line.strip()) and not content.startswith("#"):
                    yield number, content
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def read_jobs(path: str) -> Iterator[Job]:
    for number, line in read_lines(path):
        yield _json_job(number, line) if line.startswith("{") else Job(line)


def _json_job(number: int, line: str) -> Job:
    try:
        entry = read_json(line)
    except InputError as error:
        return Job("", None, f"line {number} is {error}")
    if not isinstance(entry.get("operator"), str):
        return Job("", entry.get("id"), f'line {number} has no text under the key "operator"')
    return Job(entry["operator"], entry.get("id"))
