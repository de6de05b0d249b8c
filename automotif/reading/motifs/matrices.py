"""Matrices as MEME, JASPAR, TRANSFAC and HOMER write them.

Biopython's readers do not serve here. That of MEME rounds shares to whole sites and takes no protein, those
of JASPAR and TRANSFAC drop a matrix that is cut short in silence, and none says on which line it fails.
"""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile

import numpy as np

from automotif.model.alphabet import DNA_LETTERS, PROTEIN_LETTERS, STANDARD_LETTERS
from automotif.model.arrays import Floats
from automotif.model.matrix import ASSUMED_SITES, Matrix, shares_of
from automotif.reading.formats.text_file import Line
from automotif.reading.messages import quoted

MEME_MATRIX = "letter-probability matrix"
TRANSFAC_HEADING = r"P[O0]\s+[A-Z]\s"
ROW_OF_NUMBERS = r"(?:[ACGTUacgtu](?:\s*[\[|:]|\s)|\[)?\s*-?[0-9.]+[\s,]"

_SHARES_MAY_MISS = 0.05
"""Shares that were rounded for printing still add up to 1 within this."""


class LineError(Exception):
    """Its arguments are the number of a line, and what is wrong there."""


def records(lines: Sequence[Line], first_line: str) -> list[Sequence[Line]]:
    """Cut the lines before each one that matches. Those above the first match come first, even if none."""
    starts = [index for index, (_, text) in enumerate(lines) if re.match(first_line, text)]
    return [lines[start:stop] for start, stop in pairwise([0, *starts, len(lines)])]


def read_meme(lines: Sequence[Line]) -> Iterator[Matrix]:
    """Read the minimal format, and the text output of MEME, STREME and DREME. Files may be joined."""
    for file in records(lines, "MEME version"):
        head, *motifs = records(file, r"MOTIF\b")
        if stray := next((number for number, text in head if text.startswith(MEME_MATRIX)), None):
            raise LineError(stray, "this matrix has no MOTIF line above it")
        letters, background = _meme_letters(head), _meme_background(head)
        both_strands = not any(re.fullmatch(r"strands:\s*\+", text, re.IGNORECASE) for _, text in head)
        for motif in motifs:
            # MEME's own output goes on with "width = 12" and more.
            name = " ".join(re.split(r"\s\w+\s*=", motif[0][1])[0].split()[1:3])
            _, *found = records(motif, MEME_MATRIX)
            if len(found) != 1:
                raise LineError(motif[0][0], f"the motif {quoted(name)} needs one {MEME_MATRIX}")
            (number, text), *rest = found[0]
            stated = {
                key: _number(number, value) for key, value in re.findall(r"\b(w|nsites)=\s*(\S+)", text)
            }
            rows = list(
                takewhile(lambda line: re.search(r"^[-+]?[0-9.]|^\S+\s+[0-9.]+\s+[0-9.]", line[1]), rest)
            )
            if not rows or len(rows) != stated.get("w", len(rows)):
                raise LineError(
                    number, f"{len(rows)} rows follow" + f", but w= {stated.get('w', 0):g}" * ("w" in stated)
                )
            own = letters or (PROTEIN_LETTERS if len(rows[0][1].split()) > 10 else DNA_LETTERS)
            counts = _shares(rows, len(own)) * (stated.get("nsites") or ASSUMED_SITES)
            yield Matrix(name, own, [counts], (), background and _in_order(*background, own), both_strands)


def read_transfac(lines: Sequence[Line]) -> Iterator[Matrix]:
    for record in records(lines, "//"):
        head, *found = records(record, TRANSFAC_HEADING)
        if not found:
            if number := next((number for number, text in head if re.match(r"AC\s|[0-9]+\s", text)), None):
                raise LineError(number, "this record has no line P0, which heads a matrix")
            continue
        if len(found) > 1:
            raise LineError(found[1][0][0], "a second matrix starts before // has ended the first")
        (number, heading), *rest = found[0]
        letters, rows = "".join(heading.split()[1:]), list(takewhile(lambda line: line[1][0].isdigit(), rest))
        if not rows or (len(rows) == len(rest) and record[-1] is lines[-1]):
            raise LineError(found[0][-1][0], "the matrix is cut short: it needs rows, and then XX or //")
        if stray := next(
            (at for at, text in rest[len(rows) :] if re.match(r"[0-9]+(\s+[0-9.]+){4}", text)), None
        ):
            raise LineError(stray, "this row is cut off from its matrix by the line above")
        cells = []
        for position, (at, text) in enumerate(rows, rows[0][1].split()[0].strip("0") != ""):
            label, *words = text.split()
            if _number(at, label) != position:
                raise LineError(at, f"row {position} should stand here, not row {label}")
            # A last letter is the consensus.
            cells.append((at, " ".join(words[:-1] if text[-1].isalpha() else words)))
        standard = _standard(number, letters)
        fields = dict(text.split(None, 1) for _, text in record if re.match(r"(AC|ID|NA)\s", text))
        names = [*filter(None, map(fields.get, ("AC", "ID", "NA")))]
        counts = _columns(cells, len(letters))[:, [*map(letters.index, standard)]]
        yield Matrix(" ".join(dict.fromkeys([*names[:1], *names[-1:]])), standard, [_as_counts(counts)])


def read_jaspar_or_homer(lines: Sequence[Line]) -> Iterator[Matrix]:
    """Read matrices under > and a name. JASPAR has a row for each base, and HOMER one for each column."""
    for record in filter(None, records(lines, ">")):
        number, heading = record[0]
        heading, rows = (heading[1:], record[1:]) if heading.startswith(">") else ("", record)
        if not rows:
            raise LineError(number, f"the motif {quoted(heading)} has no rows")
        if homer := re.match(r"[A-Za-z]+\t([^\t]+)\t-?[0-9]", heading):
            yield Matrix(homer[1], DNA_LETTERS, [ASSUMED_SITES * _shares(rows, len(DNA_LETTERS))])
        elif _has_a_row_a_column(rows):
            yield Matrix(
                " ".join(heading.split()), DNA_LETTERS, [_as_counts(_columns(rows, len(DNA_LETTERS)))]
            )
        else:
            yield _jaspar(number, " ".join(heading.split()), rows)


def _has_a_row_a_column(rows: Sequence[Line]) -> bool:
    """Four rows of four numbers can be read either way. They are JASPAR's unless each adds up to 1."""
    if not re.fullmatch(r"-?[0-9.]\S*(\s+\S+){3}", rows[0][1]):
        return False
    return len(rows) != 4 or all(abs(sum(_row(*row)) - 1) < _SHARES_MAY_MISS for row in rows)


def _jaspar(number: int, name: str, rows: Sequence[Line]) -> Matrix:
    labels = "".join(text[0].upper() for _, text in rows if text[0].isalpha()) or DNA_LETTERS
    if len(rows) != len(labels) or "".join(sorted(labels)) not in STANDARD_LETTERS.values():
        raise LineError(number, f"the matrix {quoted(name)} needs one row for each of A, C, G and T")
    cells = [_row(at, re.sub(r"^[A-Za-z]\s*[|:]?|[\[\]]", " ", text)) for at, text in rows]
    for (at, text), row in zip(rows, cells, strict=True):
        if text.count("[") != text.count("]") or not row:
            raise LineError(at, "the row is cut short")
        if len(row) != len(cells[0]):
            raise LineError(at, f"this row has {len(row)} numbers, but the first has {len(cells[0])}")
    counts = np.array(cells)[np.argsort(list(labels))].T
    if not counts.any(axis=1).all():
        raise LineError(number, f"column {counts.any(axis=1).argmin() + 1} of {quoted(name)} has only zeros")
    return Matrix(name, _standard(number, labels), [_as_counts(counts)])


def _meme_letters(head: Sequence[Line]) -> str | None:
    for number, text in head:
        if stated := re.match(r"ALPHABET\s*=\s*(\S+)", text):
            return _standard(number, stated[1].upper())
        if stated := re.match(r"ALPHABET\b.*?(DNA|RNA|PROTEIN)", text, re.IGNORECASE):
            return STANDARD_LETTERS[stated[1].lower()]
    return None


def _meme_background(head: Sequence[Line]) -> tuple[int, dict[str, float]] | None:
    """Return the line of the background, if there is one, and each letter's share."""
    _, *found = records(head, "Background letter frequencies")
    if not found:
        return None
    rows = takewhile(lambda line: re.match(r"[A-Z]\s", line[1]), found[0][1:])
    pairs = ((at, pair) for at, text in rows for pair in re.findall(r"(\S+)\s+(\S+)", text))
    return found[0][0][0], {letter: _number(at, share) for at, (letter, share) in pairs}


def _in_order(number: int, shares: dict[str, float], letters: str) -> Floats:
    if lacking := [letter for letter in letters if not shares.get(letter)]:
        raise LineError(number, f"the background that follows needs a share above 0 for {lacking[0]}")
    return np.array([shares[letter] for letter in letters])


def _standard(number: int, letters: str) -> str:
    if (standard := "".join(sorted(letters))) not in STANDARD_LETTERS.values():
        raise LineError(number, f"the letters {quoted(letters)} are not those of DNA, RNA or protein")
    return standard


def _as_counts(columns: Floats) -> Floats:
    are_shares = (abs(columns.sum(axis=1) - 1) < _SHARES_MAY_MISS).all()
    return ASSUMED_SITES * shares_of(columns) if are_shares else columns


def _shares(rows: Sequence[Line], letters: int) -> Floats:
    columns = _columns(rows, letters)
    for (number, _), total in zip(rows, columns.sum(axis=1).tolist(), strict=True):
        if abs(total - 1) > _SHARES_MAY_MISS:
            raise LineError(number, f"the shares of this row add up to {total:g}, not to 1")
    return shares_of(columns)


def _columns(rows: Sequence[Line], letters: int) -> Floats:
    """Return the numbers of lines that each hold one column of the motif."""
    cells = [_row(*line) for line in rows]
    for (number, _), row in zip(rows, cells, strict=True):
        if len(row) != letters:
            raise LineError(number, f"this row has {len(row)} numbers, but there are {letters} letters")
        if not any(row):
            raise LineError(number, "this row has only zeros")
    return np.array(cells)


def _row(number: int, text: str) -> list[float]:
    return [_number(number, word) for word in text.split()]


def _number(number: int, word: str) -> float:
    try:
        value = float(word)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise LineError(number, f"{quoted(word)} is not a number")
    if value < 0:
        raise LineError(number, f"{word} is negative: a matrix must hold counts or shares, not scores")
    return value
