"""A finding is found again by `scan`, and is named after the known motifs that it resembles."""

import json
import pickle
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import automotif
from automotif.api.naming import named
from automotif.discovery.resemblance import KnownMotifs, columns_of
from automotif.formats.findings import findings_as
from automotif.formats.screen import Screen
from automotif.model.alphabet import PROTEIN_LETTERS
from automotif.model.matrix import matrix_of_finding
from tests.command import command
from tests.conftest import EXAMPLES
from tests.discovery.planting import noise, planted

STORED = Path(__file__).parents[1] / "stored"
KNOWN = automotif.read_motifs(EXAMPLES / "known.jaspar")


def places(sites):
    return {(site.sequence, site.start, site.end) for site in sites}


def test_findings_of_today_and_of_release_1_1_0_give_back_their_sites():
    promoters = automotif.read(EXAMPLES / "crp.fa")
    (stored,) = pickle.loads((STORED / "1.1.0.pickle").read_bytes())["findings"]
    for finding in (stored, automotif.discover(promoters)[0]):
        found = places(automotif.scan(finding, promoters).occurrences)
        assert len(found & places(finding.sites)) >= 0.9 * len(finding.sites) >= len(found) / 2
    (matrix,) = automotif.read_motifs(STORED / "1.1.0.jsonl")
    assert automotif.scan(matrix, promoters).occurrences == automotif.scan(stored, promoters).occurrences
    assert stored.resembles is None


def test_the_json_lines_of_release_1_2_0_give_back_their_sites():
    lines = [json.loads(line) for line in (STORED / "1.2.0.jsonl").read_text().splitlines()]
    matrix, *patterns = automotif.read_motifs(STORED / "1.2.0.jsonl")
    found = places(automotif.scan(matrix, automotif.read(EXAMPLES / "crp.fa")).occurrences)
    assert found >= {(site["sequence"], site["start"], site["end"]) for site in lines[0]["sites"]}
    log = automotif.read(EXAMPLES / "visits.csv", column="event", group_by="visit", order_by="time")
    assert [automotif.scan(each, log).support for each in patterns] == [line["support"] for line in lines[1:]]
    assert len(patterns) == 2


def test_the_sites_in_near_copies_come_back_too():
    rng = random.Random(0)
    sequences, places = planted(["WCHKMDFYRQNECW"], 8, 200, fidelity=1, turn=False, letters=PROTEIN_LETTERS)
    for sequence, (start, _) in list(zip(sequences, places, strict=True))[:4]:
        sequences.append(sequence[: start + 4] + noise(rng, 3, PROTEIN_LETTERS) + sequence[start + 7 :])
    (finding,) = automotif.discover(sequences)
    assert len(finding.sites) == len(automotif.scan(finding, sequences).occurrences) == 12


@pytest.mark.parametrize(
    ("letters", "words"),
    [
        (PROTEIN_LETTERS, {"SP": 200}),
        (PROTEIN_LETTERS, {"SP": 170, "TP": 30}),
        ("ACGT", {"TTTTT": 85, "TTCTT": 8, "TTTTA": 7}),
        # Their columns are far from independent.
        (PROTEIN_LETTERS, {"CDEFGHIKLMNP": 17, "QRSTVWYACDEF": 3}),
    ],
)
def test_short_findings_and_related_sites_pass_their_own_threshold(letters, words):
    sites = [word for word, count in words.items() for _ in range(count)]
    codes = np.array([[*map(letters.index, word)] for word in sites])
    shares = np.eye(len(letters))[codes].mean(axis=0)
    scores = np.log2(shares[np.arange(len(shares)), codes] * len(letters) + 0.5).sum(axis=1)
    matrix = matrix_of_finding("found", letters, [shares], [], scores.tolist(), False)
    assert automotif.scan(matrix, sites).support >= 0.9 * len(sites)
    assert automotif.scan(matrix, ["A" * 20]).support == 0


