"""The command as a user meets it: answers, messages and exit status."""

import errno
import re
from pathlib import Path

import pytest

import automotif
from automotif.cli import stdout
from automotif.cli.parser import build_parsers
from tests.command import command
from tests.reading.test_xes import event, log, trace

pytestmark = pytest.mark.usefixtures("scratch")

HUGE = str(10**20)
PAPER = "run automata.txt -p 2 -q 3"


def motifs_of(line):
    outcome = command(f"{line} --format tsv")
    assert outcome.status == 0, outcome.err
    return [row[0] for row in outcome.rows[1:]]


@pytest.mark.parametrize(
    ("line", "motifs"),
    [
        (PAPER, ["ab*cd", "ab*da", "bc*cd", "bc*da"]),
        ("run chains.txt -p 2 -m 3 --gap 1", ["AC*AA*CA"]),
        ("run comfig.txt -p 1 -q 4 --gap 1 --maximal", ["CTA*AT"]),
        ("run comvag.txt -p 1 -q 4 --maximal", ["ACT*GAT"]),
    ],
)
def test_the_papers_examples(line, motifs):
    assert motifs_of(line) == motifs


def test_the_2004_motif_starts_at_1_3_2():
    outcome = command("run chains.txt -p 2 -m 3 --gap 1 --positions")
    assert re.findall(r"at (\d+),", outcome.out) == ["1", "3", "2"]


def test_results_go_to_standard_output_and_the_rest_to_standard_error():
    assert command(f"{PAPER} --count") == (
        0,
        "4\n",
        "Read 2 sequences of text (18 symbols) from automata.txt.\n",
    )


def test_text_lists_twenty_and_states_the_total():
    outcome = command("run crp.fa -p 2 -q 3")
    lines = outcome.out.splitlines()
    assert lines[0] == "6,793 motifs, the first 20 by length"
    assert len(lines) == 23
    assert [line.split()[0] for line in lines[3:]] == motifs_of("run crp.fa -p 2 -q 3")[:20]
    assert len(command("run crp.fa -p 2 -q 3 --top all").out.splitlines()) == 3 + 6793


def test_files_may_follow_options_and_standard_input_is_one():
    first, second = Path("automata.txt").read_text().split()
    Path("first.txt").write_text(first)
    assert command("run first.txt -p 2 - -q 3", stdin=second).out == command(PAPER).out


def test_output_file_holds_what_standard_output_would():
    outcome = command(f"{PAPER} -o motifs.txt", terminal=True)
    assert (outcome.out, outcome.remarks) == ("", ["Found 4 motifs."])
    assert Path("motifs.txt").read_text() == command(f"{PAPER} -o -").out == command(PAPER).out


def test_steps_precede_text_but_stay_out_of_other_formats():
    text, table = command(f"{PAPER} --steps"), command(f"{PAPER} --steps --format tsv")
    assert text.out.startswith("Step 1")
    assert text.out.endswith("\n\n" + command(PAPER).out)
    assert table.out == command(f"{PAPER} --format tsv").out
    assert "Step 1" in table.err


def test_a_rigid_query_has_its_steps_and_pictures():
    outcome = command(f"{PAPER} --rigid --steps --diagrams pictures --diagram-format svg")
    assert "rigid MS_1" in outcome.out
    assert Path("pictures/10a-with-gaps.svg").exists()


def test_a_control_ranks_by_significance():
    Path("control.fa").write_text(">a\nACGTACGTACGTACGTACGT\n>b\nTTTTTTTTTTTTTTTTTTTT\n")
    outcome = command("run crp.fa -p 2 --gap 1 --quorum 9 --control control.fa --format tsv")
    header, *rows = outcome.rows
    assert header == ["motif", "support", "control_support", "expected", "evalue"]
    evalues = [float(row[-1]) for row in rows]
    assert len(set(evalues)) > 1 and evalues == sorted(evalues)


def test_help_has_examples_and_version_has_the_version():
    for line in ("--help", "run --help", "scan -h"):
        outcome = command(line)
        assert outcome.status == 0 and "examples:" in outcome.out and outcome.out.isascii()
    assert command("--version") == (0, f"automotif {automotif.__version__}\n", "")


