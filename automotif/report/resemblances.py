"""The logos of a finding and of the known motifs that it resembles, lined up column by column."""

from collections.abc import Iterator
from typing import NamedTuple

from automotif.discovery.finding import Finding
from automotif.discovery.logo import COLUMN_WIDTH, Part, Stack, logo_svg
from automotif.discovery.matrix import information_content, reverse_complement
from automotif.discovery.resemblance import columns_of
from automotif.model.arrays import Floats
from automotif.report.shortening import shortened

_MOST_DRAWN = 3
_WIDEST_NAME = 100


class AlignedLogo(NamedTuple):
    caption: str
    svg: str


def aligned_logos(finding: Finding) -> Iterator[AlignedLogo]:
    """Yield the finding's logo and then those of the known motifs, or nothing if it resembles none."""
    if not (drawn := (finding.resembles or ())[:_MOST_DRAWN]):
        return
    left = min(0, *(each.offset for each in drawn))

    def logo(caption: str, columns: Floats, offset: int, colour: int) -> AlignedLogo:
        stacks = [Stack(finding.letters, column, float(information_content(column))) for column in columns]
        parts = [Part([], None, least_width=COLUMN_WIDTH * (offset - left)), Part(stacks, colour)]
        return AlignedLogo(caption, logo_svg(parts, finding.alphabet))

    yield logo("This finding", finding.matrix, 0, 0)
    for known in drawn:
        columns, name = columns_of(known.matrix), shortened(known.name, _WIDEST_NAME)
        if known.strand == "-":
            columns, name = reverse_complement(columns), f"{name}, reverse complement"
        yield logo(f"{name}: E-value {known.evalue:.1e}", columns, known.offset, 1)
