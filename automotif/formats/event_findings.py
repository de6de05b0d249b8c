"""The findings of `discover` for tokens and text, in every format but MEME."""

import json
from collections.abc import Iterator
from typing import Any

from automotif.discovery.events.finding import EventFinding, site_table, spelled
from automotif.discovery.finding import Findings
from automotif.formats.bed import bed_lines, point_out_bed_trouble
from automotif.formats.screen import BOLD, Screen
from automotif.formats.tsv import escaped_motif
from automotif.formats.wording import expected_text, from_log10
from automotif.model.alphabet import Alphabet


def event_findings_as(form: str, findings: Findings[EventFinding], screen: Screen) -> Iterator[str]:
    """Return the pieces of the output in this format."""
    writers = {"tsv": _as_tsv, "jsonl": _as_jsonl, "bed": _as_bed}
    return writers[form](findings) if form in writers else _as_text(findings, screen)


def with_names(finding: EventFinding, alphabet: Alphabet) -> str:
    """Return the pattern as people read it, with the names that numbered tokens have."""
    return spelled(tuple(map(alphabet.named, finding.blocks)), finding.gap_ranges)


def _as_text(findings: Findings[EventFinding], screen: Screen) -> Iterator[str]:
    """Yield a table. The pattern comes last, since the names of events can fill a line."""
    if not findings:
        return
    header = ["sites", "expected", "sequences", "E-value"]
    if findings.control is not None:
        header = ["sequences", "control", "explains", "covered", "E-value"]
    rows = [[*_measures(found), from_log10(found.log10_evalue)] for found in findings]
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    yield screen.paint("  ".join([*map(str.rjust, header, widths), "pattern"]), BOLD) + "\n"
    for found, row in zip(findings, rows, strict=True):
        pattern = screen.show(with_names(found, findings.sequences.alphabet))
        remarks = ["(absent)"] * found.absent + ["(not significant)"] * (not found.significant)
        # In text, a space at either end of a pattern would not show.
        yield "  ".join([*map(str.rjust, row, widths), _quoted(pattern), *remarks]) + "\n"


def _quoted(pattern: str) -> str:
    return pattern if pattern == pattern.strip() else f"'{pattern}'"


def _measures(found: EventFinding) -> list[str]:
    if found.expected is not None:
        return [f"{len(site_table(found)):,}", expected_text(found.expected), f"{found.support:,}"]
    return [
        f"{found.support:,}",
        f"{found.control_support:,}",
        f"{found.explained:,}",
        f"{found.covered:.1%}",
    ]


def _as_tsv(findings: Findings[EventFinding]) -> Iterator[str]:
    more = ["expected"] if findings.control is None else ["absent", "control_support", "explained", "covered"]
    yield "\t".join(["pattern", "sites", "sequences", "evalue", "significant", *more]) + "\n"
    for found in findings:
        cells = [
            escaped_motif(found.pattern),
            len(site_table(found)),
            found.support,
            from_log10(found.log10_evalue),
        ]
        cells.append("yes" if found.significant else "no")
        if found.expected is not None:
            cells.append(expected_text(found.expected))
        else:
            cells += [
                "yes" if found.absent else "no",
                found.control_support,
                found.explained,
                f"{found.covered:.4f}",
            ]
        yield "\t".join(map(str, cells)) + "\n"


def _as_jsonl(findings: Findings[EventFinding]) -> Iterator[str]:
    always = ("pattern", "blocks", "gap_ranges", "absent", "support", "evalue", "log10_evalue", "significant")
    where_known = ("expected", "control_support", "explained", "covered", "delays")
    for found in findings:
        record: dict[str, Any] = {name: getattr(found, name) for name in always}
        record |= {name: value for name in where_known if (value := getattr(found, name)) is not None}
        names, rows = findings.sequences.names, site_table(found).tolist()
        record["sites"] = [{"sequence": at, "name": names[at], "starts": starts} for at, *starts in rows]
        yield json.dumps(record) + "\n"


def _as_bed(findings: Findings[EventFinding]) -> Iterator[str]:
    point_out_bed_trouble(findings.sequences)
    for found in findings:
        if sites := found.sites:
            yield bed_lines(found.pattern, list(map(len, found.blocks)), sites, findings.sequences)
