"""The minimal MEME format: for each motif, a matrix made from its sites, gaps included."""

from collections.abc import Iterable, Iterator

import numpy as np

from automotif.formats.motif_names import shortened
from automotif.formats.wording import from_log10
from automotif.model.alphabet import STANDARD_LETTERS, Alphabet
from automotif.model.arrays import Floats, Ints
from automotif.model.errors import InputError
from automotif.model.patterns import Pattern
from automotif.model.problem import Problem
from automotif.model.sequences import Sequences
from automotif.results.listing import Listing
from automotif.results.motif import sites_of
from automotif.sites.columns import symbol_counts
from automotif.sites.locator import Sites
from automotif.sites.site_table import SiteTable

_LONGEST_NAME = 100
"""The tools of the MEME Suite cut a name there."""


def check_meme(problem: Problem, pattern: Pattern | None = None) -> None:
    query, kind = problem.query, problem.sequences.alphabet.kind
    if kind in ("text", "tokens"):
        raise InputError(f"--format meme needs DNA, RNA or protein, but the input is {kind}: see --alphabet")
    is_fixed = query.gaps.total == 0 or all(span.low == span.high for span in query.gaps.spans)
    is_fixed = is_fixed or query.rigid or query.blocks.high == 1
    if pattern is not None and (len(list(pattern.forms())) > 1 or not (is_fixed or None in pattern.spans)):
        raise InputError(
            f"--format meme needs sites of one length, which the pattern {pattern} does not have"
        )
    if not is_fixed:
        raise InputError("--format meme needs gaps of one length: give a fixed --gap, or --rigid")


def as_meme(listing: Listing) -> Iterator[str]:
    sequences, both_strands = listing.problem.sequences, listing.problem.query.both_strands
    codes, background = _codes(sequences.alphabet), _background(sequences, both_strands)
    yield meme_header(sequences, both_strands)
    for motif in listing.motifs():
        if motif.support:
            counts, nsites = _counts(sites_of(motif), sequences)
            # An unknown letter counts as the background, so that every row sums to 1.
            unknown = nsites - counts[:, codes].sum(axis=1, keepdims=True)
            matrix = (counts[:, codes] + unknown * background) / nsites
            yield meme_entry(str(motif), matrix, nsites, motif.log10_evalue)


def meme_header(sequences: Sequences, both_strands: bool) -> str:
    letters, background = meme_letters(sequences.alphabet), _background(sequences, both_strands)
    strands = f"strands: +{' -' * both_strands}\n\n" if sequences.alphabet.is_nucleic else ""
    shares = " ".join(f"{letter} {share:.6f}" for letter, share in zip(letters, background, strict=True))
    return f"MEME version 4\n\nALPHABET= {letters}\n\n{strands}Background letter frequencies\n{shares}\n"


def meme_entry(
    name: str, matrix: Floats, nsites: int, log10_evalue: float | None, other_name: str = ""
) -> str:
    """Return one motif's entry.

    The matrix has a row for each position, and a column for each of `meme_letters`.
    """
    names = [shortened(each, _LONGEST_NAME) for each in (name, "_".join(other_name.split())) if each]
    width, letters = matrix.shape
    evalue = "0" if log10_evalue is None else from_log10(log10_evalue)
    return (
        f"\nMOTIF {' '.join(names)}\n"
        f"letter-probability matrix: alength= {letters} w= {width} nsites= {nsites} E= {evalue}\n"
    ) + "".join(" ".join(f"{share:.6f}" for share in row) + "\n" for row in matrix.tolist())


def meme_letters(alphabet: Alphabet) -> str:
    """Return the letters of MEME's alphabet, whose protein has no U and no O."""
    return STANDARD_LETTERS[alphabet.kind]


def _codes(alphabet: Alphabet) -> list[int]:
    return [alphabet.codes[letter] for letter in meme_letters(alphabet)]


def _background(sequences: Sequences, both_strands: bool) -> Floats:
    # One more of each letter, since readers divide by the background.
    counts = (
        np.array([np.count_nonzero(sequences.codes == code) for code in _codes(sequences.alphabet)]) + 1.0
    )
    if both_strands:
        counts = counts + counts[::-1]
    shares: Floats = counts / counts.sum()
    return shares


def _counts(parts: Iterable[SiteTable], sequences: Sequences) -> tuple[Ints, int]:
    """Return the position frequency matrix of the sites, and their number."""
    counts, nsites = np.zeros((1, 1), np.int64), 0
    for sites in parts:
        width = int(sites.right[0] - sites.left[0])
        for some in sites.in_parts(width):
            counts = counts + symbol_counts(sequences, Sites.of(some), 0, int(some.sizes[0, 0]), width)
        nsites += len(sites)
    return counts, nsites