def test_the_examples_in_the_help_run():
    Path("strings.txt").write_text(Path("automata.txt").read_text())
    Path("promoters.fa").write_text(Path("crp.fa").read_text())
    for name in ("peaks.fa", "bound.fa", "unbound.fa"):
        Path(name).write_text(Path("crp.fa").read_text())
    Path("proteins.faa").write_text(Path("lipocalin.faa").read_text())
    Path("log.txt").write_text("open read close\nopen write close\n")
    Path("log.csv").write_text(Path("visits.csv").read_text().replace("visit,event,", "case,activity,", 1))
    steps = event("open", 1), event("close", 2)
    failed = trace("A", *steps, more='<string key="outcome" value="failed"/>')
    Path("log.xes").write_text(log(failed, trace("B", *steps)))
    text = "".join(command(f"{name} --help").out for name in build_parsers()[1]).replace("\\\n", "")
    lines = re.findall(r"^    automotif (.*)", text, re.MULTILINE)
    assert [command(line).status for line in lines] == [0] * len(lines) and len(lines) >= 6


def test_the_manual_has_every_option():
    manual = (Path(__file__).parents[2] / "docs" / "command-line.md").read_text(encoding="utf-8")
    names = {name for parser in build_parsers()[1].values() for name in parser.option_names}
    assert [name for name in names if not re.search(rf"`{name}[ `]", manual)] == []


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", ["run, scan, discover or compile"]),
        ("automata.txt -p 2", ["run, scan, discover or compile"]),
        ("run automata.txt", ["-p"]),
        ("run missing.txt -p 2", ["missing.txt"]),
        ("run - -p 2", ["standard input", "empty"]),
        ("run automata.txt -p 0", ["-p", "1 or more"]),
        ("run automata.txt -p 3 -q 2", ["-p 3", "-q 2"]),
        (f"run automata.txt -p 2 -q {'9' * 5000}", ["-q", "digits"]),
        (f"{PAPER} --quo 2", ["--quo;", "--quorum?"]),
        (f"{PAPER} '--\x1b[2J'", [r"--\x1b[2J"]),
        (f"{PAPER} --quorum {HUGE}", ["--quorum", "number of sequences"]),
        (f"{PAPER} --gap 3:1", ["--gap", "MIN above"]),
        (f"{PAPER} --gap 1,2 -m 2", ["--gap", "-m"]),
        (f"{PAPER} --gap 3 --total-gap 2", ["--gap", "--total-gap"]),
        (f"{PAPER} --maximal --longest", ["--maximal", "--longest"]),
        (f"{PAPER} --count --positions", ["--count", "--positions"]),
        (f"{PAPER} --count --format bed", ["--count", "--format bed"]),
        (f"{PAPER} --format meme", ["--format meme", "text"]),
        (f"{PAPER} --top 0", ["--top"]),
        (f"{PAPER} --top some", ["--top", "all"]),
        (f"{PAPER} --threads 0", ["--threads"]),
        (f"{PAPER} --max-motifs 0", ["--max-motifs"]),
        (f"{PAPER} --sort size", ["--sort", "support"]),
        (f"{PAPER} --diagram-format svg", ["--diagram-format", "--diagrams"]),
        (f"{PAPER} --diagrams d --diagram-format gif", ["--diagram-format", "gif"]),
        (f"{PAPER} -o missing/motifs.txt", ["-o", "missing/motifs.txt"]),
        (f"{PAPER} -o automata.txt", ["-o", "input"]),
        (f"{PAPER} --control chains.txt -o chains.txt", ["-o", "input"]),
        (f"{PAPER} -o page --report ./page", ["-o", "--report"]),
        ("run - -p 2 --control -", ["--control", "once"]),
        ("run crp.fa -p 2 --format meme", ["--format meme", "--gap", "--rigid"]),
        ("run lipocalin.faa -p 2 --both-strands", ["--both-strands"]),
    ],
    ids=lambda value: value[:70] if isinstance(value, str) else "",
)
def test_a_mistake_gets_one_line_that_names_it(line, words):
    outcome = command(line)
    (message,) = outcome.remarks
    assert (outcome.status, outcome.out) == (2, "")
    assert [word for word in words if word not in message] == []


def test_a_gap_rule_without_gaps_gets_a_warning():
    outcome = command("run automata.txt -p 2 -m 1 --gap 3 --count")
    assert (outcome.status, outcome.out) == (0, "4\n")
    assert outcome.remarks == ["automotif: warning: -m 1 leaves no gap, so --gap has no effect"]


def test_a_percentage_that_is_one_sequence_gets_a_warning():
    (warning,) = command(f"{PAPER} --quorum 10% --count").remarks
    assert warning.startswith("automotif: warning: --quorum 10%")


