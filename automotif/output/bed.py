"""BED12: a line for each shown occurrence, with a BED block for each block of the motif."""

from collections.abc import Iterator

from automotif.analysis.listing import Listing
from automotif.analysis.motif import Occurrence
from automotif.model.printable import printable

_FULL_SCORE = 1000


def as_bed(listing: Listing) -> Iterator[str]:
    has_strands = listing.problem.sequences.alphabet.is_nucleic
    for motif in listing.motifs():
        name, sizes = str(motif), [len(block) for block in motif.blocks]
        for found in motif.occurrences:
            yield _line(name, sizes, found, found.strand if has_strands else ".")


def _line(name: str, sizes: list[int], found: Occurrence, strand: str) -> str:
    # BED lists blocks from left to right, also on the reverse strand.
    blocks = sorted(zip(found.starts, sizes, strict=True))
    start, end = blocks[0][0], sum(blocks[-1])
    score = _FULL_SCORE * (sum(sizes) - found.mismatches) // sum(sizes)
    block_sizes = ",".join(str(size) for _, size in blocks)
    block_starts = ",".join(str(at - start) for at, _ in blocks)
    return (
        f"{printable(found.name)}\t{start}\t{end}\t{name}\t{score}\t{strand}\t"
        f"{start}\t{end}\t0\t{len(blocks)}\t{block_sizes}\t{block_starts}\n"
    )
