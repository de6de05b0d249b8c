"""The sites of matrices, against plain scoring at every place."""

from dataclasses import replace

import numpy as np
import pytest

import automotif
from automotif import InputError, Matrix
from automotif.api.matrix_scanning import thresholds_of
from automotif.model.alphabet import PROTEIN_LETTERS
from automotif.reading.objects import as_sequences
from automotif.sites import matrix_index, matrix_scanner
from automotif.sites.matrix_scanner import MatrixScanner
from tests.plain_matrices import Plain, random_matrix

pytestmark = pytest.mark.filterwarnings("ignore::automotif.AutomotifWarning")

GATTACA = Matrix("gattaca", "ACGT", [20 * np.eye(4)[[2, 0, 3, 3, 0, 1, 0]]])


def random_texts(rng, letters, unknown):
    """Return random text, some of it unknown, with a repeat and a sequence too short for most matrices."""
    symbols = [*letters * 8, *unknown]
    texts = ["".join(rng.choice(symbols, size)) for size in (rng.integers(1, 4), *rng.integers(5, 90, 3))]
    return [*texts, "".join(rng.choice([*letters], 2)) * 15]


@pytest.mark.usefixtures("kernels")
@pytest.mark.parametrize("seed", range(40))
def test_sites_are_those_of_plain_scoring(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    kind, letters, unknown = (
        ("protein", PROTEIN_LETTERS, "XXXUUOO") if seed % 4 == 0 else ("dna", "ACGT", "N")
    )
    monkeypatch.setattr(matrix_index, "_PLACES_FOR_A_KMER", 1 if seed % 3 else 256)
    if seed % 5 == 1:
        # Tables and chunks are as for a genome, but then overflow.
        monkeypatch.setattr(
            matrix_scanner, "index_of", lambda probes, _: matrix_index.index_of(probes, 10**9)
        )
        monkeypatch.setattr(matrix_index, "_MOST_ENTRIES", 200_000)
    monkeypatch.setattr(matrix_scanner, "_MOST_HITS", int(rng.choice([4, 1000])))
    monkeypatch.setattr(matrix_scanner, "_CHUNK", int(rng.choice([50, 1000])))
    matrices = [
        random_matrix(rng, letters, most_columns=most, most_blocks=blocks)
        for most, blocks in ((2, 3), (6, 2), (20, 1))
    ]
    texts, pvalue = random_texts(rng, letters, unknown), rng.choice([0.01, 0.05, 0.3, 1])
    sequences = as_sequences(texts, kind)
    options = {"pvalue": pvalue, "background": None, "both_strands": False, "one_strand": False}
    thresholds = thresholds_of(dict(enumerate(matrices)), sequences, **options)

    found = []
    for part in MatrixScanner(sequences, thresholds, 1 + seed % 2).sites(""):
        table = part.table
        for row, motif in enumerate(table.motif.tolist()):
            scoring, starts = matrices[motif].scoring, table.starts[row][table.sizes[row] > 0]
            site = (table.left[row], table.right[row], "+-"[table.is_reverse[row]], tuple(starts))
            found.append((table.sequence[row], motif, (*site, table.mismatches[row], part.scores[row])))
            assert part.pvalues[row] <= pvalue * (1 + 1e-9)
            if row % 50 == 0:
                assert part.pvalues[row] == pytest.approx(
                    scoring.pvalues(scoring.best - part.scores[row])[-1]
                )
    assert found == sorted(found, key=lambda each: (each[0], each[2][0], each[1], each[2][2]))
    assert sorted(found) == [
        (sequence, motif, site)
        for sequence, text in enumerate(texts)
        for motif, matrix in enumerate(matrices)
        for site in Plain(matrix).sites(text, matrix.scoring.best - thresholds[motif].budget)
    ]


@pytest.mark.parametrize(("second", "is_exact"), [("AAAAA", True), ("TATAAT", True), ("TGCTATAATGCC", False)])
def test_random_text_passes_as_often_as_the_pvalue_says(second, is_exact):
    rng = np.random.default_rng(1)
    counts = [
        12 * np.eye(4)[[*map("ACGT".index, word)]] + 4 * rng.random((len(word), 4))
        for word in ("TTGACA", second)
    ]
    matrix = Matrix("promoter", "ACGT", counts, [{16: 2, 17: 5, 18: 2, 19: 1}], both_strands=False)
    text = rng.choice(np.frombuffer(b"ACGT", np.uint8), 1_000_000).tobytes().decode()
    pvalues = np.array([site.pvalue for site in automotif.scan(matrix, [text], pvalue=0.01).occurrences])
    assert matrix.scoring.is_exact == is_exact
    assert len(pvalues) == pytest.approx(10_000, rel=0.05)
    assert (pvalues <= 0.001).sum() == pytest.approx(1000, rel=0.12)


def strands(matrix, text, **options):
    return "".join(site.strand for site in automotif.scan(matrix, [text], **options).occurrences)


def test_only_dna_has_two_strands_unless_asked():
    dna, rna = "GATTACACCTGTAATC", "GAUUACACCUGUAAUC"
    single = replace(GATTACA, both_strands=False)
    assert [strands(GATTACA, dna), strands(GATTACA, rna), strands(single, dna)] == ["+-", "+", "+"]
    assert strands(GATTACA, dna, one_strand=True) == strands(replace(GATTACA, letters="ACGU"), dna) == "+"
    assert strands(single, dna, both_strands=True) == strands(GATTACA, rna, both_strands=True) == "+-"


def test_a_site_has_its_place_its_score_and_its_pvalue():
    sites = automotif.scan(GATTACA, {"a": "CCCC", "b": "CCTGTAATCC"})
    (site,) = sites.occurrences
    assert (sites.support, site.name, site.starts, site.start, site.end, site.strand) == (
        1,
        "b",
        (2,),
        2,
        9,
        "-",
    )
    assert (site.score, site.pvalue) == (pytest.approx(7 * np.log2(4 * 20.025 / 20.1), abs=0.004), 4**-7)


def test_the_background_may_be_that_of_the_input():
    text = "GATTACA" + "G" * 89
    (site,) = automotif.scan(GATTACA, [text], background="input", one_strand=True).occurrences
    assert site.pvalue == pytest.approx(0.91 * 0.04**3 * 0.03**2 * 0.02)
    (site,) = automotif.scan(GATTACA, [text], background="input").occurrences
    assert site.pvalue == pytest.approx(0.465**2 * 0.035**5)
    skewed = replace(GATTACA, background=[1, 2, 3, 4])
    assert automotif.scan(skewed, [text], background="uniform").occurrences[0].pvalue == 4**-7


@pytest.mark.parametrize(
    ("motif", "options", "message"),
    [
        (GATTACA, {"mismatches": 0}, "--mismatches is for patterns"),
        (GATTACA, {"pvalue": 0}, "--pvalue takes"),
        (GATTACA, {"background": "file"}, "--background takes"),
        (GATTACA, {"alphabet": "protein"}, "gattaca is for DNA, but the input is protein"),
        (GATTACA, {"one_strand": True, "both_strands": True}, "cannot go with --one-strand"),
        ([GATTACA], {}, "one motif at a time"),
        ("GATTACA", {"pvalue": 0.1}, "--pvalue is for matrices"),
    ],
)
def test_keywords_that_do_not_apply_are_refused(motif, options, message):
    with pytest.raises(InputError, match=message):
        automotif.scan(motif, ["GATTACA"], **options)
