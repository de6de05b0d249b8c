"""BED12: a line for each site, with a BED block for each block of the motif.

Where the sequences were cut from a genome, the lines are on that genome.
"""

import warnings
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from automotif.formats.motif_names import TEXTS_KEPT, MotifNames, shortened
from automotif.formats.row_writer import Field, format_rows, text_field
from automotif.model.arrays import Ints
from automotif.model.errors import AutomotifWarning
from automotif.model.printable import printable
from automotif.model.regions import Regions
from automotif.model.sequences import Sequences
from automotif.results.listing import Listing
from automotif.results.motif import Occurrence
from automotif.sites.site_table import SiteTable

FULL_SCORE = 1000
_LONGEST_NAME = 255
_HEADER_STARTS = ("#", "track", "browser")


def as_bed(listing: Listing, *, threads: int = 1) -> Iterator[str]:
    sequences, names = listing.problem.sequences, MotifNames(listing)
    point_out_bed_trouble(sequences)
    yield from listing.map_sites(
        lambda table, sites: format_sites(names.of(table), sites, sequences), threads
    )


def bed_lines(
    name: str, sizes: Sequence[int], occurrences: Sequence[Occurrence], sequences: Sequences
) -> str:
    """Return the BED lines of occurrences that belong to no listing, such as those of `discover`."""
    rows = [(found.sequence, found.strand == "-", found.mismatches, *found.starts) for found in occurrences]
    table = np.array(rows, np.int64).reshape(-1, 3 + len(sizes))
    sites = SiteTable.of(table[:, 0], table[:, 1], table[:, 2], table[:, 3:], sizes)
    return format_sites([name], sites, sequences)


def point_out_bed_trouble(sequences: Sequences) -> None:
    """Warn of whatever will keep other programs from matching the lines with the input."""
    messages, chroms = [], _chroms(sequences)
    # Changing such a name would part it from its sequence.
    if name := next((name for name in chroms if name.lower().startswith(_HEADER_STARTS)), None):
        messages.append(f"BED readers skip the lines of sequence {printable(name)} as headers: rename it")
    if name := next((name for name in map(printable, chroms) if len(name) > _LONGEST_NAME), None):
        messages.append(
            f"BED allows {_LONGEST_NAME} characters in a sequence's name, so longer ones "
            f"such as {name[:20]}... are cut and end in a digest"
        )
    if sequences.gaps_removed:
        messages.append("the input is aligned, and BED positions leave out its gaps")
    for message in messages:
        warnings.warn(message, AutomotifWarning, stacklevel=2)


def format_sites(
    names: Sequence[str], sites: SiteTable, sequences: Sequences, scores: Ints | None = None
) -> str:
    """Return a line for each site. `sites.motif` indexes `names`.

    `scores` go from 0 to 1000, and are by default the share of a site's symbols that match.
    """
    if max(map(len, names)) > _LONGEST_NAME:
        names = [shortened(name, _LONGEST_NAME) for name in names]
    if scores is None:
        symbols = sites.right - sites.left - sites.total_gap
        scores = FULL_SCORE * (symbols - sites.mismatches) // symbols
    if sequences.regions is not None:
        sites = _on_genome(sites, sequences.regions)
    starts, sizes, chroms = sites.starts, sites.sizes, _chroms(sequences)
    has_strands = sequences.alphabet.is_nucleic or sites.is_reverse.any()
    counts = np.count_nonzero(sizes > 0, axis=1)
    if starts.shape[1] > 1 and sites.is_reverse.any():
        # BED lists blocks from left to right on either strand.
        column = np.arange(starts.shape[1])
        order = np.where(sites.is_reverse[:, None], counts[:, None] - 1 - column, column)
        starts, sizes = np.take_along_axis(starts, order, 1), np.take_along_axis(sizes, order, 1)
    extent = [Field("\t", sites.left), Field("\t", sites.right)]
    fields = [
        text_field("", sites.sequence, lambda index: _chrom(chroms[index])),
        *extent,
        Field("\t", sites.motif, names),
        Field("\t", scores),
        Field("\t", sites.is_reverse, "+-") if has_strands else Field("\t."),
        *extent,
        Field("\t0\t", counts),
        Field("\t", sizes, between=","),
        Field("\t", starts - sites.left[:, None], between=","),
        Field("\n"),
    ]
    return format_rows(len(sites), fields)


def _chroms(sequences: Sequences) -> tuple[str, ...]:
    return sequences.names if sequences.regions is None else sequences.regions.chromosomes


@lru_cache(TEXTS_KEPT)
def _chrom(name: str) -> str:
    return shortened(printable(name), _LONGEST_NAME)


def _on_genome(sites: SiteTable, regions: Regions) -> SiteTable:
    """Return the sites with chromosomes for sequences. Those in a reverse region are mirrored."""
    own, moved = regions.only(sites.sequence), SiteTable(sites.rows.copy())
    moved.sequence[:] = own.chromosome
    moved.is_reverse[:] ^= own.is_reverse
    moved.left[:] = np.where(own.is_reverse, own.stop - sites.right, own.start + sites.left)
    moved.right[:] = moved.left + sites.right - sites.left
    mirrored = own.stop[:, None] - sites.starts - sites.sizes
    starts = np.where(own.is_reverse[:, None], mirrored, own.start[:, None] + sites.starts)
    moved.starts[:] = np.where(sites.sizes > 0, starts, -1)
    return moved