def test_a_known_motif_is_found_on_either_strand_and_at_any_offset():
    known, ctcf = KnownMotifs(KNOWN, both_strands=True), columns_of(KNOWN[0])
    padded = np.vstack([np.full((2, 4), 0.25), ctcf])
    for query, strand, offset in ((ctcf[3:], "+", -3), (padded, "+", 2), (ctcf[::-1, ::-1][1:], "-", -1)):
        best = known.resembling(query)[0]
        assert (best.name, best.strand, best.offset) == ("MA0139.2 CTCF", strand, offset)
    assert KnownMotifs(KNOWN, both_strands=False).resembling(ctcf[::-1, ::-1]) == ()
    assert KnownMotifs(KNOWN[:1], both_strands=True).resembling(ctcf)[0].evalue < 1e-10


def test_random_columns_are_named_no_more_often_than_the_evalue_allows():
    rng, known = np.random.default_rng(0), KnownMotifs(KNOWN, both_strands=True)
    assert known.resembling(rng.permutation(columns_of(KNOWN[0]))) == ()
    decoys = [rng.dirichlet([0.3] * 4, 10) for _ in range(100)]
    evalues = np.array([known.compare(decoy)[0] for decoy in decoys])
    assert 50 < (evalues <= 1).sum() < 150
    assert (evalues <= 0.01).sum() <= 4


def test_pvalues_agree_with_memelite():
    """memelite 0.5.0 gave these for `tomtom([query.T], [columns_of(each).T for each in KNOWN])[0]`."""
    expected = [2.13e-09, 0.304, 0.995, 1, 0.997, 0.757, 0.988, 0.0878, 0.187, 0.867]
    query = columns_of(KNOWN[0])[4:12] * 0.8 + 0.05
    evalues, *_ = KnownMotifs(KNOWN, both_strands=True).compare(query)
    assert np.log(evalues / len(KNOWN)) == pytest.approx(np.log(expected), rel=0.05, abs=0.1)


@pytest.mark.usefixtures("scratch")
def test_every_format_with_room_names_the_finding():
    text = command(
        "discover peaks.bed --genome genome.fa --width 100 --known known.jaspar --report page.html"
    ).out
    assert "resembles MA0139.2 CTCF (" in text
    assert "MA0139.2 CTCF" in Path("page.html").read_text(encoding="utf-8")

    def written(form, findings):
        return "".join(findings_as(form, findings, Screen()))

    unnamed = pickle.loads((STORED / "1.1.0.pickle").read_bytes())["findings"]
    findings = named(unnamed, [*KNOWN, replace(unnamed[0].to_matrix(), name="the CRP")])
    header, row = (line.split("\t") for line in written("tsv", findings).splitlines())
    assert (header[-1], row[-1].split(" (")[0]) == ("resembles", "the CRP")
    assert json.loads(written("jsonl", findings))["resembles"] == [
        {"name": "the CRP", "evalue": pytest.approx(0, abs=1e-6)}
    ]
    assert " the_CRP\nletter-probability" in written("meme", findings)
    assert json.loads(written("jsonl", named(unnamed, KNOWN)))["resembles"] == []
    assert "resembles" not in written("jsonl", unnamed) + written("tsv", unnamed) + written("text", unnamed)


def test_known_takes_findings_and_matrices_of_the_inputs_alphabet():
    promoters = automotif.read(EXAMPLES / "crp.fa")
    stored = pickle.loads((STORED / "1.1.0.pickle").read_bytes())["findings"]
    findings = automotif.discover(promoters, known=[*KNOWN, *stored])
    (best,) = pickle.loads(pickle.dumps(findings))[0].resembles
    assert best.name == stored[0].pattern
    protein = replace(KNOWN[0], letters=PROTEIN_LETTERS, counts=[np.eye(20)])
    for known, message in (([protein], "no matrix for DNA"), (EXAMPLES / "crp.fa", "no patterns")):
        with pytest.raises(automotif.InputError, match=message):
            automotif.discover(promoters, known=known)
