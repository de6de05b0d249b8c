"""What a Dask cluster costs: the same search on two threads, and on two loopback workers of one thread.

    python benchmarks/cluster.py [--sequences N] [--repeats N]

Each time is that of a whole process that writes every motif, and the best of the repeats. The workers
are already running and have their kernels loaded. The two outputs must be equal byte for byte.
"""

import argparse
import logging
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from distributed import LocalCluster

WORKERS = 2
SEQUENCE_LENGTH = 1000
WORKLOADS = {
    "short": "-p 5 -m 2 --gap 1:20 --quorum 2.5%",
    "long": "-p 5 -m 2 --gap 10:14 --mismatches 1 --quorum 16%",
}


def write_random_dna(path: Path, count: int) -> None:
    letters = np.random.default_rng(1).choice(np.frombuffer(b"ACGT", np.uint8), (count, SEQUENCE_LENGTH))
    path.write_bytes(b"".join(b">%d\n%s\n" % (number, row.tobytes()) for number, row in enumerate(letters)))


def timed_run(arguments: list[str]) -> tuple[float, bytes]:
    started = time.perf_counter()
    done = subprocess.run([sys.executable, "-m", "automotif", "run", *arguments], capture_output=True)
    if done.returncode:
        sys.exit(done.stderr.decode())
    return time.perf_counter() - started, done.stdout


def compare(arguments: list[str], address: str, repeats: int) -> tuple[int, float, float]:
    """The number of motifs, and the best local and cluster times. A first round warms both up."""
    rounds = []
    for _ in range(1 + repeats):
        local, expected = timed_run([*arguments, "--threads", str(WORKERS)])
        remote, output = timed_run([*arguments, "--scheduler", address])
        if output != expected:
            sys.exit(f"the cluster's output differs for {' '.join(arguments)}")
        rounds.append((local, remote))
    best_local, best_remote = map(min, zip(*rounds[1:], strict=True))
    return expected.count(b"\n") - 1, best_local, best_remote


def start_cluster() -> LocalCluster:
    return LocalCluster(
        n_workers=WORKERS,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--sequences", type=int, default=2000, help=f"of {SEQUENCE_LENGTH} bases each")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, start_cluster() as cluster:
        fasta = Path(folder, "random.fa")
        write_random_dna(fasta, options.sequences)
        print("| search | options | motifs | local | cluster | cluster / local |\n|---|---|---|---|---|---|")
        for name, query in WORKLOADS.items():
            arguments = [str(fasta), *query.split(), "--format", "tsv"]
            count, local, remote = compare(arguments, cluster.scheduler_address, max(1, options.repeats))
            times = f"{local:.2f} s | {remote:.2f} s | {remote / local:.2f}"
            print(f"| {name} | `{query}` | {count:,} | {times} |", flush=True)


if __name__ == "__main__":
    main()
