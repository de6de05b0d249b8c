"""Times whole processes, and makes seeded inputs for them."""

import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

AUTOMOTIF = (sys.executable, "-m", "automotif")
REPEATS = 5

_TO_DNA = bytes(b"ACGT"[value % 4] for value in range(256))


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    processor_seconds: float = 0.0


def once(command: Sequence[object], *, status: int = 0) -> Cost:
    """Wall time and peak memory. Any other exit status ends the benchmark."""
    with tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        # Away from the checkout, `python -m automotif` is the installed copy, with its bytecode.
        process = subprocess.Popen(
            [str(word) for word in command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=errors,
            cwd=tempfile.gettempdir(),
        )
        _, outcome, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(outcome)
        if process.returncode != status:
            errors.seek(0)
            sys.exit(f"{process.args} exited with {process.returncode}: {errors.read().decode()[-500:]}")
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return Cost(seconds, megabytes, usage.ru_utime + usage.ru_stime)


def warm(*commands: Sequence[object], repeats: int = REPEATS) -> list[Cost]:
    """Each command's median time and highest memory. They take turns, after a round that fills the caches."""
    rounds = [[once(command) for command in commands] for _ in range(1 + repeats)][1:]
    return [
        Cost(
            statistics.median(cost.seconds for cost in costs),
            max(cost.megabytes for cost in costs),
            statistics.median(cost.processor_seconds for cost in costs),
        )
        for costs in zip(*rounds, strict=True)
    ]


def random_fasta(path: Path, count: int, length: int, *, seed: int = 0) -> Path:
    rng = random.Random(seed)
    with path.open("wb") as stream:
        for number in range(count):
            stream.write(b">s%d\n%s\n" % (number, rng.randbytes(length).translate(_TO_DNA)))
    return path


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*names: str) -> None:
    print()
    print_row(*names)
    print_row(*["---"] * len(names))
