"""The sites of `scan --motifs` in every format. Each names its motif, and a matrix's have their scores."""

import json
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from automotif.formats.bed import FULL_SCORE, format_sites, point_out_bed_trouble
from automotif.formats.jsonl import site_fields
from automotif.formats.motif_names import TEXTS_KEPT
from automotif.formats.row_writer import Field, format_rows
from automotif.formats.screen import BOLD, Screen
from automotif.formats.text import site_list
from automotif.formats.tsv import escaped_name, place_fields
from automotif.formats.wording import counted
from automotif.model.printable import printable
from automotif.model.scoring_matrix import UNITS_IN_A_BIT
from automotif.native.threads import map_in_order
from automotif.results.motif_scan import MotifScan, Part
from automotif.sites.matrix_scanner import ScoredSites
from automotif.sites.site_table import SiteTable

_BED_POINTS_FOR_A_DECADE = 100
"""As in JASPAR's tracks for genome browsers, a p-value of 1e-4 scores 400."""
_THOUSANDTHS = [f"{number:03}" for number in range(UNITS_IN_A_BIT)]
_MANTISSAS = [f"{number / 100:.2f}" for number in range(100, 1000)]
_LEAST_PVALUE = 1e-300


def sites_as(form: str, scan: MotifScan, screen: Screen) -> Iterator[str]:
    """Return the pieces of the output in this format."""
    writers = {"tsv": _as_tsv, "jsonl": _as_jsonl, "bed": _as_bed}
    return writers[form](scan) if form in writers else _as_text(scan, screen)


def _as_bed(scan: MotifScan) -> Iterator[str]:
    point_out_bed_trouble(scan.sequences)
    names = list(map(printable, scan.names))

    def lines(part: Part) -> str:
        scores = None
        if isinstance(part, ScoredSites):
            points = -_BED_POINTS_FOR_A_DECADE * np.log10(np.maximum(part.pvalues, _LEAST_PVALUE))
            scores = np.minimum(np.rint(points), FULL_SCORE).astype(np.int64)
        return format_sites(names, _table(part), scan.sequences, scores)

    return map_in_order(lines, scan.by_place(), scan.threads)


def _as_tsv(scan: MotifScan) -> Iterator[str]:
    yield "motif\tsupport\tsequence\tname\tstrand\tstarts\tmismatches\tscore\tpvalue\n"
    sequence_name = lru_cache(TEXTS_KEPT)(lambda index: escaped_name(scan.sequences.names[index]))
    for name, support, _, parts in scan.by_motif():
        for part in parts:
            scores = _score_fields(part, "\t", "\t") if isinstance(part, ScoredSites) else [Field("\t\t")]
            fields = [Field(f"{escaped_name(name)}\t{support}"), *place_fields(_table(part), sequence_name)]
            yield format_rows(len(part), [*fields, *scores, Field("\n")])


def _as_jsonl(scan: MotifScan) -> Iterator[str]:
    sequence_name = lru_cache(TEXTS_KEPT)(lambda index: json.dumps(scan.sequences.names[index]))
    for name, support, _, parts in scan.by_motif():
        yield json.dumps({"motif": name, "support": support}).removesuffix("}") + ', "occurrences": ['
        for number, part in enumerate(parts):
            *fields, closing = site_fields(_table(part), sequence_name)
            if isinstance(part, ScoredSites):
                fields += _score_fields(part, ', "score": ', ', "pvalue": ')
            objects = format_rows(len(part), [Field(", "), *fields, closing])
            yield objects if number else objects.removeprefix(", ")
        yield "]}\n"


def _as_text(scan: MotifScan, screen: Screen) -> Iterator[str]:
    is_first = True
    for number, (name, support, sites, parts) in enumerate(scan.by_motif()):
        # Of a whole database, most motifs may have no site.
        if sites:
            heading = f"{screen.paint(screen.show(name), BOLD)}  support {support}, {counted(sites, 'site')}"
            yield "\n" * (not is_first) + heading + "\n"
            is_first = False
            query = scan.scanners[number].query if number in scan.scanners else None
            yield from site_list(map(_with_remarks, parts), scan.sequences, query, screen)


def _with_remarks(part: Part) -> tuple[SiteTable, list[list[str]]]:
    if isinstance(part, SiteTable):
        return part, []
    scores = [f"{score / UNITS_IN_A_BIT:5.1f} bits" for score in part.scores.tolist()]
    return part.table, [scores, [f"p {pvalue:.1e}" for pvalue in part.pvalues.tolist()]]


def _table(part: Part) -> SiteTable:
    return part if isinstance(part, SiteTable) else part.table


def _score_fields(sites: ScoredSites, before_score: str, before_pvalue: str) -> list[Field]:
    """Return the score in full and the p-value to three digits, put together from whole numbers."""
    bits, thousandths = np.divmod(abs(sites.scores), UNITS_IN_A_BIT)
    pvalues = np.maximum(sites.pvalues, _LEAST_PVALUE)
    # From 9.995 on, a mantissa would round to 10.
    decades = -np.floor(np.log10(pvalues / 0.9995)).astype(np.int64)
    digits = np.clip(np.rint(100 * pvalues * 10.0**decades), 100, 999).astype(np.int64)
    return [
        Field(before_score, sites.scores < 0, ["", "-"]),
        Field("", bits),
        Field(".", thousandths, _THOUSANDTHS),
        Field(before_pvalue, digits - 100, _MANTISSAS),
        Field("e", decades, [f"{-decade:+03}" for decade in range(decades.max() + 1)]),
    ]
