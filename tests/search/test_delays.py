"""`delay` in both engines and in the sites, against brute force."""

import io
import pickle
import random
from dataclasses import replace
from datetime import timedelta
from itertools import accumulate
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from automotif import AutomotifWarning, InputError, construct, find, read, scan
from automotif.model.times import Times
from automotif.reading.objects import as_sequences
from tests.brute_force import BruteForce
from tests.command import command
from tests.random_problems import as_dict, random_problem

SEEDS = 60
FEATURES = ("gaps", "selection", "mismatches", "rigid", "custom")
ORDERS = {"column": "step", "group_by": "order", "order_by": "when"}
OPTIONS = "--column step --group-by order --order-by when"


def timed(strings, rng, alphabet):
    times = [list(accumulate(rng.choices([0, 1, 1, 2, 5], k=len(each) - 1), initial=0)) for each in strings]
    return replace(as_sequences(strings, alphabet), times=Times(np.concatenate(times))), times


def timed_problem(seed, features=FEATURES):
    strings, options, plain = random_problem(seed, features=features)
    rng = random.Random(seed)
    sequences, times = timed(strings, rng, options.get("alphabet", "text"))
    low = rng.choice([0, 0, 1, 3])
    options["delay"] = (low, rng.choice([low, low + 2, low + 6, None]))
    return sequences, options, BruteForce(strings, symbols=plain.symbols, times=times, **options)


def shown(motif):
    return [(each.sequence, each.starts, each.strand, each.mismatches) for each in motif.occurrences]


@pytest.mark.usefixtures("kernels")
def test_the_search_and_its_sites_equal_brute_force():
    for seed in range(SEEDS):
        sequences, options, brute = timed_problem(seed)
        motifs = find(sequences, **options)
        assert as_dict(motifs) == brute.result(), seed
        for motif in motifs.sample(min(3, motifs.count), seed):
            assert shown(motif) == brute.shown((motif.blocks, motif.gaps)), seed


def test_the_construction_equals_brute_force():
    for seed in range(SEEDS):
        sequences, options, brute = timed_problem(seed)
        assert as_dict(construct(sequences, **options).motifs) == brute.result(), seed


def test_the_first_few_and_the_longest_are_those_of_the_whole_result():
    for seed in range(SEEDS):
        sequences, options, brute = timed_problem(seed)
        whole = list(find(sequences, **options, sort="support"))
        assert list(find(sequences, **options, sort="support", top=3)) == whole[:3], seed
        if options.keys().isdisjoint(["closed", "maximal"]):
            frequent = brute.frequent()
            most = max((len("".join(blocks)) for blocks, _ in frequent), default=None)
            longest = as_dict(find(sequences, **options, longest=True))
            assert [len("".join(blocks)) for blocks, _ in longest] == [most] * bool(frequent), seed
            effort = as_dict(find(sequences, **options, longest=True, best_effort=True))
            assert longest.items() | effort.items() <= frequent.items(), seed
            if not options.get("rigid"):
                texts = ["".join(motif.blocks) for motif in find(sequences, **options, distinct=True)]
                assert sorted(texts) == sorted({"".join(blocks) for blocks, _ in frequent}), seed


