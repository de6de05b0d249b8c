"""`discover` for tokens and text, as users meet it."""

import csv
import json
import pickle
import random
import re

import pytest

import automotif
from automotif import discover
from tests import command as command_line

NAMES = [f"e{number}" for number in range(30)]


def command(name, *words):
    return command_line.command(name, *map(str, words))


def sessions(rng, count, length=20, names=NAMES):
    """Each session keeps to a few events of its own, in random order."""
    return [rng.choices(rng.sample(names, 8), k=length) for _ in range(count)]


def with_pattern(rng, log, events, gaps, copies):
    for sequence in rng.sample(log, copies):
        at = rng.randrange(len(sequence) // 2)
        for event, (low, high) in zip(events, [*gaps, (0, 0)], strict=True):
            sequence.insert(at, event)
            at += 1 + rng.randint(low, high)
    return log


def events_of(finding):
    return tuple(event for block in finding.blocks for event in block)


@pytest.fixture(scope="module")
def planted():
    rng = random.Random(0)
    log = with_pattern(rng, sessions(rng, 400), ["e1", "e2", "e3", "e4"], [(0, 0), (0, 3), (0, 0)], 60)
    log = with_pattern(rng, log, ["e5", "e6", "e1"], [(2, 2), (0, 1)], 50)
    return log, discover(log, top=20)


def test_each_planted_pattern_has_one_row_with_its_gaps(planted):
    _, findings = planted
    assert [each.pattern for each in findings] == ["e1 e2 *{0:3} e3 e4", "e5 *{2} e6 *{0:1} e1"]
    first = findings[0]
    assert (first.blocks, first.gap_ranges) == ((("e1", "e2"), ("e3", "e4")), ((0, 3),))
    assert first.significant and not first.absent and first.delays is None
    assert 50 <= first.support <= len(first.sites) <= 65 and 0 < first.expected < 2


def test_scan_and_the_automaton_agree_with_the_sites(planted):
    log, findings = planted
    for finding in findings:
        assert automotif.scan(finding, log).support == finding.support
        for site in finding.sites:
            word = log[site.sequence][site.starts[0] : site.starts[-1] + len(finding.blocks[-1])]
            assert finding.automaton.accepts_input(tuple(word))
    assert not findings[0].automaton.accepts_input(("e1", "e2", *["e9"] * 4, "e3", "e4"))
    assert not findings[1].automaton.accepts_input(("e5", "e9", "e6", "e1"))


def test_findings_can_be_pickled(planted):
    for before, after in zip(planted[1], pickle.loads(pickle.dumps(planted[1])), strict=True):
        assert (repr(after), after.sites, after.expected) == (repr(before), before.sites, before.expected)


@pytest.mark.parametrize(("count", "length"), [(300, 20), (1500, 4), (1, 5000), (3, 3)])
def test_sequences_that_only_differ_in_what_they_hold_give_nothing(count, length):
    findings = discover(sessions(random.Random(length), count, length))
    assert len(findings) <= 1 and not any(each.significant for each in findings)


def test_one_long_log_gives_its_interleaved_cycles():
    rng, turns = random.Random(1), {"a": 0, "b": 0, "c": 0}
    log = []
    for cycle in rng.choices("abc", k=3000):
        log.append(f"{cycle}{turns[cycle] % 4}")
        turns[cycle] += 1
    chains = [events_of(each) for each in discover([log], top=3)]
    assert sorted(chain[0][0] for chain in chains) == ["a", "b", "c"]
    for chain in chains:
        assert list(chain) == [
            f"{chain[0][0]}{(int(chain[0][1]) + at) % 4}" for at in range(max(len(chain), 4))
        ]


def test_a_long_and_rare_pattern_comes_before_many_common_pairs():
    rng, names = random.Random(0), [f"e{number}" for number in range(300)]
    log = [rng.choices(names, k=20) for _ in range(1500)]
    for first, second in zip(names[:40], names[40:80], strict=True):
        with_pattern(rng, log, [first, second], [(0, 0)], 70)
    with_pattern(rng, log, names[100:106], [(0, 1)] * 5, 45)
    assert events_of(discover(log, top=3)[0]) == tuple(names[100:106])


def test_an_event_may_repeat_and_a_gap_may_be_open():
    rng = random.Random(2)
    log = with_pattern(rng, sessions(rng, 200, 60), ["x", "x", "x"], [(0, 0)] * 2, 50)
    for sequence in log:
        for place, event in zip(sorted(rng.sample(range(60), 3)), ["open", "read", "close"], strict=True):
            sequence.insert(place, event)
    opened, repeated = sorted(discover(log), key=str)
    assert (opened.pattern, repeated.pattern) == ("open * read * close", "x x x")
    assert opened.automaton.accepts_input(("open", *["x"] * 50, "read", "close"))


def test_in_text_a_character_is_an_event():
    rng = random.Random(3)
    lines = with_pattern(rng, sessions(rng, 100, 30, list("abcdefghijkl")), "w*z", [(0, 0), (1, 2)], 40)
    (finding,) = discover(list(map("".join, lines)))
    assert (finding.pattern, finding.blocks) == ("w\\**{1:2}z", ("w*", "z"))
    assert automotif.scan(finding, list(map("".join, lines))).support == 40


def test_a_large_log_is_searched_in_a_sample_and_then_in_full(monkeypatch):
    monkeypatch.setattr("automotif.discovery.events.order._SAMPLE_SIZE", 1500)
    monkeypatch.setattr("automotif.discovery.events.log._THREADS_FROM", 1)
    rng = random.Random(4)
    log = with_pattern(rng, sessions(rng, 900), ["a", "b", "c"], [(0, 0)] * 2, 800)
    findings = discover(with_pattern(rng, log, ["x", "y", "z"], [(0, 0)] * 2, 12), threads=3)
    assert repr(findings) == repr(discover(log, threads=1))
    assert [each.pattern for each in findings] == ["a b c", "x y z"]
    assert findings[1].support == 12


@pytest.fixture(scope="module")
def groups():
    rng = random.Random(5)

    def normal(count):
        return [["start", *each[:5], "lock", *each[5:], "free", "end"] for each in sessions(rng, count, 10)]

    unfinished = [each[:-1] for each in normal(60)]
    swapped = [[{"lock": "free", "free": "lock"}.get(event, event) for event in each] for each in normal(40)]
    errors = [[*each, "error"] for each in normal(20)]
    return unfinished + swapped + errors + normal(5), normal(300)


def test_each_finding_of_a_contrast_explains_other_sequences(groups):
    failed, normal = groups
    findings = discover(failed, control=normal)
    rows = [(each.support, each.control_support, each.explained, each.covered) for each in findings]
    assert rows == [(25, 300, 100, 0.8), (20, 0, 20, 0.96)]
    # One rule flags both the sessions with no end and those that free too early.
    assert [(events_of(each), each.absent) for each in findings] == [
        (("free", "end"), True),
        (("error",), False),
    ]
    assert findings[0].expected is None and all(each.significant for each in findings)


def test_an_event_that_only_the_control_has_can_be_missing():
    (finding,) = discover([[1, 2]] * 20, control=[[1, 2, 3]] * 20)
    assert (finding.blocks, finding.absent, finding.support, finding.sites) == (((3,),), True, 0, ())


@pytest.mark.parametrize("seed", range(3))
def test_random_labels_give_nothing(groups, seed):
    everything = random.Random(seed).sample(groups[0] + groups[1], 425)
    assert not any(each.significant for each in discover(everything[:150], control=everything[150:]))


@pytest.mark.parametrize("log", [[["a"]], [["a", "b"]], [["a"] * 50] * 3, ["ab", "ba"]])
def test_tiny_logs_give_nothing(log):
    assert not discover(log)
    assert not any(each.significant for each in discover(log, control=log))


@pytest.fixture
def table(tmp_path):
    rng, path = random.Random(6), tmp_path / "log.csv"
    rows = [("case", "step", "when", "outcome")]
    for case, sequence in enumerate(
        with_pattern(rng, sessions(rng, 80, 8), ["log in", "<pay>"], [(0, 1)], 40)
    ):
        outcome = "paid" if "<pay>" in sequence else "left"
        rows += [(case, event, f"2026-01-05 09:{5 * at:02}", outcome) for at, event in enumerate(sequence)]
    with path.open("w", newline="") as stream:
        csv.writer(stream).writerows(rows)
    return [path, "--column", "step", "--group-by", "case", "--order-by", "when"]


def test_every_format_has_the_finding(table, tmp_path):
    def output(*options):
        outcome = command("discover", *table, *options)
        assert outcome.status == 0
        return outcome.out.splitlines()

    pattern = "log\\ in *{0:1} <pay>"
    header, row = output()
    assert header.split() == ["sites", "expected", "sequences", "E-value", "pattern"] and row.endswith(
        pattern
    )
    (fields,) = csv.DictReader(output("--format", "tsv"), delimiter="\t")
    assert (fields["pattern"], fields["sites"], fields["significant"]) == (pattern, "40", "yes")
    (line,) = output("--format", "jsonl", "--report", tmp_path / "page.html")
    record = json.loads(line)
    assert (record["blocks"], record["gap_ranges"], record["absent"]) == (
        [["log in"], ["<pay>"]],
        [[0, 1]],
        False,
    )
    assert len(record["sites"]) == record["support"] == len(output("--format", "bed")) == 40
    assert record["delays"][0][::2] == [300, 600]
    page = (tmp_path / "page.html").read_text()
    assert re.findall('class="event">(.*?)<', page) == ["log in", "&lt;pay&gt;"]
    assert "0 to 1 others" in page and "5 min to 10 min" in page
    (tmp_path / "found.jsonl").write_text(line)
    assert "in 40 of 80" in command("scan", "--motifs", tmp_path / "found.jsonl", *table).err


def test_a_label_gives_the_control(table, tmp_path):
    outcome = command("discover", *table, "--label", "outcome=left", "--report", tmp_path / "page.html")
    header, row = outcome.out.splitlines()
    assert header.split() == ["sequences", "control", "explains", "covered", "E-value", "pattern"]
    assert row.split()[:4] == ["0", "40", "40", "100.0%"] and row.endswith("(absent)")
    assert "Its absence explains 40, so that" in (tmp_path / "page.html").read_text()


@pytest.mark.parametrize("options", [["--format", "meme"], ["--one-strand"]])
def test_options_for_molecules_are_refused(table, options):
    outcome = command("discover", *table, *options)
    assert outcome.status == 2 and f"{options[0]}" in outcome.err and "the input is tokens" in outcome.err
