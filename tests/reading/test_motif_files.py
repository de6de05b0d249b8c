"""Files of motifs, whole and damaged."""

import gzip
import sys

import numpy as np
import pytest
from Bio import motifs as biopython

from automotif import InputError, read_motifs
from automotif.model.alphabet import PROTEIN_LETTERS
from tests.conftest import EXAMPLES

COUNTS = [[16, 0, 4, 0], [0, 20, 0, 0], [2, 2, 6, 10]]
SHARES = "0.8 0 0.2 0\n0 1 0 0\n0.1 0.1 0.3 0.5\n"
MEME = f"""\
MEME version 4
ALPHABET= ACGT
strands: + -
Background letter frequencies
A 0.3 C 0.2 G 0.2 T 0.3
MOTIF M1 one
letter-probability matrix: alength= 4 w= 3 nsites= 20 E= 0
{SHARES}URL none
"""
JASPAR = ">M1\tone\nA [ 16 0 2 ]\nC [ 0 20 2 ]\nG [ 4 0 6 ]\nT [ 0 0 10 ]\n"
TRANSFAC = "AC  M1\nXX\nID  one\nP0  A C G T\n01  16 0 4 0  A\n02  0 20 0 0  C\n03  2 2 6 10  K\nXX\n//\n"
HOMER = f">ACK\tM1 one\t5.2\t-100\t0\tT:9.0(3%)\n{SHARES}"
FULL_MEME = f"""\
MEME version 5.5.0 (Release date: today)
ALPHABET "DNA" DNA-LIKE
A "Adenine" CC0000 ~ T "Thymine" 008000
END ALPHABET
MOTIF M1 one\twidth =   3  sites =  20  llr = 90  E-value = 1e-3
log-odds matrix: alength= 4 w= 3 n= 90 bayes= 5 E= 1e-3
 100 -900 -20 -900
letter-probability matrix:
{SHARES}------------------------------------------
Time  0.1 secs.
"""


@pytest.fixture
def read(tmp_path):
    def read_text(text):
        (path := tmp_path / "some.txt").write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_motifs(path)

    return read_text


@pytest.mark.parametrize(
    "text",
    [
        MEME,
        FULL_MEME,
        JASPAR,
        ">M1 one\n16 0 2\n0 20 2\n4 0 6\n0 0 10\n",
        ">M1 one\nT| 0 0 10\nG| 4 0 6\nC| 0 20 2\nA| 16 0 2\n",
        ">M1 one\n16 0 4 0\n0 20 0 0\n2 2 6 10\n",
        TRANSFAC,
        "VV  1\n//\nAC M1\nID x\nNA one\nPO T G C A\n0 0 .2 0 .8\n1 0 0 1 0\n2 .5 .3 .1 .1\n//\n",
        HOMER,
    ],
)
def test_every_format_gives_the_same_matrix_however_it_is_saved(text, read):
    for content in (
        text,
        f"# mine\n\n{text}".replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(text.encode()),
    ):
        (matrix,) = read(content)
        assert (matrix.name, matrix.letters, matrix.both_strands) == ("M1 one", "ACGT", True)
        assert np.allclose(matrix.counts[0], COUNTS)
    assert [each.name for each in read(text * 2)] == ["M1 one", "M1 one#2"]


def test_meme_has_a_background_strands_sites_and_other_alphabets(read):
    assert read(MEME)[0].background.tolist() == [0.3, 0.2, 0.2, 0.3]
    assert read(FULL_MEME)[0].background is None
    assert not read(MEME.replace("+ -", "+"))[0].both_strands
    assert read(MEME.replace("nsites= 20", "nsites=7"))[0].counts[0][1, 1] == 7
    assert read(MEME.replace("ACGT", "ACGU"))[0].letters == "ACGU"
    assert read("MOTIF p\nletter-probability matrix:\n" + "0.05 " * 20)[0].letters == PROTEIN_LETTERS


