"""`scan` finds a known motif as `run` does."""

import json
import re

import pytest

import automotif
from tests.command import command

pytestmark = pytest.mark.usefixtures("scratch")


@pytest.mark.parametrize(
    ("finding", "matching"),
    [
        ("-p 2 -q 3 -m 2:3", ""),
        ("-p 3,2,3 --quorum 7", "--gap 0:4,2:9 --both-strands"),
        ("-p 3 -m 3 --quorum 6", "--total-gap 9"),
        ("-p 5 -m 2 --quorum 8", "--gap 6 --mismatches 2 --block-mismatches 1"),
        ("-p 3 -m 1:2 --quorum 8", "--gap 0:9 --rigid --both-strands"),
    ],
)
def test_scan_gives_the_record_that_run_gave(finding, matching):
    records = command(f"run crp.fa {finding} {matching} --positions --format jsonl --top 8").out.splitlines()
    assert records
    for record in map(json.loads, records):
        assert json.loads(command(f"scan {record['motif']} crp.fa {matching} --format jsonl").out) == record


def test_a_motif_that_is_nowhere_is_no_error():
    outcome = command("scan zz*ab automata.txt")
    assert (outcome.status, outcome.out, outcome.remarks) == (
        0,
        "zz*ab  support 0\n",
        ["Found in 0 of 2 sequences."],
    )


@pytest.mark.parametrize("line", ["scan -a*b -", "scan -o*b -", "scan --*b -", "scan -a -", "scan -- -h -"])
def test_a_motif_may_start_with_a_dash(line):
    assert command(line, stdin="--a-o-h b\n").remarks == ["Found in 1 of 1 sequence."]


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("scan TGQGA crp.fa", "outside ACGT"),
        ("scan ab**cd automata.txt", "empty block"),
        ("scan ab*cd automata.txt --gap 1,2", "the motif has 2"),
        ("scan ab*cd automata.txt --rigid", "must give its gaps"),
        ("scan ab*{5}cd automata.txt --gap 0:3", "break --gap"),
        ("scan ab*cd automata.txt --quorum 2", "--quorum is an option of run"),
        ("scan -p 2 ab*cd automata.txt", "-p is an option of run"),
        ("scan TG*CA crp.fa --format meme", "gaps of one length"),
        ("scan TG*{1:2}CA crp.fa --format meme", "sites of one length"),
        ("scan TG*{1:2}CA crp.fa --gap 3", "break --gap"),
        ("scan TG*{4:}CA crp.fa --total-gap 3", "break --gap or --total-gap"),
        ("scan TG*{1:2}CA crp.fa --rigid", "must give its gaps"),
        ("scan TGCA crp.fa --threads 0", "--threads"),
        ("scan ab*cd automata.txt -o automata.txt", "input"),
    ],
)
def test_a_mistake_gets_one_line(line, complaint):
    outcome = command(line)
    (message,) = outcome.remarks
    assert (outcome.status, outcome.out) == (2, "")
    assert complaint in message


def test_absurd_numbers_do_not_overflow():
    huge = 10**20
    assert automotif.scan("a*b", ["axb"], gap=(0, huge), total_gap=huge, mismatches=huge).support == 1
    assert automotif.scan("a*b", ["axb"], gap=huge).support == 0
    assert automotif.scan("a*{999999999999999999}b", ["axb"]).support == 0


def test_python_takes_text_blocks_or_a_motif():
    (motif,) = automotif.find(["abxcd", "abycd"], p=2, rigid=True)
    others = {"near": "abcd", "right": "-ab-cd"}
    assert automotif.scan("ab*cd", others).support == automotif.scan(("ab", "cd"), others).support == 2
    assert automotif.scan(motif, others, rigid=True).occurrences == (
        automotif.Occurrence(1, "right", (1, 4), "+", 0),
    )


def test_integer_tokens_scan_as_numbers_or_as_text():
    for motif in ("1 2 * 4", "1 2*4", "1 2 *4", [(1, 2), (4,)], [[1, 2], 4]):
        found = automotif.scan(motif, [[1, 2, 3, 4], [4, 1, 2]])
        assert (found.blocks, found.support) == (((1, 2), (4,)), 1)


def test_a_motif_in_the_other_letter_case_is_pointed_out():
    with pytest.warns(automotif.AutomotifWarning, match="letter case"):
        assert automotif.scan("AC*GT", ["acggt"]).support == 0


TWICE = ">a\nGGTATAAAAGCCTATATATGNN\n>b\nCCCC\n>c\nCTTTTATACC\n"
EVERY_BOX = "scan TATAWAWR - --both-strands --all-sites"


