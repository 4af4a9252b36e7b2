"""The cost of reading operators, of starting the command, and of running a batch.

    python benchmarks/batches.py [--length N] [--only reading|start|jobs|memory]

The operators have order 4 and a maximally unipotent point. They are hypergeometric operators
pulled back by cubic maps, all different, and printed as databases print Calabi-Yau operators.
"""

from __future__ import annotations

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path
from statistics import median

from odegalois import Operator
from odegalois.notation.parser import read_text
from odegalois.notation.stages import read_any

COMMAND = [sys.executable, "-m", "odegalois", "classify"]

# The command, followed by its own CPU time and peak memory, and the peak memory of its workers.
MEASURED = """
import resource, sys
from odegalois.cli.main import main
main(sys.argv[1:])
own, workers = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
print(own.ru_utime + own.ru_stime, own.ru_maxrss, workers.ru_maxrss, file=sys.stderr)
"""


def operators(length: int) -> list[str]:
    texts = []
    for k in range(length):
        a, b = Fraction(1, 2 + k % 5), Fraction(1, 3 + k % 4)
        operator = Operator.hypergeometric([a, 1 - a, b, 1 - b], [1, 1, 1])
        texts.append(str(Operator(operator.pullback(f"{k + 2}*x + x^3")._operator.primitive())))
    return texts


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def reading(texts: list[str], _: Path) -> None:
    for name, read in (("as printed", read_text), ("by the whole grammar", read_any)):
        start = time.process_time()
        for text in texts:
            read(text)
        print(f"reading, {name}: {1000 * (time.process_time() - start) / len(texts):.2f} ms")
    print(f"  the median operator has {median(map(len, texts)):.0f} characters")


def start(*_: object) -> None:
    """Python's bytecode is cached, as it is after `pip install`."""
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    walls, seconds = [], []
    for _run in range(9):
        wall, used = time.perf_counter(), children_seconds()
        subprocess.run([*COMMAND, "D^2 - x"], check=True, capture_output=True, env=environment)
        walls.append(time.perf_counter() - wall)
        seconds.append(children_seconds() - used)
    print(f'classify "D^2 - x": {median(walls):.2f} s, {median(seconds):.2f} s of CPU')


def batch(texts: list[str], folder: Path, jobs: int) -> tuple[float, float, float, int, int]:
    """Wall time, all CPU time, the parent's CPU time, and the peak memory of parent and worker."""
    (path := folder / "operators.txt").write_text("\n".join(texts))
    arguments = ["classify", "--json", "--file", str(path), "--jobs", str(jobs)]
    wall, used = time.perf_counter(), children_seconds()
    result = subprocess.run(
        [sys.executable, "-c", MEASURED, *arguments], check=True, capture_output=True, text=True
    )
    wall, used = time.perf_counter() - wall, children_seconds() - used
    if result.stdout.count('"status": "complete"') != len(texts):
        sys.exit("the batch did not classify every operator")
    own, parent, worker = result.stderr.split()[-3:]
    return wall, used, float(own), int(parent) // 1024, int(worker) // 1024


def jobs(texts: list[str], folder: Path) -> None:
    walls = []
    for count in (1, 2):
        wall, used, own, *_ = batch(texts, folder, count)
        walls.append(wall)
        print(f"--jobs {count}: {wall:.1f} s, {used:.1f} s of CPU, {own:.2f} s of it in the parent")
    print(f"  two jobs are {walls[0] / walls[1]:.2f} times as fast as one")


def memory(texts: list[str], folder: Path) -> None:
    for length in (len(texts) // 10, len(texts)):
        *_, parent, worker = batch(texts[:length], folder, 1)
        print(f"{length} operators: the parent peaks at {parent} MB, the worker at {worker} MB")


def main() -> None:
    parts = {part.__name__: part for part in (reading, start, jobs, memory)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--length", type=int, default=1000, help="operators in the batch")
    parser.add_argument("--only", choices=list(parts))
    args = parser.parse_args()
    texts = [] if args.only == "start" else operators(args.length)
    with tempfile.TemporaryDirectory() as folder:
        for name in [args.only] if args.only else parts:
            parts[name](texts, Path(folder))


if __name__ == "__main__":
    main()
