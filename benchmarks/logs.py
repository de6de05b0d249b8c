"""`discover` on logs: its time beside SPMF's GoKrimp, its accuracy, and its growth.

    python benchmarks/logs.py speed LOG... --spmf JAR
    python benchmarks/logs.py accuracy LOG... [--seeds N]
    python benchmarks/logs.py contrast INPUT CONTROL
    python benchmarks/logs.py growth

A log has a sequence of tokens on each line. `mining.py` says where to get spmf.jar.
"""

import argparse
import math
import random
import subprocess
import tempfile
import time
import warnings
from collections import Counter
from pathlib import Path
from statistics import mean, median

from measure import AUTOMOTIF, print_header, print_row, warm

import automotif

SAMPLE_EVENTS = 20_000
PLANTED = ((3, 1), (3, 5), (4, 0), (4, 3), (5, 2))
"""Each planted pattern has so many events, and at most so many others in a gap."""
Log = list[list[int]]


def numbered(path: Path) -> Log:
    """Return the log with its tokens as numbers from 1, which is all that SPMF reads."""
    sequences = automotif.read(path, alphabet="tokens")
    return [[sequences.alphabet.codes[token] + 1 for token in sequence] for sequence in sequences]


def ours(log: Log, folder: Path) -> list[object]:
    source = folder / "log.txt"
    source.write_text("".join(" ".join(f"e{event}" for event in sequence) + "\n" for sequence in log))
    return [*AUTOMOTIF, "discover", source, "--alphabet", "tokens", "--top", 20]


def gokrimp(log: Log, folder: Path, jar: Path) -> list[object]:
    source = folder / "spmf.txt"
    source.write_text("".join("".join(f"{event} -1 " for event in sequence) + "-2\n" for sequence in log))
    return ["java", "-jar", jar.absolute(), "run", "GoKrimp", source, folder / "theirs.txt"]


