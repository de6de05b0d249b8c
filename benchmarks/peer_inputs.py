"""Reads matrices and sequences for the peers of `scan --motifs`, without the cost of importing a library."""

import math
import re
from collections.abc import Iterator
from pathlib import Path


def log_odds(meme: str, pvalue: float) -> Iterator[list[list[float]]]:
    """Yield the scores of each matrix by column, with automotif's 0.1 sites of a uniform background.

    A matrix that is too short for the p-value is left out. The peers would count its best word instead.
    """
    for sites, rows in re.findall(r"nsites= *(\d+).*\n((?: *[0-9].*\n)+)", Path(meme).read_text()):
        counts = [[float(share) * int(sites) + 0.025 for share in row.split()] for row in rows.splitlines()]
        if 4.0 ** -len(counts) <= pvalue:
            yield [[math.log2(4 * count / sum(column)) for count in column] for column in counts]


def records(fasta: str) -> Iterator[str]:
    """Yield the sequences of a FASTA file that has each on one line."""
    with Path(fasta).open() as lines:
        yield from (line.rstrip() for line in lines if not line.startswith(">"))
