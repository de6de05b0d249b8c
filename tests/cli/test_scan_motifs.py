"""`scan --motifs` in every format."""

import json
import logging
from pathlib import Path

import numpy as np
import pytest

import automotif
from automotif.results import motif_scan
from automotif.sites import matrix_scanner
from tests.command import command

pytestmark = pytest.mark.usefixtures("scratch")

SCAN = "scan --motifs known.jaspar genome.fa --pvalue 0.002"


@pytest.mark.parametrize("most_kept", [10**6, 250, 10])
def test_every_format_has_the_sites_of_python_however_few_are_kept(most_kept, monkeypatch):
    genome = automotif.read("genome.fa")
    scans = [automotif.scan(each, genome, pvalue=0.002) for each in automotif.read_motifs("known.jaspar")]
    sites = [(each.matrix.name, each.support, site) for each in scans for site in each.occurrences]
    monkeypatch.setattr(motif_scan, "_MOST_SITES_KEPT", most_kept)
    monkeypatch.setattr(matrix_scanner, "_CHUNK", 5000)

    header, *rows = command(f"{SCAN} --format tsv").rows
    assert header == [
        "motif",
        "support",
        "sequence",
        "name",
        "strand",
        "starts",
        "mismatches",
        "score",
        "pvalue",
    ]
    assert [(row[0], int(row[1]), *row[3:6], float(row[7])) for row in rows] == [
        (name, support, site.name, site.strand, str(site.start + 1), site.score)
        for name, support, site in sites
    ]
    assert min(site.score for *_, site in sites) < 0
    assert [float(row[8]) for row in rows] == pytest.approx([site.pvalue for *_, site in sites], rel=0.005)

    records = map(json.loads, command(f"{SCAN} --format jsonl").out.splitlines())
    assert [
        (each["motif"], each["support"], site["starts"], site["score"])
        for each in records
        for site in each["occurrences"]
    ] == [(name, support, [site.start], site.score) for name, support, site in sites]

    bed = command(f"{SCAN} --format bed")
    assert [(row[0], int(row[1]), int(row[2]), row[3], int(row[4]), row[5]) for row in bed.rows] == [
        (site.name, site.start, site.end, name, round(-100 * np.log10(site.pvalue)), site.strand)
        for name, _, site in sorted(sites, key=lambda each: (each[2].sequence, each[2].start))
    ]
    assert bed.remarks == [f"Found {len(sites):,} sites of 10 of the 10 motifs."]

    text = command(SCAN).out
    assert text.count(" bits ") == len(sites)
    assert text.startswith(f"MA0139.2 CTCF  support 2, {len(scans[0].occurrences)} sites\n  chr1  at ")


def test_sites_in_peaks_are_written_on_the_genome():
    scan = "scan --motifs known.jaspar --pvalue 1e-6 --format bed"
    Path("peaks.bed").write_text("chr1\t100\t700\ta\t0\t-\nchr2\t0\t12000\tb\t0\t+\n")
    whole = [row for row in command(f"{scan} genome.fa").rows if row[0] == "chr2" or int(row[2]) <= 700]
    assert sorted(command(f"{scan} peaks.bed --genome genome.fa").rows) == sorted(whole)
    assert {row[5] for row in whole if row[0] == "chr1"} == {"+", "-"}


def test_matrices_of_unequal_blocks_and_patterns_share_a_file():
    (crp,) = command("discover crp.fa --format jsonl").out.splitlines()
    whole = json.loads(crp) | {"pattern": "whole", "block_columns": [[0, 16]], "spacers": []}
    Path("found.jsonl").write_text("\n".join([json.dumps(whole), '{"pattern": "TGTGA*{6}TCAC"}', crp]))
    rows = command("scan --motifs found.jsonl crp.fa --format bed").rows
    assert {(row[3], row[10]) for row in rows} == {
        ("whole", "16"),
        ("TGTGA*{6}TCAC", "5,4"),
        ("TGTGA*{6}TCACA", "5,5"),
    }
    lines = command("scan --motifs found.jsonl crp.fa").out.splitlines()
    assert [line.split()[0] for line in lines if "support" in line] == [
        "whole",
        "TGTGA*{6}TCAC",
        "TGTGA*{6}TCACA",
    ]
    assert "TGTGAGTTAGCTCACT" in "".join(lines)


def test_named_patterns_give_the_sites_that_each_gives_alone():
    patterns, options = (
        {"half": "TGTGA", "none": "GGGGGGGGGGGG", "=crp": "TGTGA*{5:7}TCAC"},
        "--both-strands --mismatches 1",
    )
    Path("named.tsv").write_text("".join(f"{name}\t{pattern}\n" for name, pattern in patterns.items()))
    assert command(f"scan --motifs named.tsv crp.fa {options} --format tsv").rows[1:] == [
        [name.replace("=", "'="), *row[1:], "", ""]
        for name, pattern in patterns.items()
        for row in command(f"scan {pattern} crp.fa {options} --all-sites --format tsv").rows[1:]
    ]


def test_a_finding_in_tokens_is_its_pattern():
    finding = {"pattern": "a b *{0:1} c", "blocks": [["a", "b"], ["c"]], "gap_ranges": [[0, 1]]}
    Path("found.jsonl").write_text(json.dumps(finding))
    outcome = command(
        "scan --motifs found.jsonl - --alphabet tokens --format jsonl", stdin="a b x x c a b x c"
    )
    assert [site["starts"] for site in json.loads(outcome.out)["occurrences"]] == [[5, 8]]


def test_a_scan_reports_its_progress(caplog, monkeypatch):
    monkeypatch.setattr(matrix_scanner, "_CHUNK", 6000)
    with caplog.at_level(logging.INFO, "automotif.progress"):
        command(f"{SCAN} --format bed")
    assert [text for text in caplog.messages if "%" in text] == [f"Scanning: {n}%" for n in (25, 50, 75, 100)]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("scan known.jaspar genome.fa", "give --motifs known.jaspar"),
        ("scan --motifs known.jaspar", "required: FILE"),
        ("scan genome.fa", "needs a MOTIF or --motifs"),
        ("scan TATA genome.fa --pvalue 0.1", "--pvalue is for matrices"),
        (f"{SCAN} --gap 0", "--gap is for patterns"),
        (f"{SCAN} --pvalue 2", "--pvalue takes"),
        (f"{SCAN} --format meme", "--format takes"),
        (f"{SCAN} -o known.jaspar", "input"),
        ("scan --motifs - -", "only once"),
        ("scan --motifs known.jaspar lipocalin.faa", "is for DNA, but the input is protein"),
        ("scan --motifs lipocalin.faa genome.fa", "lipocalin.faa, line 2: "),
    ],
)
def test_mistakes_get_one_message(line, message):
    outcome = command(line)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.remarks[-1]
