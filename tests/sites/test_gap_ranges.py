"""In tokens and text too, the gaps of a pattern may carry ranges."""

import json
import random
import re

import pytest

from automotif import InputError, scan
from tests.command import command

GAPS = {"*": ".*", "*{1}": ".", "*{0:3}": ".{0,3}", "*{2:}": ".{2,}", "*{0:}": ".*"}


def test_sites_are_those_of_a_regular_expression():
    rng = random.Random(0)
    for _ in range(100):
        texts = ["".join(rng.choices("abc", k=12)) for _ in range(4)]
        parts = [rng.choice(list(GAPS)) if at % 2 else rng.choice(["a", "b", "ab", "ca"]) for at in range(5)]
        finder = re.compile(f"(?={''.join(GAPS.get(part, part) for part in parts)})")
        expected = [(number, at.start()) for number, text in enumerate(texts) for at in finder.finditer(text)]
        spaced = " ".join(part if part in GAPS else " ".join(part) for part in parts)
        for pattern, sequences in (("".join(parts), texts), (spaced, list(map(list, texts)))):
            motif = scan(pattern, sequences, all_sites=True)
            assert str(motif) == pattern
            assert [(each.sequence, each.starts[0]) for each in motif.occurrences] == expected


def test_symbols_that_look_like_gaps_are_escaped():
    sequences = [["*{0:3}", "x", "my cart"]]
    motif = scan(r"\*{0:3} *{1:} my\ cart", sequences)
    assert (str(motif), motif.support, scan(motif, sequences).support) == (r"\*{0:3} *{1:} my\ cart", 1, 1)
    assert str(scan(r"\**{0:1}\{", ["*{"])) == r"\**{0:1}\{"
    assert scan("1*{1:}3", [[1, 2, 3], [1, 3]]).support == 1


@pytest.mark.parametrize(("gap", "message"), [("*{3:1}", "smaller number"), ("*{0,3}", r"a gap is \*")])
@pytest.mark.parametrize("space", ["", " "])
def test_bad_ranges(gap, message, space):
    with pytest.raises(InputError, match=message):
        scan(space.join(["a", gap, "b"]), [["a", "b"] if space else "ab"])


def test_the_formats_name_the_pattern():
    def written(form):
        line = f"scan 'a b *{{0:3}} c *{{2:}} d' - --alphabet tokens --format {form}"
        return command(line, stdin="a b x c x x d\na b c d\n").out

    assert json.loads(written("jsonl"))["occurrences"][0]["starts"] == [0, 3, 6]
    for form in ("text", "tsv", "jsonl", "bed"):
        assert "a b *{0:3} c *{2:} d" in written(form)
