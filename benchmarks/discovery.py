"""Accuracy, time and memory of `discover`, beside STREME on sets with a known motif, and as the input grows.

    python benchmarks/discovery.py sets SETS.json DATA_FOLDER [--streme PROGRAM] [--only NAME...]
    python benchmarks/discovery.py kinds SETS.json DATA_FOLDER [--streme PROGRAM] [--only NAME...]
    python benchmarks/discovery.py growth

SETS.json is a list of {"name", "file", "kind": "dna" or "protein", "known": [consensus, ...]}.
`recovery.py` says how a consensus is written, and when a matrix recovers it.

`kinds` uses the strict rule on the first five motifs, and sums up by the first word of a name, as in
`clip_pum2`. A set may also have "several": true, if its known motifs are distinct ones, and "sites", if those
are known. One with nothing known is a negative control.
"""

import argparse
import gzip
import json
import os
import random
import resource
import signal
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import permutations
from pathlib import Path
from typing import TypeVar

import numpy as np
from measure import AUTOMOTIF, once, print_header, print_row, warm
from recovery import entries_of, first_recovering, lies_on, recovers

import automotif

T = TypeVar("T")

CRP = Path(__file__).resolve().parent.parent / "examples" / "crp.fa"
CRP_QUERY = "-p 5 -m 2 --gap 6 --mismatches 2 --quorum 50% --sort significance --top 3"
STREME_SECONDS = 120


def timed(run: Callable[[], T]) -> tuple[T, float]:
    """Return the result, and the processor time of children, which load hardly changes."""
    before = os.times()
    result, after = run(), os.times()
    return result, after.children_user + after.children_system - before.children_user - before.children_system


def streme(program: str, source: Path, kind: str, answer: Path) -> None:
    """Run STREME with its defaults. A run that is cut off counts with its time and its output so far."""
    if source.suffix == ".gz":
        plain = answer.with_suffix(".fa")
        plain.write_bytes(gzip.decompress(source.read_bytes()))
        source = plain
    limit = partial(resource.setrlimit, resource.RLIMIT_CPU, (STREME_SECONDS, STREME_SECONDS))
    with answer.open("w") as stream:
        command = [program, "--p", str(source), f"--{kind}", "--text"]
        done = subprocess.run(command, stdout=stream, stderr=subprocess.PIPE, preexec_fn=limit)
    if done.returncode not in (0, -signal.SIGKILL, -signal.SIGXCPU):
        sys.exit(f"{command} exited with {done.returncode}: {done.stderr.decode()[-500:]}")


def answers(
    options: argparse.Namespace, folder: Path
) -> Iterator[tuple[dict, float, list[tuple[str, float]]]]:
    """Yield each set, our megabytes, and for each program its output and its processor time."""
    once([*AUTOMOTIF, "discover", CRP])
    for entry in json.loads(options.sets.read_text()):
        if options.only and entry["name"] not in options.only:
            continue
        source = entry["path"] = (options.data / entry["file"]).resolve()
        files = [folder / f"{entry['name']}.{suffix}" for suffix in ("meme", "streme")]
        runs = [timed(partial(once, [*AUTOMOTIF, "discover", source, "--format", "meme", "-o", files[0]]))]
        if options.streme:
            runs.append(timed(partial(streme, options.streme, source, entry["kind"], files[1])))
        yield (
            entry,
            runs[0][0].megabytes,
            [(file.read_text(), run[1]) for file, run in zip(files, runs, strict=False)],
        )


def on_sets(options: argparse.Namespace, folder: Path) -> None:
    measures = ["rank", "CPU seconds"]
    print_header("set", "MB", *measures, *(f"STREME: {each}" for each in measures if options.streme))
    totals = np.zeros((1 + bool(options.streme), 2))
    for entry, megabytes, results in answers(options, folder):
        cells = []
        for (meme, seconds), total in zip(results, totals, strict=True):
            rank = first_recovering(meme, entry["known"], entry["kind"])
            total += rank == 1, seconds
            cells += [rank or "none", f"{seconds:.1f}"]
        print_row(entry["name"], f"{megabytes:.0f}", *cells)
    print_row("first, and total time", "", *(f"{each:.0f}" for each in totals.ravel()))


