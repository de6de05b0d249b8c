"""MEME's minimal format, which the text output of MEME, STREME and DREME includes."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

import numpy as np

from automotif.model.alphabet import DNA_LETTERS, PROTEIN_LETTERS, STANDARD_LETTERS
from automotif.model.arrays import Floats
from automotif.model.matrix import ASSUMED_SITES, Matrix
from automotif.reading.formats.text_file import Line
from automotif.reading.messages import quoted
from automotif.reading.motifs.lines import (
    LineError,
    number_in,
    records,
    refuse_any,
    shares_in,
    standard_letters,
)

_VERSION, _MATRIX = "MEME version", "letter-probability matrix"
_ROW = re.compile(r"[-+]?[0-9.]|\S+\s+[0-9.]+\s+[0-9.]")
"""A row is still known as one if its first number is damaged."""


def is_meme(lines: Sequence[Line]) -> bool:
    return any(text.startswith((_VERSION, _MATRIX)) for _, text in lines)


def read_meme(lines: Sequence[Line]) -> Iterator[Matrix]:
    """Several files may be joined, each with its own head."""
    for file in records(lines, _VERSION):
        head, *motifs = records(file, r"MOTIF\b")
        refuse_any(head, _MATRIX, "this matrix has no MOTIF line above it")
        stated = _letters(head)
        both_strands = not any(re.fullmatch(r"(?i)strands:\s*\+", text) for _, text in head)
        for motif in motifs:
            # MEME's own output goes on with "width = 12" and more.
            name = " ".join(re.split(r"\s\w+\s*=", motif[0][1])[0].split()[1:3])
            rows, sites = _rows_and_sites(motif, name)
            letters = stated or (PROTEIN_LETTERS if len(rows[0][1].split()) > 10 else DNA_LETTERS)
            counts = sites * shares_in(rows, len(letters))
            yield Matrix(name, letters, [counts], (), _background(head, letters), both_strands)


def _rows_and_sites(motif: Sequence[Line], name: str) -> tuple[list[Line], float]:
    _, *found = records(motif, _MATRIX)
    if len(found) != 1:
        raise LineError(motif[0][0], f"the motif {quoted(name)} needs one {_MATRIX}, but has {len(found)}")
    (number, text), *rest = found[0]
    stated = {key: number_in(number, value) for key, value in re.findall(r"\b(w|nsites)\s*=\s*(\S+)", text)}
    rows = list(takewhile(lambda line: _ROW.match(line[1]), rest))
    if not rows:
        raise LineError(number, "this matrix has no rows")
    if len(rows) != stated.get("w", len(rows)):
        raise LineError(number, f"this matrix says w= {stated['w']:g}, but its rows number {len(rows)}")
    return rows, stated.get("nsites") or ASSUMED_SITES


def _letters(head: Sequence[Line]) -> str | None:
    for number, text in head:
        if stated := re.match(r"ALPHABET\s*=\s*(\S+)", text):
            return standard_letters(number, stated[1].upper())
        if stated := re.match(r"ALPHABET\b.*?((?i:DNA|RNA|PROTEIN))", text):
            return STANDARD_LETTERS[stated[1].lower()]
    return None


def _background(head: Sequence[Line], letters: str) -> Floats | None:
    _, *found = records(head, "Background letter frequencies")
    if not found:
        return None
    (number, _), *rest = found[0]
    shares = {
        letter.replace("U", "T"): number_in(at, share)
        for at, text in takewhile(lambda line: re.match(r"[A-Z]\s", line[1]), rest)
        for letter, share in re.findall(r"(\S+)\s+(\S+)", text)
    }
    background = np.array([shares.get(letter, 0) for letter in letters.replace("U", "T")])
    if not background.all():
        raise LineError(number, f"this background needs a share above 0 for {letters[background.argmin()]}")
    return background
