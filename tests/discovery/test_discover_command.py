"""`automotif discover`, in every format."""

import io
import json
import random

import pytest
from Bio import motifs

import automotif
from tests.command import command
from tests.conftest import EXAMPLES
from tests.discovery.planting import noise, planted

CRP = EXAMPLES / "crp.fa"


def fasta(sequences):
    return "".join(f">s{number}\n{sequence}\n" for number, sequence in enumerate(sequences))


@pytest.fixture(scope="module")
def crp():
    return automotif.discover(automotif.read(CRP))[0]


def test_text_and_tsv_have_a_row_for_each_finding(crp):
    cells = ["TGTGA*{6}TCACA", str(len(crp.sites)), str(crp.support), f"{crp.evalue:.1e}"]
    header, row = command("discover", str(CRP)).out.splitlines()
    assert (header.split(), row.split()) == (["pattern", "sites", "sequences", "E-value"], cells)
    assert command("discover --format tsv", str(CRP)).rows[1:] == [[*cells, "yes", "both"]]


def test_json_lines_hold_the_whole_finding(crp):
    record = json.loads(command("discover --format jsonl", str(CRP)).out)
    assert (record["pattern"], record["log10_evalue"]) == (crp.pattern, crp.log10_evalue)
    assert record["matrix"] == pytest.approx(crp.matrix, abs=1e-6)
    assert record["spacers"] == [{"6": len(crp.sites)}]
    assert [(each["name"], each["start"]) for each in record["sites"]] == [
        (s.name, s.start) for s in crp.sites
    ]


def test_bed_has_a_line_for_each_site(crp):
    rows = command("discover --format bed", str(CRP)).rows
    assert [row[:3] for row in rows] == [[site.name, str(site.start), str(site.end)] for site in crp.sites]
    assert {tuple(row[9:]) for row in rows} == {("2", "5,5", "0,11")}


def test_meme_has_the_commonest_spacer():
    forms = ["TTGACA" + "." * spacer + "TATCCT" for spacer in (6, 7, 7, 7, 8)]
    outcome = command("discover - --format meme", stdin=fasta(planted(forms, 60, 60, turn=False)[0]))
    (motif,) = motifs.parse(io.StringIO(outcome.out), "minimal")
    assert (motif.name, motif.length) == ("TTGACA*{6:8}TATCCT", 19)
    assert (str(motif.consensus[:6]), str(motif.consensus[13:])) == ("TTGACA", "TATCCT")


def test_masked_sites_leave_nothing_significant():
    sequences = [
        each.replace("TGACTCAGCA", "tgactcagca")
        for each in planted(["TGACTCAGCA"], 30, 60, fidelity=1, turn=False)[0]
    ]
    assert "TGACTCAGCA" in command("discover -", stdin=fasta(sequences)).out
    outcome = command("discover - --mask-lowercase", stdin=fasta(sequences))
    assert outcome.status == 0 and outcome.remarks[-1].startswith("Nothing is significant")


def test_what_was_set_aside_is_said():
    outcome = command("discover -", stdin=fasta([noise(random.Random(0), 100)] * 5))
    assert any(remark.startswith("400 symbols gave no evidence") for remark in outcome.remarks)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--top 0", "--top must be 1 or more"),
        ("--threads x", "--threads takes"),
        ("--alphabet text --one-strand", "is for DNA"),
    ],
)
def test_bad_options_are_refused(options, cause):
    outcome = command(f"discover {options}", str(CRP))
    assert (outcome.status, outcome.out) == (2, "") and cause in outcome.err