@pytest.mark.parametrize("parts", ["one", "many"])
def test_every_format_has_every_site(parts, monkeypatch):
    if parts == "many":
        monkeypatch.setattr("automotif.sites.scanner._MOST_CELLS_KEPT", 0)
        monkeypatch.setattr("automotif.sites.scanner._CHUNK", 1)
        monkeypatch.setattr("automotif.sites.scanner._SITE_WIDTHS_IN_A_CHUNK", 0)
    sites = [("a", 2, "+"), ("a", 12, "+"), ("c", 0, "-")]

    def written(form):
        outcome = command(f"{EVERY_BOX} --threads 2 --format {form}", stdin=TWICE)
        assert outcome.remarks == ["Found 3 sites in 2 of 3 sequences."]
        return outcome

    assert [(row[0], int(row[1]), row[5]) for row in written("bed").rows] == sites
    assert [(row[3], int(row[5]) - 1, row[4]) for row in written("tsv").rows[1:]] == sites
    assert {tuple(row[:2]) for row in written("tsv").rows[1:]} == {("TATAWAWR", "2")}
    record = json.loads(written("jsonl").out)
    assert [(each["name"], *each["starts"], each["strand"]) for each in record["occurrences"]] == sites
    assert re.findall(r"at (\d+)  strand (.)", written("text").out) == [("3", "+"), ("13", "+"), ("1", "-")]
    matrix = written("meme").out.splitlines()[-9:]
    assert ("nsites= 3" in matrix[0], matrix[5]) == (True, "0.666667 0.000000 0.000000 0.333333")


def test_sites_that_are_left_out_are_mentioned():
    assert command("scan TATAWAWR - --both-strands", stdin=TWICE).remarks == [
        "Found in 2 of 3 sequences.",
        "That is one site a sequence, 2 of 3 sites: --all-sites gives them all.",
    ]


def test_a_pattern_without_sites_is_whole_json():
    assert json.loads(command("scan GWG*{1:2}G - --all-sites --format jsonl", stdin=TWICE).out) == {
        "motif": "GWG*{1:2}G",
        "blocks": ["GWG", "G"],
        "support": 0,
        "occurrences": [],
    }


def test_a_class_matches_no_unknown_symbol_but_a_gap_does():
    def support(pattern, **options):
        return automotif.scan(pattern, ["GANTC"], alphabet="dna", **options).support

    assert [support(each) for each in ("GANTC", "GA[ACGT]TC", "GAN", "GA{C}TC")] == [1, 0, 0, 0]
    assert support("GA[ACGT]TC", mismatches=1) == 1


def test_the_last_class_may_give_way_to_the_end():
    proteins = ">a\nMFSPRLGKFTPRLKFTPRL\n"
    rows = command("scan F-[GSTV]-P-R-L-[G>]. - --all-sites --format bed", stdin=proteins).rows
    assert [(row[1], row[2], row[10]) for row in rows] == [("1", "7", "6"), ("14", "19", "5")]


def test_gap_is_for_the_bare_stars_or_else_narrows_the_ranges():
    def starts(pattern, gap):
        found = automotif.scan(pattern, ["ACGGTTT"], alphabet="dna", gap=gap)
        return [each.starts for each in found.occurrences]

    assert starts("ANG*T", 3) == [(0, 2, 6)]
    assert starts("A*{1:9}T", (4, None)) == [(0, 5)]


def test_a_pattern_is_equal_only_to_itself_and_scans_again():
    def scanned(motif):
        return automotif.scan(motif, ["ACGGT"], alphabet="dna")

    ranged = scanned("A*{1:2}G")
    assert ranged == scanned(ranged) == scanned("A-x(1,2)-G")
    assert ranged not in (scanned("A*G"), scanned("A*{1:3}G"))
    assert ranged not in automotif.find(["ACGGT"], p=1, alphabet="dna")
    assert "A*{1:2}G" in repr(ranged)
    assert scanned("ANG") == scanned("A*{1}G")
    assert scanned(("M", "[GT]T")).occurrences[0].starts == (1, 3)


@pytest.mark.parametrize(
    ("line", "stdin", "status", "advice"),
    [
        ("TATAWAWR -", "GGTATAAAAGCC\n", 0, "--alphabet dna"),
        ("'U[AU]' - --alphabet tokens", "G G U A\n", 0, "--alphabet rna"),
        ("'C-x(2)-C' -", "MKCAACLL\n", 0, "--alphabet protein"),
        ("'a*b' - --alphabet tokens", "a b\n", 0, "a * b"),
    ],
)
def test_a_notation_that_does_not_apply_gets_a_hint(line, stdin, status, advice):
    outcome = command(f"scan {line}", stdin=stdin)
    assert outcome.status == status
    assert outcome.remarks[0].endswith(advice)


@pytest.mark.parametrize(("motif", "stdin"), [("TATA*{1}AA", "GGTATAAAAGCC\n"), ("[AT]N", "x[AT]Ny\n")])
def test_a_motif_of_text_gets_no_hint(motif, stdin):
    assert command(f"scan {motif} -", stdin=stdin).remarks == ["Found in 1 of 1 sequence."]


def test_text_shows_the_names_of_items_and_reads_them_back():
    items = "@CONVERTED_FROM_TEXT\n@ITEM=1=home\n@ITEM=3=buy\n1 -1 2 -1 3 -1 -2\n"
    assert command("scan '1 * 3' -", stdin=items).out.splitlines()[:2] == [
        "home * buy  support 1",
        "  1  home 2 buy",
    ]
    assert command("scan 'home * buy' - --format tsv", stdin=items).rows[1][:2] == ["1 * 3", "1"]
