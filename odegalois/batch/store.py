"""Results in files: JSON Lines or CSV, written as they come, resumed, and loaded again."""

from __future__ import annotations

import csv
import hashlib
import io
import json
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, islice
from typing import Any

from ..errors import InputError
from ..results.records import FORMAT, Options, Record, blank_record, load_record, read_json
from .files import DELIMITERS, Job, cells, unguarded
from .text import is_regular, read_lines

# A cell of these columns is text even if it looks like a number; the others hold JSON.
TEXT_KEYS = frozenset(
    [
        *("id", "status", "reason", "name", "kind", "lie_type", "label", "permutation_image"),
        *("block_type", "operator", "variable", "fingerprint"),
    ]
)


class JsonLines:
    header = ""

    def line(self, record: Record) -> str:
        return json.dumps(record) + "\n"


class Csv:
    """One line for each record, so that a file that was cut short loses only its last."""

    def __init__(self, options: Options, extra: Iterable[str] = ()) -> None:
        self.columns = ["id", *blank_record("", None, options), *extra]
        self.header = self._row(self.columns)

    def line(self, record: Record) -> str:
        return self._row(_cell(record.get(key)) for key in self.columns)

    def _row(self, row: Iterable[str]) -> str:
        csv.writer(buffer := io.StringIO(), lineterminator="\n").writerow(row)
        return buffer.getvalue()


def _cell(value: Any) -> str:
    """Text gets an apostrophe wherever a spreadsheet would run it as a formula."""
    if not isinstance(value, str):
        return "" if value is None else json.dumps(value)
    text = re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", value).strip()
    return f"'{text}" if re.match(r"'*[-+=@]", text) else text


def _value(key: str, cell: str) -> Any:
    if cell and key not in TEXT_KEYS:
        with suppress(InputError):
            return read_json(cell.lower() if cell in ("TRUE", "FALSE") else cell)
    return unguarded(cell) or None


def load_records(path: str) -> Iterator[Record]:
    """The results in a file that a batch wrote, in either format."""
    lines = read_lines(path, keep_comments=True)
    if (first := next(lines, None)) is None:
        return
    headers = ((d, cells(first[1], d)) for d in DELIMITERS if not first[1].startswith("{"))
    delimiter, columns = next(
        ((d, c) for d, c in headers if {"status", "format"} <= {*c}), ("", [])
    )
    for number, line in lines if columns else chain([first], lines):
        try:
            if not columns:
                if not line.startswith("#"):
                    yield load_record(line)
            elif len(row := cells(line, delimiter)) != len(columns):
                raise InputError("its cells do not match the header")
            else:
                record = {key: _value(key, cell) for key, cell in zip(columns, row)}
                if record["format"] != FORMAT:
                    load_record(json.dumps({key: record[key] for key in ("status", "format")}))
                yield record
        except InputError as error:
            raise InputError(f"{path}, line {number}: {error}") from None


@contextmanager
def _writing(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write to {path}: {error.strerror}") from None


class ResultFile:
    """The results of a batch, in input order, each written out as soon as it is its turn.

    A result that is ready before its turn waits in a second file, so that no interruption loses
    it. Each carries a fingerprint of its job, so that a batch resumes only on the same input.
    """

    def __init__(self, path: str, as_csv: bool, options: Options, resume: bool) -> None:
        self.path, self.early_path, self.options = path, f"{path}.early", options
        self.format = Csv(options, ["fingerprint"]) if as_csv else JsonLines()
        self.stored = self.position = 0
        self.last_early = -1
        self.early: dict[int, Record] = {}
        if not is_regular(path):
            raise InputError(f"the output {path} must be an ordinary file")
        with _writing(path):
            is_new = not os.path.exists(path) or not os.path.getsize(path)
            if not is_new and not resume:
                raise InputError(f"{path} exists; add --resume to go on with it, or remove it")
            if not is_new:
                self._repair()
            if resume and os.path.exists(self.early_path):
                self._load_early()
            self._append(path, self.format.header * is_new)

    def _repair(self) -> None:
        """Count the whole lines, and cut off a last one that was only partly written."""
        size = 0
        with open(self.path, "rb") as file:
            start = (self.format.header or '{"id": ').encode()
            if file.read(len(start)) != start:
                raise self._mismatch("it has another format")
            file.seek(0)
            for line in file:
                if line.endswith(b"\n"):
                    if not self.stored and b"fingerprint" not in line:
                        raise self._mismatch("it was not written with --output")
                    size, self.stored = size + len(line), self.stored + 1
                elif not self.stored and b'"format": ' not in line[:10_000]:
                    raise self._mismatch("it holds no result")
        self.stored -= bool(self.format.header)
        os.truncate(self.path, size)

    def _load_early(self) -> None:
        for _, line in read_lines(self.early_path):
            with suppress(InputError, KeyError, TypeError):  # a line that was cut short
                if (position := (record := load_record(line)).pop("position")) >= self.stored:
                    self.early[position], self.last_early = record, max(self.last_early, position)

    def _mismatch(self, cause: str) -> InputError:
        return InputError(f"cannot resume {self.path}: {cause}; give another output file")

    def _append(self, path: str, text: str) -> None:
        with _writing(path), open(path, "ab") as file:
            file.write(text.encode(errors="backslashreplace"))

    def marked(self, jobs: Iterable[Job]) -> Iterator[Job]:
        """The jobs with their fingerprints, and with their results where those are stored."""
        stored, position = islice(load_records(self.path), self.stored), -1
        for position, job in enumerate(jobs):
            content = json.dumps([job.text, job.id, vars(self.options)], default=str)
            fingerprint = hashlib.sha256(content.encode()).hexdigest()[:16]
            record = (
                next(stored, None) if position < self.stored else self.early.pop(position, None)
            )
            if not record or record.get("fingerprint") != fingerprint:
                if position < self.stored:
                    raise self._mismatch(f"result {position + 1} is for other input or options")
                record = None
            yield job._replace(fingerprint=fingerprint, record=record and record | {"id": job.id})
        if position + 1 < self.stored:
            raise self._mismatch("it holds more results than there are operators")

    def keep_early(self, position: int, record: Record) -> None:
        self._append(self.early_path, f"\n{json.dumps(record | {'position': position})}\n")
        self.last_early = max(self.last_early, position)

    def write(self, record: Record) -> None:
        """Take the next record of the batch."""
        if self.position >= self.stored:
            self._append(self.path, self.format.line(record))
        self.position += 1
        if self.position > self.last_early >= 0:
            self.last_early = -1
            with suppress(OSError):
                os.remove(self.early_path)

    def finish(self) -> None:
        with suppress(OSError):
            os.remove(self.early_path)