def test_other_sequences_are_held_to_their_own_times():
    for seed in range(SEEDS // 2):
        sequences, options, brute = timed_problem(seed, ("gaps", "rigid", "custom"))
        control, times = timed(brute.strings, random.Random(-seed - 1), sequences.alphabet.kind)
        theirs = BruteForce(
            brute.strings, symbols=brute.symbols, times=times, **options | {"quorum": 1}
        ).frequent()
        for motif in find(sequences, **options, control=[control, control]):
            assert motif.control_support == 2 * theirs.get((motif.blocks, motif.gaps), 0), seed
        rest = {motif: support for motif, support in brute.result().items() if motif not in theirs}
        assert as_dict(find(sequences, **options, absent_from=control, control=sequences)) == rest, seed
        assert as_dict(construct(sequences, **options, absent_from=control).motifs) == rest, seed


def test_a_scan_finds_every_site():
    for seed in range(SEEDS):
        sequences, options, brute = timed_problem(seed, ("gaps", "mismatches"))
        matching = {
            name: options.get(name)
            for name in ("gap", "total_gap", "delay", "mismatches", "block_mismatches")
        }
        for blocks, _ in sorted(brute.frequent())[-2:]:
            expected = set()
            for number, text in enumerate(brute.strings):
                placements = [((), (), 0, 0)]
                for index, block in enumerate(blocks):
                    placements = list(brute.extended(placements, text, block, index, number))
                expected |= {(number, starts[0]) for starts, *_ in placements}
            motif = scan(blocks, sequences, all_sites=True, **matching)
            assert [(each.sequence, each.starts[0]) for each in motif.occurrences] == sorted(expected), seed


def log_of(*times):
    rows = "".join(f"x,{step},{time}\n" for step, time in zip("abc", times, strict=False))
    return read(pd.read_csv(io.StringIO("order,step,when\n" + rows), dtype=str), **ORDERS)


HOUR = ("2026-03-01 09:00", "2026-03-01 10:00")


@pytest.mark.parametrize(
    ("times", "delay", "count"),
    [
        (HOUR, "1h:60min", 1),
        (HOUR, ":59m59.999s", 0),
        (HOUR, "3600001ms:", 0),
        (HOUR, "0.5 hours : 1w", 1),
        (HOUR, (0, timedelta(hours=1)), 1),
        (HOUR, (np.timedelta64(61, "m"), None), 0),
        (HOUR, "0:0", 0),
        (HOUR, "1e30d:", 0),
        (("0.1", "0.4"), "0.3:0.3", 1),
        (("0.1", "0.4"), (0.3, float("inf")), 1),
    ],
)
def test_both_ends_are_exact(times, delay, count):
    assert find(log_of(*times), p=1, delay=delay).count == count


@pytest.mark.parametrize(
    ("times", "options", "message"),
    [
        (HOUR, {"delay": "1h"}, "for at most 1h, write 0:1h"),
        (HOUR, {"delay": "0:1y"}, "with the units"),
        (HOUR, {"delay": (-1, 5)}, "with the units"),
        (HOUR, {"delay": "2h:1h"}, "MIN above its MAX"),
        (HOUR, {"delay": "1:2h"}, "a unit at both ends"),
        (HOUR, {"delay": "0:60"}, "has no unit"),
        (("1", "2"), {"delay": "0:1h"}, "plain numbers"),
        (("1/3/2026", "2/3/2026"), {"delay": "0:1d"}, "day is first.*--time-format"),
        (HOUR, {"gap": "0:2h"}, "--gap counts events.* --delay 0:2h"),
        (HOUR, {"total_gap": timedelta(hours=1)}, "--total-gap counts events"),
        (HOUR, {"delay": "0:1h", "sort": "significance"}, "needs --control or --label"),
        (HOUR, {"delay": "0:1h", "control": [["a"]]}, "times of the events of --control"),
        (HOUR, {"delay": "0:1h", "both_strands": True}, "times run one way"),
    ],
)
def test_refusals(times, options, message):
    with pytest.raises(InputError, match=message):
        find(log_of(*times), p=1, **options)


def test_a_stored_result_keeps_its_delay():
    motifs = find(log_of("1", "5", "6"), p=1, delay=(0, 1))
    (motif,) = pickle.loads(pickle.dumps(motifs))
    assert motif.occurrences[0].starts == (1, 2)


def test_equal_times_are_pointed_out_once(scratch):
    with pytest.warns(AutomotifWarning, match="50% of neighbouring events have equal times"):
        find(log_of("1", "1", "2"), p=1, delay="0:5")
    Path("tied.csv").write_text("order,step,when\nx,a,1\nx,b,1\n")
    for more in ("", "--delay 0:1", "--delay 0:1 --control tied.csv"):
        assert command(f"run tied.csv {OPTIONS} -p 1 {more}").err.count("the file's order decided") == 1
    assert "equal times" not in command(f"run orders.csv {OPTIONS} -p 1 --delay 0:1h").err


def test_the_command_line_speaks_of_the_delay(scratch):
    assert "--order-by" in command("scan a*b automata.txt --delay 0:1h").err
    outcome = command(f"run orders.csv {OPTIONS} -p 1 --delay 0:1s --steps --report page.html")
    assert "composed with the delays 0:1s" in outcome.out
    assert "a wider --delay" in outcome.err
    assert "0:1s" in Path("page.html").read_text()
