"""BED12: a line for each shown occurrence, with a BED block for each block of the motif."""

from collections.abc import Iterator

from automotif.analysis.listing import Listing
from automotif.model.notation import printable

_FULL_SCORE = 1000


def as_bed(listing: Listing) -> Iterator[str]:
    has_strands = listing.problem.sequences.alphabet.is_nucleic
    for motif in listing.motifs():
        sizes = [len(block) for block in motif.blocks]
        for found in motif.occurrences:
            blocks = sorted(zip(found.starts, sizes, strict=True))
            start, end = blocks[0][0], sum(blocks[-1])
            score = _FULL_SCORE * (sum(sizes) - found.mismatches) // sum(sizes)
            fields = (
                *(printable(found.name), start, end, str(motif), score, found.strand if has_strands else "."),
                *(start, end, 0, len(blocks)),
                ",".join(str(size) for _, size in blocks),
                ",".join(str(at - start) for at, _ in blocks),
            )
            yield "\t".join(map(str, fields)) + "\n"
