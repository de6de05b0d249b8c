"""What a Dask cluster costs: the same search on two threads, and on two loopback workers of one thread.

    python benchmarks/cluster.py

The workers are already running. The two outputs must be equal byte for byte.
"""

import logging
import sys
import tempfile
from pathlib import Path

from distributed import LocalCluster
from measure import AUTOMOTIF, print_header, print_row, random_fasta, warm

WORKERS = 2
QUERIES = (
    "-p 5 -m 2 --gap 1:20 --quorum 2.5%",
    "-p 5 -m 2 --gap 1:20 --mismatches 1 --quorum 46%",
)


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
    print_header("query on 3 million symbols", "local", "cluster", "ratio")
    with tempfile.TemporaryDirectory() as folder, start_cluster() as cluster:
        source = random_fasta(Path(folder, "random.fa"), 3000, 1000)
        here, there = Path(folder, "local.tsv"), Path(folder, "cluster.tsv")
        for query in QUERIES:
            command = [*AUTOMOTIF, "run", source, *query.split(), "--format", "tsv", "-o"]
            local, remote = warm(
                [*command, here, "--threads", WORKERS],
                [*command, there, "--scheduler", cluster.scheduler_address],
                repeats=3,
            )
            if here.read_bytes() != there.read_bytes():
                sys.exit(f"the cluster's output differs for {query}")
            times = (f"{cost.seconds:.2f} s" for cost in (local, remote))
            print_row(f"`{query}`", *times, f"{remote.seconds / local.seconds:.2f}")


if __name__ == "__main__":
    main()
