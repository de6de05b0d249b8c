"""Tab-separated values: a row for each motif, or with positions a row for each site."""

from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np

from automotif.formats.motif_names import TEXTS_KEPT, MotifNames, motif_lines
from automotif.formats.row_writer import Field, format_rows, text_field
from automotif.formats.wording import expected_text, from_log10, measure_names
from automotif.model.arrays import Floats
from automotif.model.motif_table import MotifTable
from automotif.model.printable import printable
from automotif.native.arrays import uninitialized
from automotif.results.listing import Listing
from automotif.sites.site_table import SiteTable

_FORMULA_STARTS = ("=", "+", "-", "@", '"')
"""A spreadsheet runs a cell that starts so as a formula, or reads it as quoted."""
_MOTIF_GUARD = "\\"
"""This is an escape of the notation, so the motif still reads back."""
_NAME_GUARD = "'"


def as_tsv(listing: Listing, *, positions: bool, threads: int = 1) -> Iterator[str]:
    place = ["sequence", "name", "strand", "starts", "mismatches"] if positions else []
    yield "\t".join(["motif", *measure_names(listing.problem), *place]) + "\n"
    names, sequence_names = MotifNames(listing), listing.problem.sequences.names
    sequence_name = lru_cache(TEXTS_KEPT)(lambda index: escaped_name(sequence_names[index]))

    def motif_fields(table: MotifTable) -> list[Field]:
        fields = [
            *names.fields(table, escaped_motif),
            Field("\t", table.support),
        ]
        if listing.problem.control is not None:
            fields.append(Field("\t", table.control_support))
        if table.expected is not None and table.log10_evalue is not None:
            fields += [_rounded(table.expected, expected_text), _rounded(table.log10_evalue, from_log10)]
        return fields

    def motif_rows(table: MotifTable) -> str:
        return format_rows(len(table), [*motif_fields(table), Field("\n")])

    def site_rows(table: MotifTable, sites: SiteTable) -> str:
        fields = [
            Field("", sites.motif, motif_lines(table, motif_fields(table))),
            *place_fields(sites, sequence_name),
            Field("\n"),
        ]
        return format_rows(len(sites), fields)

    yield from listing.map_sites(site_rows, threads) if positions else listing.map_tables(motif_rows, threads)


def place_fields(sites: SiteTable, sequence_name: Callable[[int], str]) -> list[Field]:
    return [
        Field("\t", sites.sequence + 1),
        text_field("\t", sites.sequence, sequence_name),
        Field("\t", sites.is_reverse, "+-"),
        Field("\t", sites.starts + (sites.starts >= 0), between=";"),
        Field("\t", sites.mismatches),
    ]


def escaped_motif(motif: str) -> str:
    return _escape_formula(motif, _MOTIF_GUARD)


def escaped_name(name: str) -> str:
    return _escape_formula(printable(name), _NAME_GUARD)


def _rounded(values: Floats, text_of: Callable[[float], str]) -> Field:
    """Return a field of rounded values, formatting few of them.

    Rounding keeps the order, so where two sorted values give one text, all between them do.
    """
    order = np.argsort(values)
    rising, numbers = values[order], uninitialized(len(values), np.int64)
    texts: list[str] = []
    ranges = [(0, len(values) - 1)]
    while ranges:
        low, high = ranges.pop()
        if (text := text_of(float(rising[low]))) == text_of(float(rising[high])):
            numbers[order[low : high + 1]] = len(texts)
            texts.append(text)
        else:
            ranges += [(low, (low + high) // 2), ((low + high) // 2 + 1, high)]
    return Field("\t", numbers, texts)


def _escape_formula(cell: str, guard: str) -> str:
    return guard + cell if cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell
