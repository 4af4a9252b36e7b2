"""Running jobs in worker processes.

A signal cannot interrupt a long FLINT call, so a timeout kills the worker. The worker reports each
value as it is proved, and the last report becomes the partial result.
"""

from __future__ import annotations

import json
import math
import os
import subprocess
import sys
import time
from collections.abc import Generator, Iterable
from contextlib import suppress
from dataclasses import asdict
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any

from ..errors import InputError
from ..results.records import Options, Record, blank_record, read_json
from .files import Job

LOOKAHEAD = 1000  # finished results that may wait for an earlier, slower one
MAX_TIMEOUT = 10**7  # seconds; the operating system's timers overflow not far above


class _Worker:
    def __init__(self, messages: SimpleQueue[tuple[_Worker, Any]]) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "odegalois.batch.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            encoding="utf-8",
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        )
        self.started: float | None = None
        self.latest: Record | None = None
        self._reader = Thread(target=self._relay, args=(messages,), daemon=True)
        self._reader.start()

    def _relay(self, messages: SimpleQueue[tuple[_Worker, Any]]) -> None:
        """Pass on the worker's messages, then None when it has ended."""
        assert self.process.stdout
        with self.process.stdout as lines:
            for line in lines:
                with suppress(InputError):  # a line cut short, or FLINT's last words
                    messages.put((self, read_json(line)))
        messages.put((self, None))

    def submit(self, text: str, options: Options, timeout: float | None) -> None:
        self.started = self.latest = None
        job = {"operator": text, "options": asdict(options), "timeout": timeout}
        with suppress(OSError):  # a worker that has died is reported by `_relay`
            print(json.dumps(job), file=self.process.stdin, flush=True)

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        self._reader.join()
        if self.process.stdin:
            with suppress(OSError):
                self.process.stdin.close()


class _Pool:
    def __init__(self, options: Options, timeout: float | None) -> None:
        self.options, self.timeout = options, timeout
        self.messages: SimpleQueue[tuple[_Worker, Any]] = SimpleQueue()
        self.idle: list[_Worker] = []
        self.busy: dict[_Worker, int] = {}

    def submit(self, position: int, text: str) -> None:
        worker = self.idle.pop() if self.idle else _Worker(self.messages)
        self.busy[worker] = position
        worker.submit(text, self.options, self.timeout)

    def wait(self) -> tuple[int, Record]:
        """The position and record of the next job to end."""
        while True:
            deadline, late = min(((self._deadline(w), w) for w in self.busy), key=lambda d: d[0])
            remaining = None if deadline == math.inf else max(deadline - time.monotonic(), 0)
            try:
                worker, message = self.messages.get(timeout=remaining)
            except Empty:
                return self._abandon(late)
            if worker not in self.busy:
                if message is None and worker in self.idle:
                    self.idle.remove(worker)
                    worker.stop()
            elif message is None:
                return self._abandon(worker)
            elif message["kind"] == "started":
                worker.started = time.monotonic()
            elif message["kind"] == "progress":
                worker.latest = message["record"]
            else:
                self.idle.append(worker)
                return self.busy.pop(worker), message["record"]

    def _deadline(self, worker: _Worker) -> float:
        return worker.started + self.timeout if worker.started and self.timeout else math.inf

    def _abandon(self, worker: _Worker) -> tuple[int, Record]:
        now = time.monotonic()
        worker.stop()
        if now >= self._deadline(worker):
            reason = (
                f"the timeout of {self.timeout:g} s was reached; allow more time with --timeout"
            )
        else:
            reason = (
                f"the worker process ended with status {worker.process.returncode}, perhaps for "
                f"lack of memory; try this operator alone"
            )
        record = worker.latest or blank_record("partial", None, self.options)
        seconds = round(now - (worker.started or now), 4)
        return self.busy.pop(worker), record | {"reason": reason, "seconds": seconds}

    def close(self) -> None:
        for worker in [*self.idle, *self.busy]:
            worker.stop()


def check_timeout(timeout: Any) -> None:
    is_number = isinstance(timeout, int | float) and not isinstance(timeout, bool)
    if timeout is not None and not (is_number and 0 < timeout <= MAX_TIMEOUT):
        raise InputError(f"the timeout must be a number of seconds from above 0 to {MAX_TIMEOUT:,}")


def run(
    jobs: Iterable[Job], options: Options, timeout: float | None = None, workers: int = 1
) -> Generator[Record, None, None]:
    """One record for each job, in order, as soon as it and those before it are done."""
    check_timeout(timeout)
    pool, waiting = _Pool(options, timeout), iter(jobs)
    identities: dict[int, dict[str, Any]] = {}
    finished: dict[int, Record] = {}
    taken = given = 0
    try:
        while True:
            while len(pool.busy) < workers and taken - given < LOOKAHEAD:
                if (job := next(waiting, None)) is None:
                    break
                identities[taken] = {"id": job.id}
                if job.error:
                    finished[taken] = blank_record("error", job.error, options)
                else:
                    pool.submit(taken, job.text)
                taken += 1
            if given == taken:
                return
            if given not in finished:
                position, finished[position] = pool.wait()
            while given in finished:
                yield identities.pop(given) | finished.pop(given)
                given += 1
    finally:
        pool.close()
