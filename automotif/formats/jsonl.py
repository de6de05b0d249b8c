"""JSON Lines: one object a motif, with only the fields that apply."""

import json
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from automotif.formats.motif_names import TEXTS_KEPT, MotifNames, motif_lines
from automotif.formats.row_writer import Field, format_rows, text_field
from automotif.model.arrays import Floats
from automotif.model.motif_table import NO_BLOCK, MotifTable
from automotif.results.listing import Listing
from automotif.results.motif import Motif, evalue_of
from automotif.sites.site_table import SiteTable

_FIELDS = (
    "blocks",
    "support",
    "gaps",
    "control_support",
    "expected",
    "evalue",
    "log10_evalue",
    "upper_bound",
    "proved_longest",
)
_OPENING, _BETWEEN, _CLOSING = ', "occurrences": [', ", ", "]}\n"


def as_jsonl(listing: Listing, *, positions: bool, threads: int = 1) -> Iterator[str]:
    names = listing.problem.sequences.names
    sequence_name = lru_cache(TEXTS_KEPT)(lambda index: json.dumps(names[index]))
    if listing.scanner is not None or listing.upper_bound is not None:
        return _one_motif(listing, sequence_name, positions, threads)
    motif_fields = _motif_fields(listing)

    def without_sites(table: MotifTable) -> str:
        return format_rows(len(table), [*motif_fields(table), Field("}\n")])

    def with_sites(table: MotifTable, sites: SiteTable) -> str:
        heads = motif_lines(table, [*motif_fields(table), Field(_OPENING)])
        is_first, is_last = np.diff(sites.motif, prepend=-1) > 0, np.diff(sites.motif, append=len(table)) > 0
        head, tail = (
            Field("", np.where(is_first, sites.motif, -1), heads),
            Field("", is_last, [_BETWEEN, _CLOSING]),
        )
        return format_rows(len(sites), [head, *site_fields(sites, sequence_name), tail])

    return listing.map_sites(with_sites, threads) if positions else listing.map_tables(without_sites, threads)


def record_of(motif: Motif) -> dict[str, Any]:
    return {"motif": str(motif)} | {
        name: value for name in _FIELDS if (value := getattr(motif, name)) is not None
    }


def _one_motif(
    listing: Listing, sequence_name: Callable[[int], str], positions: bool, threads: int
) -> Iterator[str]:
    """Yield the object of a scan or a best effort.

    It has fields that no table has, and its sites come in parts.
    """

    def objects(_: MotifTable, sites: SiteTable) -> str:
        return format_rows(len(sites), [Field(_BETWEEN), *site_fields(sites, sequence_name)])

    for motif in listing.motifs():
        record = json.dumps(record_of(motif))
        if positions:
            parts = listing.map_sites(objects, threads)
            yield record.removesuffix("}") + _OPENING + next(parts, "").removeprefix(_BETWEEN)
            yield from parts
        yield _CLOSING if positions else record + "\n"


def _motif_fields(listing: Listing) -> Callable[[MotifTable], list[Field]]:
    """Return a function that gives the fields of `record_of` for a whole table, without the closing brace."""
    names = MotifNames(listing, lambda text: json.dumps(text)[1:-1])
    block_text = lru_cache(TEXTS_KEPT)(json.dumps)

    def fields_of(table: MotifTable) -> list[Field]:
        fields = [
            Field('{"motif": "'),
            *names.fields(table),
            text_field(
                '", "blocks": [', table.blocks, lambda block: block_text(table.vocabulary[block]), _BETWEEN
            ),
            Field('], "support": ', table.support),
        ]
        if table.gaps is not None:
            gaps = np.where(table.blocks == NO_BLOCK, -1, table.gaps)[:, 1:]
            fields += [Field(', "gaps": [', gaps, between=_BETWEEN), Field("]")]
        if listing.problem.control is not None:
            fields.append(Field(', "control_support": ', table.control_support))
        if table.expected is not None and table.log10_evalue is not None:
            fields.append(_floats("expected", table.expected, float))
            fields.append(_floats("evalue", table.log10_evalue, evalue_of))
            fields.append(_floats("log10_evalue", table.log10_evalue, float))
        return fields

    return fields_of


def _floats(name: str, values: Floats, convert: Callable[[float], float]) -> Field:
    texts = json.dumps(list(map(convert, values.tolist())))[1:-1].split(_BETWEEN)
    return Field(f', "{name}": ', np.arange(len(values)), texts)


def site_fields(sites: SiteTable, sequence_name: Callable[[int], str]) -> list[Field]:
    return [
        Field('{"sequence": ', sites.sequence),
        text_field(', "name": ', sites.sequence, sequence_name),
        Field(', "starts": [', sites.starts, between=_BETWEEN),
        Field('], "strand": "', sites.is_reverse, "+-"),
        Field('", "mismatches": ', sites.mismatches),
        Field("}"),
    ]
