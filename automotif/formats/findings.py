"""The findings of `discover` in every format."""

import json
from collections.abc import Iterator
from typing import Any

from automotif.discovery.finding import Finding, Findings
from automotif.formats.bed import bed_lines, point_out_bed_trouble
from automotif.formats.meme import meme_entry, meme_header
from automotif.formats.screen import BOLD, Screen
from automotif.formats.tsv import escaped_name
from automotif.formats.wording import from_log10
from automotif.model.printable import printable

_DECIMALS = 6
"""JSON Lines has the entries of a matrix to this many decimals."""


def findings_as(form: str, findings: Findings[Finding], screen: Screen) -> Iterator[str]:
    """Return the pieces of the output in this format."""
    writers = {"tsv": _as_tsv, "jsonl": _as_jsonl, "bed": _as_bed, "meme": _as_meme}
    return writers[form](findings) if form in writers else _as_text(findings, screen)


def _as_text(findings: Findings[Finding], screen: Screen) -> Iterator[str]:
    if not findings:
        return
    header = ["pattern", "sites", "sequences", "E-value"]
    rows = [
        [found.pattern, f"{len(found.sites):,}", f"{found.support:,}", from_log10(found.log10_evalue)]
        for found in findings
    ]
    first, *widths = (max(map(len, column)) for column in zip(header, *rows, strict=True))
    # One very long pattern should not make every row wrap.
    first = min(first, screen.width - sum(width + 2 for width in widths))

    def line(row: list[str]) -> str:
        return "  ".join([row[0].ljust(first), *map(str.rjust, row[1:], widths)])

    yield screen.paint(line(header), BOLD) + "\n"
    for found, row in zip(findings, rows, strict=True):
        remarks = [] if found.significant else ["not significant"]
        if found.alphabet.kind == "dna" and not found.both_strands:
            remarks.append("one strand")
        remarks += [found.location] * bool(found.location)
        if found.resembles is not None:
            best = [f"{screen.show(each.name)} ({each.evalue:.1e})" for each in found.resembles[:1]]
            remarks.append(f"resembles {''.join(best) or 'no known motif'}")
        yield "  ".join([line(row), ", ".join(remarks)]).rstrip() + "\n"


def _as_tsv(findings: Findings[Finding]) -> Iterator[str]:
    yield "pattern\tsites\tsequences\tevalue\tsignificant\tstrands"
    yield "\tresembles\n" if any(found.resembles is not None for found in findings) else "\n"
    for found in findings:
        measures = (len(found.sites), found.support, from_log10(found.log10_evalue))
        remarks = ("yes" if found.significant else "no", "both" if found.both_strands else "one")
        known = "; ".join(f"{each.name} ({each.evalue:.1e})" for each in found.resembles or ())
        names = [] if found.resembles is None else [escaped_name(known)]
        yield "\t".join(map(str, (found.pattern, *measures, *remarks, *names))) + "\n"


def _as_jsonl(findings: Findings[Finding]) -> Iterator[str]:
    for found in findings:
        yield json.dumps(_record(found)) + "\n"


def _record(found: Finding) -> dict[str, Any]:
    names = ("pattern", "evalue", "log10_evalue", "significant", "support", "both_strands", "palindromic")
    record = {name: getattr(found, name) for name in names}
    if found.resembles is not None:
        record["resembles"] = [{"name": each.name, "evalue": each.evalue} for each in found.resembles]
    return record | {
        "location": found.location,
        "letters": found.letters,
        "matrix": found.matrix.round(_DECIMALS).tolist(),
        "block_columns": [[columns.start, columns.stop] for columns in found.block_columns],
        "spacers": found.spacers,
        "sites": [vars(site) for site in found.sites],
    }


def _as_bed(findings: Findings[Finding]) -> Iterator[str]:
    point_out_bed_trouble(findings.sequences)
    for found in findings:
        yield bed_lines(found.pattern, list(map(len, found.block_columns)), found.sites, findings.sequences)


def _as_meme(findings: Findings[Finding]) -> Iterator[str]:
    yield meme_header(findings.sequences, any(found.both_strands for found in findings))
    for found in findings:
        best = printable(found.resembles[0].name) if found.resembles else ""
        yield meme_entry(found.pattern, found.matrix, len(found.sites), found.log10_evalue, best)