def seconds_within_limit(command: list[object], limit: float) -> float:
    """Return the wall time of a command, or the limit if it was cut off there."""
    start = time.perf_counter()
    try:
        subprocess.run(list(map(str, command)), capture_output=True, check=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return limit
    return time.perf_counter() - start


def speed(options: argparse.Namespace, folder: Path) -> None:
    print_header("log", "events", "automotif", "GoKrimp", "its time / ours")
    totals = [0.0, 0.0]
    for path in options.logs:
        log = numbered(path)
        (cost,), command = warm(ours(log, folder), repeats=3), gokrimp(log, folder, options.spmf)
        theirs = seconds_within_limit(command, options.limit)
        if theirs < options.limit / 3:
            theirs = median([theirs, *(seconds_within_limit(command, options.limit) for _ in range(2))])
        totals, over = [totals[0] + cost.seconds, totals[1] + theirs], "over " * (theirs == options.limit)
        cells = f"{cost.seconds:.1f} s, {cost.megabytes:.0f} MB", f"{over}{theirs:.1f} s"
        print_row(path.stem, f"{sum(map(len, log)):,}", *cells, f"{over}{theirs / cost.seconds:.1f}")
    print_row("in sum", "", *(f"{total:.0f} s" for total in totals), f"{totals[1] / totals[0]:.1f}")


def with_planted(log: Log, rng: random.Random) -> tuple[Log, set[tuple[int, ...]]]:
    """Insert five patterns of the log's own events. Each gets 30 copies, and more if chance made some."""
    counts, planted, patterns = Counter(event for each in log for event in each), list(map(list, log)), set()
    for size, gap in PLANTED:
        pattern: tuple[int, ...] = ()
        while len(set(pattern)) < size or any(len(set(pattern) & set(other)) > 2 for other in patterns):
            pattern = tuple(rng.choices(list(counts), [count**0.5 for count in counts.values()], k=size))
        patterns.add(pattern)
        by_chance = automotif.scan([(event,) for event in pattern], log, gap=(0, gap), all_sites=True)
        copies = 30 + round(10 * math.sqrt(len(by_chance.occurrences)))
        for sequence in rng.choices(planted, list(map(len, log)), k=copies):
            gaps = [rng.randint(0, gap) for _ in pattern[1:]]
            at = rng.randint(0, max(len(sequence) - sum(gaps), 0))
            for event, skipped in zip(pattern, [*gaps, 0], strict=True):
                sequence.insert(at, event)
                at += 1 + skipped
    return planted, patterns


def our_patterns(log: Log) -> list[tuple[int, ...]]:
    found = (each for each in automotif.discover(log, top=20) if each.significant)
    return [tuple(event for block in each.blocks for event in block) for each in found]


def accuracy(options: argparse.Namespace, _: Path) -> None:
    print_header(
        "log",
        "shuffled: runs with a finding",
        "shuffled and planted: F1",
        "in its order, and planted: recall",
    )
    for path in options.logs:
        whole, scores = numbered(path), []
        for seed in range(options.seeds):
            rng = random.Random(seed)
            log = rng.sample(whole, min(len(whole) * SAMPLE_EVENTS // sum(map(len, whole)) + 1, len(whole)))
            shuffled = [rng.sample(sequence, len(sequence)) for sequence in log]
            (clean, answers), (real, real_answers) = with_planted(shuffled, rng), with_planted(log, rng)
            rows = our_patterns(clean)[:10]
            f1 = 2 * len(answers & set(rows)) / (len(rows) + len(answers))
            recall = len(real_answers & set(our_patterns(real))) / len(real_answers)
            scores.append((bool(our_patterns(shuffled)), f1, recall))
        false, *shares = zip(*scores, strict=True)
        print_row(path.stem, f"{sum(false)} of {len(false)}", *(f"{mean(each):.2f}" for each in shares))


def contrast(options: argparse.Namespace, _: Path) -> None:
    """Learn on every second sequence, and count what the findings flag among the others."""
    groups = [automotif.read(path, alphabet="tokens") for path in options.logs]
    findings = automotif.discover(groups[0][::2], control=groups[1][::2], top=10)
    # The control may well lack an event of a finding.
    warnings.filterwarnings("ignore", "the input has no token")
    print_header("held-out half of", "sequences", f"flagged by {len(findings)} findings")
    for path, group in zip(options.logs, groups, strict=True):
        held_out, flagged = group[1::2], set()
        for finding in filter(lambda each: each.significant, findings):
            holders = {site.sequence for site in automotif.scan(finding, held_out).occurrences}
            flagged |= set(range(len(held_out))) - holders if finding.absent else holders
        print_row(path.name, f"{len(held_out):,}", f"{len(flagged) / len(held_out):.2%}")


def growth(_: argparse.Namespace, folder: Path) -> None:
    print_header("log", "100,000 events", "1,000,000 events", "ratio of times")
    for name, kinds, length, is_planted in (
        ("sessions of 20 events, 30 kinds", 30, 20, True),
        ("the same, with nothing to find", 30, 20, False),
        ("sessions of 100 events, 10,000 kinds", 10_000, 100, True),
        ("one sequence, 100 kinds", 100, None, True),
    ):
        costs = []
        for events in (100_000, 1_000_000):
            rng = random.Random(events)
            log = rng.choices(range(1, kinds + 1), [1 / rank for rank in range(1, kinds + 1)], k=events)
            patterns = [random.Random(size + gap).sample(range(1, 31), size) for size, gap in PLANTED]
            for pattern, (_, gap) in zip(patterns, PLANTED, strict=True) if is_planted else ():
                for at in rng.sample(range(events - 30), events // 500):
                    for event in pattern:
                        log[at] = event
                        at += 1 + rng.randint(0, gap)
            size = length or events
            costs += warm(ours([log[at : at + size] for at in range(0, events, size)], folder), repeats=1)
        cells = (f"{cost.seconds:.1f} s, {cost.megabytes:.0f} MB" for cost in costs)
        print_row(name, *cells, f"{costs[1].seconds / costs[0].seconds:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parts = {part.__name__: part for part in (speed, accuracy, contrast, growth)}
    parser.add_argument("part", choices=parts)
    parser.add_argument("logs", nargs="*", type=Path)
    parser.add_argument("--spmf", type=Path, help="spmf.jar")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--limit", type=float, default=30, help="seconds after which GoKrimp is cut off")
    options = parser.parse_args()
    if options.part == "speed" and options.spmf is None:
        parser.error("speed needs --spmf")
    with tempfile.TemporaryDirectory() as folder:
        parts[options.part](options, Path(folder))


if __name__ == "__main__":
    main()
