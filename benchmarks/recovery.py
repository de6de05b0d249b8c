"""Whether a matrix recovers a known consensus.

A consensus has letters, IUPAC codes for DNA, choices as in `[ST]`, `.` for any letter, and spacers as in
`.{16,18}`. A column of a matrix is right if it holds a quarter of the possible information and the consensus
allows its commonest letters. At some shift, strand and spacer, the right columns must carry 70% of the bits
of the consensus, or 20 bits, and half of each part's if there are two parts. A matrix may be 16 columns wider
than the consensus, and in protein 50 columns wide.

The strict rule is for short answers. It needs 85% of a consensus of up to 16 bits, and sites in a thirtieth
of the sequences. Where the true sites are known, it asks instead that half of the matrix's best windows, and
at least four, overlap them by two letters.
"""

import re
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
from Bio.Data.IUPACData import ambiguous_dna_values
from numpy.lib.stride_tricks import sliding_window_view

from automotif.discovery.matrix import information_content, reverse_complement
from automotif.model.alphabet import DNA_LETTERS, PROTEIN_LETTERS


class Entry(NamedTuple):
    matrix: np.ndarray
    sites: int
    is_significant: bool


def entries_of(meme: str) -> list[Entry]:
    """Return the motifs of a file in MEME format. One with no E-value or p-value is not significant."""
    entries = []
    for text in meme.split("letter-probability matrix")[1:]:
        head, *lines = text.splitlines()
        fields = dict(re.findall(r"(\w+)= *(\S+)", head))
        matrix = np.array([line.split() for line in lines[: int(fields["w"])]], float)
        entries.append(
            Entry(matrix, int(fields["nsites"]), float(fields.get("E", fields.get("P", 1))) < 0.05)
        )
    return entries


def first_recovering(meme: str, known: list[str], kind: str) -> int | None:
    """Return the rank, from 1, of the first matrix that recovers a known consensus."""
    for rank, entry in enumerate(entries_of(meme), 1):
        if any(recovers(entry.matrix, consensus, kind) for consensus in known):
            return rank
    return None


def recovers(matrix: np.ndarray, consensus: str, kind: str, *, is_strict: bool = False) -> bool:
    commonest = (matrix == matrix.max(axis=1, keepdims=True)) & (information_content(matrix) >= 0.25)[:, None]
    sides = [commonest, reverse_complement(commonest)] if kind == "dna" else [commonest]
    return any(_recovers(side, *form, is_strict) for side, form in product(sides, _forms(consensus, kind)))


def lies_on(entry: Entry, proteins: list[str], true_sites: list[list[int]]) -> bool:
    """Return whether a matrix of protein finds the true sites, each as its sequence, start and end."""
    coded = [np.array([PROTEIN_LETTERS.find(letter) for letter in protein]) for protein in proteins]
    counts = np.bincount(np.concatenate(coded) + 1, minlength=21)[1:]
    weights = np.log((entry.matrix + 1e-4) * counts.sum() / (counts + 1))
    weights, width = np.pad(weights, ((0, 0), (0, 1)), constant_values=-9), len(weights)
    windows = []
    for number, codes in enumerate(coded):
        scores = weights[np.arange(width), sliding_window_view(codes, width)].sum(axis=1)
        windows.append((scores.max(), number, int(scores.argmax())))
    best = sorted(windows, reverse=True)[: entry.sites]
    hits = sum(
        any(
            number == owner and min(at + width, end) - max(at, start) >= 2 for owner, start, end in true_sites
        )
        for _, number, at in best
    )
    return hits >= max(4, len(best) / 2)


def _forms(consensus: str, kind: str) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield, for each choice of spacers, the letters that each column allows and the part that it is in."""
    letters, codes = (DNA_LETTERS, ambiguous_dna_values) if kind == "dna" else (PROTEIN_LETTERS, {})
    choices, part = [], 0
    for low, high, element in re.findall(r"\.\{(\d+),?(\d*)\}|(\[\w+\]|.)", consensus):
        if element:
            allowed = letters if element == "." else codes.get(element, element)
            choices.append([[(allowed, part)]])
        else:
            choices.append([[(letters, part)] * size for size in range(int(low), int(high or low) + 1)])
            part += 1
    for pieces in product(*choices):
        allowed, parts = zip(*(column for piece in pieces for column in piece), strict=True)
        yield np.array([[letter in each for letter in letters] for each in allowed]), np.array(parts)


def _recovers(commonest: np.ndarray, allowed: np.ndarray, parts: np.ndarray, is_strict: bool) -> bool:
    width, letters = allowed.shape
    if len(commonest) > (width + 16 if letters == 4 else 50):
        return False
    bits = np.log2(letters / allowed.sum(axis=1))
    wanted, padded = np.bincount(parts, bits) - 1e-9, np.pad(commonest, ((width, width), (0, 0)))
    share = 0.85 if is_strict and bits.sum() <= 16 else 0.7
    for shift in range(len(padded) - width):
        window = padded[shift : shift + width]
        got = np.bincount(parts, bits * (window.any(axis=1) & ~(window & ~allowed).any(axis=1)))
        if got.sum() >= min(share * wanted.sum(), 20) and (len(got) != 2 or (2 * got >= wanted).all()):
            return True
    return False
