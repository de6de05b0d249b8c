"""`--delay` against seq2pat: whole processes, answers compared.

    python -m venv peer && peer/bin/pip install seq2pat
    python benchmarks/delays.py FOLDER --seq2pat peer/bin/python

FOLDER holds sepsis.csv.gz and helpdesk.csv.gz. The peer gets its events and times ready-made, from pandas.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

import pandas as pd
from measure import AUTOMOTIF, print_header, print_row, warm
from reading import random_log

from automotif.model.delays import parse_delay

SEPSIS = ("sepsis.csv.gz", "Activity", "Case ID", "Complete Timestamp")
HELPDESK = ("helpdesk.csv.gz", "activity", "case", "time")
RANDOM = ("random.csv", "step", "user", "when")
WORKLOADS = [
    (SEPSIS, "0:1h", 50),
    (SEPSIS, "0:1d", 50),
    (SEPSIS, "1d:7d", 100),
    (HELPDESK, "0:30d", 5),
    (RANDOM, "0:7d", 20),
]


def write_for_peer(path: Path, event: str, case: str, time: str, target: Path) -> None:
    log = pd.read_csv(path, sep=None, engine="python", keep_default_na=False, usecols=[event, case, time])
    stamps = pd.to_datetime(log[time])
    log[time] = (stamps - stamps.min()).dt.total_seconds().astype(int)
    groups = log.sort_values(time, kind="stable").groupby(case)
    target.write_text(json.dumps([groups[column].agg(list).tolist() for column in (event, time)]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seq2pat", required=True, help="a Python that has seq2pat")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    print_header("log", "`--delay`", "`--quorum`", "motifs", "automotif", "seq2pat", "its time / ours")
    with tempfile.TemporaryDirectory() as folder:
        ready, ours, theirs = (Path(folder, name) for name in ("log.json", "ours.tsv", "theirs.tsv"))
        random = random_log(Path(folder, RANDOM[0]), 1_000_000)
        for (name, event, case, time), delay, quorum in WORKLOADS:
            path, bounds = (
                random if name == random.name else options.folder.resolve() / name,
                parse_delay(delay),
            )
            write_for_peer(path, event, case, time, ready)
            columns = ["--column", event, "--group-by", case, "--order-by", time]
            query = f"-p 1 --delay {delay} --quorum {quorum} --threads 1 --format tsv".split()
            peer = [options.seq2pat, Path(__file__).resolve().with_name("run_seq2pat.py")]
            costs = warm(
                [*AUTOMOTIF, "run", path, *columns, *query, "-o", ours],
                [*peer, ready, bounds.low, bounds.high, quorum, theirs],
                repeats=options.repeats,
            )
            rows = sorted(ours.read_text().replace("\\ ", " ").splitlines()[1:])
            if rows != sorted(theirs.read_text().splitlines()):
                sys.exit(f"the answers differ on {name} with --delay {delay}")
            described = [f"{cost.seconds:.2f} s" for cost in costs]
            ratio = f"{costs[1].seconds / costs[0].seconds:.1f}"
            print_row(name, delay, quorum, f"{len(rows):,}", *described, ratio)


if __name__ == "__main__":
    main()