@pytest.mark.parametrize("extra", ["", "--positions --sort significance", "--closed", "--steps"])
@pytest.mark.parametrize(
    ("absurd", "sensible"),
    [
        ("-q 1000000000", "-q 9"),
        (f"-q {HUGE}", "-q 9"),
        ("--gap 0:99999999999", "--gap 0:"),
        (f"--gap 1:{HUGE}", "--gap 1:"),
        (f"--total-gap {HUGE}", ""),
        (f"-m 2:{HUGE}", ""),
        (f"-m {HUGE}", "-m 9"),
        (f"--gap {HUGE}", "--gap 9"),
        (f"-p {HUGE}", "-p 10"),
        (f"--top {HUGE} --threads {HUGE}", ""),
        (f"-m 2 --mismatches {HUGE}", "-m 2 --mismatches 4"),
        (f"-m 2 --block-mismatches {HUGE}", "-m 2 --block-mismatches 2"),
        (" ".join(f"--max-{name} {HUGE}" for name in ("input", "states", "transitions", "motifs")), ""),
    ],
)
def test_an_absurd_number_acts_as_the_largest_sensible_one(absurd, sensible, extra):
    outcome = command(f"run automata.txt -p 2 --format tsv {absurd} {extra}")
    assert outcome.status == 0
    assert outcome.out == command(f"run automata.txt -p 2 --format tsv {sensible} {extra}").out


@pytest.mark.parametrize(
    ("options", "way_on"),
    [
        ("--format tsv --max-motifs 3", "--top"),
        ("--sort significance --max-motifs 3 --diagrams pictures", "--max-motifs"),
        ("--max-transitions 3 --format jsonl", "--max-transitions"),
        ("--max-input 3", "--max-input"),
        ("--steps --max-states 3", "--max-states"),
    ],
)
def test_a_limit_gives_status_3_and_no_output(options, way_on):
    Path("earlier").write_text("kept")
    for destination in ("", "-o earlier"):
        outcome = command(f"{PAPER} {options} {destination}")
        (message,) = outcome.remarks
        assert (outcome.status, outcome.out) == (3, "")
        assert way_on in message
    assert Path("earlier").read_text() == "kept"
    assert not Path("pictures").exists()


def test_the_listing_limit_spares_counts_and_the_first_few():
    assert command(f"{PAPER} --max-motifs 3 --count").out == "4\n"
    assert motifs_of(f"{PAPER} --max-motifs 3 --top 2") == ["ab*cd", "ab*da"]


@pytest.mark.parametrize("selection", ["", "--maximal", "--closed", "--longest"])
@pytest.mark.parametrize(
    ("strings", "options", "cause", "first_way", "loosened"),
    [
        ("abcd abcd ab", "-p 2", "sequence 3 has 2", "a --quorum of 2", "--quorum 2"),
        ("abcd abcd", "-p 2 -m 3", "at least 6 symbols", "a smaller -m", "-m 2"),
        ("abcd abcd", "-p 2 --gap 5", "at least 9 symbols", "a smaller --gap", "--gap 0"),
        ("abcd abcd", "-p 3", "at least 6 symbols", "a smaller -p", "-p 2"),
        (
            "ACGT ANNT",
            "-p 2 --alphabet dna",
            "known symbols, but sequence 2",
            "a --quorum of 1",
            "--quorum 1",
        ),
        ("abcd abcd wxyz", "-p 2 --gap 0", "not even one block", "a lower --quorum", "--quorum 2"),
        ("ab-cd ab++cd", "-p 2 --gap 1", "no arrangement", "a wider --gap", "--gap 1:2"),
        ("ab-cd ab++cd", "-p 2 --total-gap 1", "no arrangement", "a larger --total-gap", "--total-gap 2"),
        ("ab-cd ab++cd", "-p 2 --rigid", "no arrangement", "leaving out --rigid", "-m 1:"),
    ],
)
def test_no_motif_names_a_setting_that_helps(strings, options, cause, first_way, loosened, selection):
    line, stdin = f"run - --count {options} {selection}", strings.replace(" ", "\n")
    outcome = command(line, stdin=stdin)
    assert (outcome.status, outcome.out) == (0, "0\n")
    assert cause in outcome.remarks[-1] and f"Try {first_way}" in outcome.remarks[-1]
    assert int(command(f"{line} {loosened}", stdin=stdin).out) > 0


def test_a_name_that_bed_readers_take_for_a_header_is_pointed_out():
    outcome = command("run - -p 2 --format bed", stdin=">track1\nACGT\n>b\nACGT\n")
    assert len(outcome.rows) == 2
    assert "sequence track1 as headers" in outcome.err


@pytest.mark.parametrize(("is_windows", "status"), [(True, 0), (False, 2)])
def test_on_windows_an_invalid_argument_is_a_closed_pipe(monkeypatch, is_windows, status):
    def refuse(_):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(stdout, "_IS_WINDOWS", is_windows)
    monkeypatch.setattr(stdout, "_write_whole", refuse)
    monkeypatch.setattr(stdout, "_abandon", lambda: None)
    assert command("run automata.txt -p 2").status == status
