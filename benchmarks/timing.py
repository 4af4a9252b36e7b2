"""What the benchmarks share: case files, CPU clocks and summaries."""

import json
import re
import resource
import signal
import time
from pathlib import Path
from statistics import median

CONSTRUCTED = Path(__file__).parent.parent / "tests" / "data" / "constructed.jsonl"


class _Expired(BaseException):
    pass


def read_cases(paths, only=""):
    """The cases of JSON Lines files whose `id` or `family` matches a regular expression."""
    lines = (line for path in paths for line in Path(path).read_text("utf-8").splitlines())
    cases = (json.loads(line) for line in lines if line.strip())
    return [c for c in cases if any(re.search(only, str(c.get(k, ""))) for k in ("id", "family"))]


def timed(function, *arguments, cap=0, **options):
    """The result and the CPU seconds of a call. The result is None after `cap` seconds."""

    def expire(*_):
        raise _Expired

    signal.signal(signal.SIGPROF, expire)
    start = time.thread_time()  # the clock of the process is coarse while a timer runs
    try:
        signal.setitimer(signal.ITIMER_PROF, cap)
        result = function(*arguments, **options)
        signal.setitimer(signal.ITIMER_PROF, 0)
    except _Expired:
        result = None
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return result, time.thread_time() - start


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def summary(seconds):
    """One line for a mapping from names to times."""
    slowest = max(seconds, key=seconds.get)
    return (
        f"{len(seconds)} cases, median {median(seconds.values()):.4f} s, "
        f"slowest {seconds[slowest]:.2f} s ({slowest})"
    )