def strictly_scored(entry: dict, meme: str) -> Counter[str]:
    motifs, known = entries_of(meme)[:5], entry["known"]
    if not known:
        return Counter({"false": any(motif.is_significant for motif in motifs)})
    sequences = automotif.read(entry["path"])
    if "sites" in entry:
        right = [{0} if lies_on(motif, list(sequences), entry["sites"]) else set() for motif in motifs]
    else:
        right = [
            {
                at
                for at, each in enumerate(known)
                if recovers(motif.matrix, each, entry["kind"], is_strict=True)
            }
            if 30 * motif.sites >= len(sequences)
            else set()
            for motif in motifs
        ]
    score = Counter({"first": any(right[:1]), "in five": any(right)})
    score["first and significant"] = any(right[:1]) and motifs[0].is_significant
    if entry.get("several"):
        # Each motif may stand for one answer only.
        pairings = permutations(range(max(len(known), len(right))), len(right))
        score["told apart"] = max(
            sum(at in each for at, each in zip(pairing, right, strict=True)) for pairing in pairings
        )
    return score


def on_kinds(options: argparse.Namespace, folder: Path) -> None:
    sets: Counter[str] = Counter()
    totals: dict[tuple[str, int], Counter[str]] = defaultdict(Counter)
    most = 0.0
    for entry, megabytes, results in answers(options, folder):
        kinds, most = (entry["name"].split("_")[0], "all"), max(most, megabytes)
        sets.update(kinds)
        for program, (meme, seconds) in enumerate(results):
            score = strictly_scored(entry, meme)
            for kind in kinds:
                totals[kind, program].update(score, seconds=seconds)
    measures = ["first", "first and significant", "in five", "told apart", "false", "seconds"]
    print(
        "Each cell has our figure, and then STREME's." if options.streme else "",
        f"The most memory: {most:.0f} MB.",
    )
    print_header("kind", "sets", *measures)
    for kind in sorted(sets, key=lambda each: each == "all"):
        programs = [totals[kind, program] for program in range(1 + bool(options.streme))]
        print_row(
            kind, sets[kind], *(" / ".join(f"{each[name]:.0f}" for each in programs) for name in measures)
        )


def peaks(path: Path, count: int) -> Path:
    """Write peaks of 200 random bases. One in three has a site with a varying spacer."""
    rng = random.Random(count)
    with path.open("w") as stream:
        for number in range(count):
            bases = rng.choices("ACGT", k=200)
            if number % 3 == 0:
                start, spacer = rng.randrange(170), rng.choice((5, 6, 6, 7))
                for offset, base in enumerate("TGTGAC" + "N" * spacer + "GGATCA"):
                    if base != "N" and rng.random() < 0.9:
                        bases[start + offset] = base
            stream.write(f">peak{number}\n{''.join(bases)}\n")
    return path


def growth(folder: Path) -> None:
    ours, query = warm([*AUTOMOTIF, "discover", CRP], [*AUTOMOTIF, "run", CRP, *CRP_QUERY.split()])
    print(
        f"crp.fa: {ours.seconds:.2f} s, which is {ours.seconds / query.seconds:.1f} times `run {CRP_QUERY}`"
    )
    print_header("peaks", "megabases", "seconds", "MB", "first finding")
    for count in (5_000, 15_000, 50_000, 100_000):
        answer = folder / "answer.tsv"
        cost = once(
            [*AUTOMOTIF, "discover", peaks(folder / "peaks.fa", count), "--format", "tsv", "-o", answer]
        )
        pattern = answer.read_text().splitlines()[1].split("\t")[0]
        print_row(
            f"{count:,}", count // 5_000, f"{cost.seconds:.1f}", f"{cost.megabytes:.0f}", f"`{pattern}`"
        )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parts = parser.add_subparsers(dest="part", required=True)
    parts.add_parser("growth").set_defaults(keep=None)
    for part in ("sets", "kinds"):
        add = parts.add_parser(part).add_argument
        add("sets", type=Path)
        add("data", type=Path)
        add("--streme", help="the path of the program")
        add("--keep", type=Path, help="a folder for the answers")
        add("--only", nargs="+", metavar="NAME")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.keep or Path(scratch)).resolve()
        folder.mkdir(exist_ok=True)
        if options.part == "growth":
            growth(folder)
        else:
            (on_sets if options.part == "sets" else on_kinds)(options, folder)


if __name__ == "__main__":
    main()
