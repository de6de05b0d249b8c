"""The page of `discover`: for each finding its logos, its spacers and where its sites lie."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from automotif.discovery.finding import Finding, Findings
from automotif.formats.wording import counted, from_log10
from automotif.model.sequences import Sequences
from automotif.report.frame import framed
from automotif.report.packing import Data
from automotif.report.resemblances import aligned_logos
from automotif.report.sequence_map import WIDEST_NAME
from automotif.report.shortening import shortened
from automotif.report.spread import spread_of
from automotif.report.summary import input_facts

_MOST_FINDINGS = 50
_MOST_SITES = 100
_FLANK = 8


class _Row(NamedTuple):
    name: str
    start: int
    strand: str
    score: str
    pieces: list[tuple[str, str]]
    """These are a flank, blocks and spacers in turn, and a flank, each as its style and its letters."""


def render_findings(findings: Findings[Finding], *, command: str, inputs: Sequence[str]) -> str:
    """Return the text of the page. The same findings, command and inputs always give the same text."""
    shown, sequences = findings[:_MOST_FINDINGS], findings.sequences
    significant = sum(finding.significant for finding in findings)
    count = counted(significant, "finding") if significant else "nothing significant"
    facts = list(input_facts(sequences, findings.control, inputs))
    if findings.set_aside:
        facts.append(("Set aside as repeats", counted(findings.set_aside, "symbol")))
    facts += [("Set aside", remark.removeprefix("Set aside ")) for remark in findings.remarks]
    return framed(
        "findings.html",
        ("elements.js", "spread.js", "findings.js"),
        command=command,
        facts=facts,
        data={"spreads": [list(_spreads(finding, sequences)) for finding in shown]},
        title=f"{count} in {counted(len(sequences), 'sequence')}",
        cards=[_card(finding, sequences) for finding in shown],
        left_out=[f"Only the first {len(shown)} findings are shown."] * (len(shown) < len(findings)),
    )


def _card(finding: Finding, sequences: Sequences) -> Data:
    """Return what the template shows of one finding."""
    holders = f"{finding.support:,} of {counted(len(sequences), 'sequence')}"
    summary = f"{counted(len(finding.sites), 'site')} in {holders}"
    if sequences.alphabet.is_nucleic:
        summary += ", on both strands" if finding.both_strands else ", on the given strand"
    return {
        "finding": finding,
        "summary": summary
        + ", palindromic" * finding.palindromic
        + f", {finding.location}" * bool(finding.location),
        "evalue": from_log10(finding.log10_evalue),
        "logo": finding.logo(),
        "reverse_logo": finding.logo(reverse=True) if sequences.alphabet.kind == "dna" else None,
        "aligned_logos": list(aligned_logos(finding)),
        "rows": list(_rows(finding, sequences)),
    }


def _spreads(finding: Finding, sequences: Sequences) -> Iterator[tuple[str, Data]]:
    """Yield the histograms of the start positions and of each spacer, with their titles."""
    if not finding.sites:
        return
    starts = np.array([site.start + 1 for site in finding.sites])
    longest = int(sequences.lengths[[site.sequence for site in finding.sites]].max())
    yield "Start position", spread_of(starts, 1, longest)
    for number, sites in enumerate(finding.spacers, 1):
        lengths = np.repeat(list(sites), list(sites.values()))
        title = "Spacer length" if len(finding.spacers) == 1 else f"Length of spacer {number}"
        yield title, spread_of(lengths, min(sites), max(sites))


def _rows(finding: Finding, sequences: Sequences) -> Iterator[_Row]:
    """Yield the strongest sites, each as its own strand reads it."""
    for site in sorted(finding.sites, key=lambda site: -site.score)[:_MOST_SITES]:
        blocks = zip(site.starts, finding.block_columns, strict=True)
        cuts = sorted(edge for start, columns in blocks for edge in (start, start + len(columns)))
        cuts = [max(0, cuts[0] - _FLANK), *cuts, cuts[-1] + _FLANK]
        texts = [str(sequences.segment(site.sequence, *pair)) for pair in pairwise(cuts)]
        if site.strand == "-":
            texts = [sequences.alphabet.reverse_complement(text) for text in texts[::-1]]
        pieces = [
            (f"b{number // 2 % 2}", text) if number % 2 else ("inside", text.lower())
            for number, text in enumerate(texts)
        ]
        pieces[0], pieces[-1] = ("before", pieces[0][1]), ("after", pieces[-1][1])
        yield _Row(
            shortened(site.name, WIDEST_NAME), site.start + 1, site.strand, f"{site.score:.1f}", pieces
        )
