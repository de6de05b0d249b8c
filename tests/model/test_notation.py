"""Whatever motif is printed reads back."""

import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import automotif
from automotif.formats.tsv import as_tsv
from automotif.model.alphabet import Alphabet
from automotif.model.notation import format_count, format_motif, parse_motif
from automotif.model.printable import printable

TEXT, DNA, TOKENS = Alphabet("text", ("a",)), Alphabet("dna", tuple("ACGT")), Alphabet("tokens", ("a",))

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=120)
characters = st.sampled_from('*\\{}1 =-"\t\nxue\u0301\xa0\ud800') | st.characters()
tokens = st.sampled_from(["*", "*{2}", "\\*", "-1", "a b"]) | st.text(characters, min_size=1, max_size=3)


@pytest.mark.parametrize(
    ("blocks", "gaps", "text"),
    [
        (("ab", "cd"), None, "ab*cd"),
        (("a", "b", "c"), (0, 11), "a*{0}b*{11}c"),
        (("a*", "\\"), None, r"a\**\\"),
        (("a", "{1}b"), None, r"a*\{1}b"),
        (("a b", "\t\x1b"), None, r"a b*\t\x1b"),
        ((("to", "be"), ("not",)), None, "to be * not"),
        ((("a*b",), ("*", "c d")), (2,), r"a*b *{2} \* c\ d"),
    ],
)
def test_the_notation(blocks, gaps, text):
    assert format_motif(blocks, gaps) == text
    assert parse_motif(text, TEXT if isinstance(blocks[0], str) else TOKENS) == (blocks, gaps)


def test_a_motif_is_read_in_the_form_of_the_alphabet():
    assert parse_motif("acu*g", DNA) == (("ACT", "G"), None)
    assert parse_motif("e\u0301", TEXT) == (("é",), None)
    assert parse_motif("3  -1 * 4", Alphabet("tokens", (3, 4))) == (((3, -1), (4,)), None)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "empty block"),
        ("a**b", "empty block"),
        ("a*", "empty block"),
        ("a\\", "lone backslash"),
        ("a*{1,3}b", "a gap is"),
        ("a*{1}b*c", "every gap"),
        (r"\Uffffffff", "not a character"),
    ],
)
def test_a_malformed_motif_is_refused(text, complaint):
    with pytest.raises(automotif.InputError, match=complaint):
        parse_motif(text, TEXT)


def test_counts_of_any_size_are_printed():
    assert format_count(10**6000) == "1" + ",000" * 2000


@seeded
@given(st.text(characters))
def test_printable_text_is_printable(text):
    assert printable(text).isprintable()


@seeded
@given(st.text(characters), st.sampled_from([TEXT, DNA, TOKENS]))
def test_any_text_is_a_motif_or_an_input_error(text, alphabet):
    try:
        blocks, gaps = parse_motif(text, alphabet)
    except automotif.InputError as error:
        assert str(error).isprintable()
    else:
        assert all(blocks) and (gaps is None or len(gaps) == len(blocks) - 1)


@seeded
@given(
    st.text(characters, min_size=1, max_size=4)
    | st.lists(tokens, min_size=1, max_size=4)
    | st.lists(st.integers(), min_size=1, max_size=3),
    st.booleans(),
)
def test_every_printed_motif_scans(sequence, rigid):
    sequences = [sequence, sequence[::-1] + sequence]
    motifs = automotif.find(sequences, p=1, q=2, m=(1, 3), rigid=rigid, threads=1)
    table = io.StringIO("".join(as_tsv(motifs._result.listing(None), positions=False)))
    cells = [row.split("\t")[0] for row in table][1:]
    for motif, cell in zip(motifs, cells, strict=True):
        on_ascii_terminal = str(motif).encode("ascii", "backslashreplace").decode()
        for text in {str(motif), cell, on_ascii_terminal}:
            found = automotif.scan(text, sequences)
            assert (found.blocks, found.gaps or None, found.support) == (motif.blocks, motif.gaps or None, 2)
            assert text in motifs
