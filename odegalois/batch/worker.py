"""A worker process: it reads jobs as JSON lines, and writes records as they are proved."""

from __future__ import annotations

import json
import signal
import sys
from typing import Any

from ..errors import InputError
from ..results.records import Options, Record, blank_record, evaluate

GRACE_SECONDS = 5  # past the timeout, a worker whose parent has gone ends itself


def outcome(text: str, options: Options, publish: Any = None) -> Record:
    """The record for any text. After a fault nothing that was found is trusted."""
    try:
        return evaluate(text, options, publish)[0]
    except InputError as error:
        return blank_record("error", str(error), options)
    except MemoryError:
        return blank_record("partial", "the computation ran out of memory", options)
    except Exception as error:
        reason = f"internal error ({type(error).__name__}: {error}); please report this operator"
        return blank_record("partial", reason, options)


def _send(kind: str, record: Record | None = None) -> None:
    print(json.dumps({"kind": kind, "record": record}), flush=True)


def _set_alarm(seconds: float) -> None:
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_REAL, seconds)


def main() -> None:
    sys.set_int_max_str_digits(0)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C stops
    for line in sys.stdin:
        job = json.loads(line)
        _send("started")
        _set_alarm(job["timeout"] + GRACE_SECONDS if job["timeout"] else 0)
        record = outcome(job["operator"], Options(**job["options"]), lambda r: _send("progress", r))
        _set_alarm(0)
        _send("done", record)


if __name__ == "__main__":
    main()
