"""One job, as a function that any executor can run: in a thread, a process or on a cluster.

The function hands the work to a worker process that belongs to its thread. A signal cannot
interrupt a long FLINT call, so a timeout kills that worker, and its last report becomes the
partial result. A crash costs only the job, and threads never share FLINT's global precision.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import threading
import time
import weakref
from contextlib import suppress

from ..results.records import Options, Record, blank_record, read_json
from .worker import DONE, PROGRESS, STARTED

JOBS_PER_WORKER = 5000  # then a new process takes over, so that no cache grows with the batch

_own = threading.local()
_busy: dict[_Worker, str] = {}  # each worker that has a job, with the name of its batch
_cancelled: set[str] = set()


def _end(process: subprocess.Popen[str], owner: int) -> None:
    if os.getpid() == owner:  # a forked copy leaves its parent's workers alone
        process.kill()
        process.wait()
        for pipe in filter(None, (process.stdin, process.stdout)):
            with suppress(OSError):
                pipe.close()


class _Worker:
    def __init__(self) -> None:
        self.owner = os.getpid()
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "odegalois.batch.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            encoding="utf-8",
            errors="replace",
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        )
        self.end = weakref.finalize(self, _end, self.process, self.owner)
        self.is_late, self.jobs = False, 0

    @property
    def is_ready(self) -> bool:
        is_spent = self.is_late or self.jobs >= JOBS_PER_WORKER
        return self.owner == os.getpid() and not is_spent and self.process.poll() is None

    def _time_out(self) -> None:
        self.is_late = True
        self.process.kill()

    def classify(self, text: str, options: Options, timeout: float | None) -> Record:
        assert self.process.stdin and self.process.stdout
        self.jobs += 1
        with suppress(OSError):  # a worker that has died is reported below
            print(json.dumps([text, vars(options), timeout]), file=self.process.stdin, flush=True)
        timer, started, latest = threading.Timer(timeout or 0, self._time_out), None, None
        try:
            for line in self.process.stdout:
                if line.startswith(STARTED):
                    started = time.monotonic()
                    if timeout:
                        timer.start()
                elif line.startswith(PROGRESS) and line.endswith("\n"):
                    latest = line
                elif line.startswith(DONE) and line.endswith("\n"):
                    return read_json(line.removeprefix(DONE))
        finally:
            timer.cancel()
            if timer.is_alive():
                timer.join()
        seconds = round(time.monotonic() - started, 4) if started else 0.0
        self.end()
        if self.is_late:
            reason = f"the timeout of {timeout:g} s was reached; allow more time with --timeout"
        else:
            reason = (
                f"the worker process ended with status {self.process.returncode}, perhaps for "
                f"lack of memory; try this operator alone"
            )
        record = read_json(latest.removeprefix(PROGRESS)) if latest else None
        record = record or blank_record("partial", None, options)
        return record | {"reason": reason, "seconds": seconds}


def classify_text(text: str, options: Options, timeout: float | None, batch: str) -> Record:
    worker = getattr(_own, "worker", None)
    if worker is None or not worker.is_ready:
        worker = _own.worker = _Worker()
    _busy[worker] = batch
    try:
        if batch in _cancelled:
            return blank_record("partial", "the batch was stopped", options)
        return worker.classify(text, options, timeout)
    except BaseException:
        worker.end()
        raise
    finally:
        del _busy[worker]


def cancel(batch: str) -> None:
    """Stop the work that this process is doing for a batch."""
    _cancelled.add(batch)
    for worker, name in _busy.copy().items():
        if name == batch and worker.owner == os.getpid():
            worker.process.kill()