@pytest.mark.parametrize("form", ["jaspar", "transfac", "pfm"])
def test_what_biopython_writes_is_read_as_it_reads_it(form, read):
    with (EXAMPLES / "known.jaspar").open() as stream:
        theirs = list(biopython.parse(stream, "jaspar"))[: 1 if form == "pfm" else None]
    ours = read(biopython.write(theirs, form))
    for own, other in zip(ours, theirs, strict=True):
        assert np.allclose(own.counts[0].T, list(other.counts.values()), atol=0.01)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MEME.replace("0 1 0 0\n", ""), "line 7: this matrix says w= 3, but its rows number 2"),
        (MEME.replace("0 1 0 0", "0 1 0"), "line 9: this row needs 4 numbers"),
        (MEME.replace("0 1 0 0", "x 1 0 0"), "line 9: 'x' is not a number"),
        (MEME.replace("0 1 0 0", "0 1 1 0"), "line 9: the shares of this row add up to 2"),
        (MEME.replace("C 0.2", "C 0"), "line 4: this background needs a share above 0 for C"),
        (MEME.replace("MOTIF", "MOTF"), "line 7: this matrix has no MOTIF line"),
        (MEME + "MOTIF two\n", "line 12: the motif 'two' needs one letter-probability matrix"),
        (MEME.replace("ACGT", "ACGTm"), "line 2: the letters"),
        (JASPAR + JASPAR[:-14], "line 6: the matrix 'M1 one' needs one row for each"),
        (JASPAR[:-5], "line 5: this row is cut short"),
        (JASPAR.replace("4 0 6", "4 6"), "line 4: the first row has 3 numbers, but this one has 2"),
        (JASPAR.replace("4 0 6", "4 -1.5 6"), "line 4: -1.5 is negative"),
        (JASPAR.replace("20", "0"), "line 1: column 2 of 'M1 one' has only zeros"),
        (TRANSFAC[:-6], "line 7: the matrix is cut short"),
        (TRANSFAC.replace("02 ", "04 "), "line 6: row 2 should stand here"),
        (TRANSFAC.replace("03 ", "XX\n03 "), "line 8: the line above cuts"),
        (TRANSFAC[:-3] + TRANSFAC, "line 12: a second matrix starts"),
        (TRANSFAC + "AC  M2\n", "line 10: this record lacks the line P0"),
        (HOMER.replace("0 1 0 0", "0 nan 0 0"), "line 3: 'nan' is not a number"),
        ('{"pattern": "AC"}\n{"pattern": "A', "line 2: the JSON is damaged"),
        ('{"pattern": "AC", "matrix": []}', "line 1: the finding lacks its field 'block_columns'"),
        ('{"pattern": 3}', "line 1: this is not a finding"),
        (">a\nACGT\n>b\n", "line 3: no pattern follows"),
        ("a\tACGT\nTATA\n", "line 2: 'TATA' is not a name, a tab and a pattern"),
        ("pattern\tsites\nTATA\t3\n", "line 1: this is a table of results"),
        ("\n", "has no motifs"),
    ],
)
def test_damage_is_reported_with_its_file_and_line(text, message, read):
    with pytest.raises(InputError, match=rf"some\.txt,? {message}"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        ">tata box\nTATA\nWAWR\n>zinc\nC-x(2)-C\n",
        'name\tpattern\n"tata box"\t"TATAWAWR"\tnote\nzinc\tC-x(2)-C',
    ],
)
def test_named_patterns(text, read):
    assert [(each.name, each.pattern) for each in read(text)] == [
        ("tata box", "TATAWAWR"),
        ("zinc", "C-x(2)-C"),
    ]


def test_jaspar_has_the_latest_version_of_each_matrix():
    pytest.importorskip("pyjaspar")
    core = {each.name: each for each in read_motifs("jaspar")}
    assert len({name.split(".")[0] for name in core}) == len(core) > 2000
    ctcf = read_motifs(EXAMPLES / "known.jaspar")[0]
    assert (core[ctcf.name].counts[0] == ctcf.counts[0]).all()


def test_jaspar_without_its_extra_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyjaspar", None)
    with pytest.raises(InputError, match=r"\.\[jaspar\]"):
        read_motifs("jaspar")
