"""The minimal MEME format: for each motif, a matrix made from its shown occurrences, gaps included."""

from collections.abc import Iterator

import numpy as np

from automotif.analysis.listing import Listing
from automotif.analysis.profile import column_counts
from automotif.model.alphabet import PROTEIN_LETTERS
from automotif.model.errors import InputError
from automotif.model.problem import Problem
from automotif.output.wording import from_log10


def check_meme(problem: Problem) -> None:
    query, kind = problem.query, problem.sequences.alphabet.kind
    if kind in ("text", "tokens"):
        raise InputError(f"--format meme needs DNA, RNA or protein, but the input is {kind}: see --alphabet")
    is_fixed = query.gaps.total == 0 or all(span.low == span.high for span in query.gaps.spans)
    if not (is_fixed or query.rigid or query.blocks.high == 1):
        raise InputError("--format meme needs gaps of one length: give a fixed --gap, or --rigid")


def as_meme(listing: Listing) -> Iterator[str]:
    sequences, query = listing.problem.sequences, listing.problem.query
    alphabet = sequences.alphabet
    letters = PROTEIN_LETTERS if alphabet.kind == "protein" else "".join(map(str, alphabet.symbols))
    columns = [alphabet.codes[letter] for letter in letters]
    # One more of each letter, since readers divide by the background.
    background = np.array([np.count_nonzero(sequences.codes == code) for code in columns]) + 1.0
    if query.both_strands:
        background += background[::-1].copy()
    background /= background.sum()

    yield f"MEME version 4\n\nALPHABET= {letters}\n\n"
    if alphabet.is_nucleic:
        yield f"strands: +{' -' if query.both_strands else ''}\n\n"
    shares = " ".join(f"{letter} {share:.6f}" for letter, share in zip(letters, background, strict=True))
    yield f"Background letter frequencies\n{shares}\n"
    for motif in listing.motifs():
        if not motif.support:
            continue
        sites = listing.locator.locate(motif.blocks, motif.gaps)
        first, sizes = sites.starts[0], [len(block) for block in motif.blocks]
        width = int((first + sizes).max() - first.min())
        counts = column_counts(sequences, motif.blocks, sites, 0, width)[:, columns]
        unknown = motif.support - counts.sum(axis=1, keepdims=True)
        matrix = (counts + unknown * background) / motif.support
        evalue = "0" if motif.log10_evalue is None else from_log10(motif.log10_evalue)
        yield f"\nMOTIF {motif}\n"
        yield f"letter-probability matrix: alength= {len(letters)} w= {width} nsites= {motif.support} E= {evalue}\n"
        yield "".join(" ".join(f"{share:.6f}" for share in row) + "\n" for row in matrix.tolist())
