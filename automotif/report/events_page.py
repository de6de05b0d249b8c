"""The page of `discover` for tokens and text: each finding as its chain of events, with gaps and delays."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from automotif.discovery.events.finding import EventFinding, site_table
from automotif.discovery.finding import Findings
from automotif.formats.event_findings import with_names
from automotif.formats.wording import counted, expected_text, from_log10
from automotif.model.printable import printable
from automotif.model.sequences import Sequences
from automotif.report.frame import framed
from automotif.report.packing import Data
from automotif.report.sequence_map import WIDEST_NAME
from automotif.report.shortening import shortened
from automotif.report.summary import input_facts

_MOST_FINDINGS, _MOST_SITES = 100, 20
_WIDEST_EVENT, _WIDEST_PATTERN = 60, 300
_UNITS = (("d", 86_400, 2), ("h", 3600, 2), ("min", 60, 2), ("s", 1, 0))
"""A time is given in the first unit of which it has at least so many."""


class _Link(NamedTuple):
    """One event of a chain, and what lies before it."""

    event: str
    gap: str
    """This is empty where the event follows at once."""
    delay: str
    spread: str


def render_event_findings(findings: Findings[EventFinding], *, command: str, inputs: Sequence[str]) -> str:
    """Return the text of the page. The same findings, command and inputs always give the same text."""
    shown, significant = findings[:_MOST_FINDINGS], sum(finding.significant for finding in findings)
    count = counted(significant, "finding") if significant else "nothing significant"
    return framed(
        "events.html",
        (),
        command=command,
        facts=list(input_facts(findings.sequences, findings.control, inputs)),
        data={},
        title=f"{count} in {counted(len(findings.sequences), 'sequence')}",
        cards=[_card(finding, findings) for finding in shown],
        has_delays=any(finding.delays for finding in shown),
        left_out=[f"Only the first {len(shown)} findings are shown."] * (len(shown) < len(findings)),
    )


def _card(finding: EventFinding, findings: Findings[EventFinding]) -> Data:
    sequences, sites = findings.sequences, site_table(finding)
    holders = f"{finding.support:,} of {counted(len(sequences), 'sequence')}"
    if findings.control is None:
        summary = f"{counted(len(sites), 'site')} in {holders}, where shuffling would give about "
        summary += expected_text(finding.expected or 0)
    else:
        summary = (
            f"It is in {holders}, and in {finding.control_support:,} of {len(findings.control):,} "
            f"of the control. Its {'absence' if finding.absent else 'presence'} explains "
            f"{finding.explained:,}{' more' * (finding is not findings[0])}, "
            f"so that {finding.covered:.1%} are covered"
        )
    return {
        "finding": finding,
        "pattern": shortened(with_names(finding, sequences.alphabet), _WIDEST_PATTERN),
        "summary": summary,
        "evalue": from_log10(finding.log10_evalue),
        "links": list(_links(finding, sequences)),
        "sites": len(sites),
        "rows": [
            (shortened(sequences.names[at], WIDEST_NAME), ", ".join(f"{start + 1}" for start in starts))
            for at, *starts in sites[:_MOST_SITES].tolist()
        ],
    }


def _links(finding: EventFinding, sequences: Sequences) -> Iterator[_Link]:
    delays = iter([None, *(finding.delays or ())])
    for block, gap in zip(finding.blocks, [None, *finding.gap_ranges], strict=True):
        for at, event in enumerate(sequences.alphabet.named(block)):
            name = shortened(printable(str(event)), _WIDEST_EVENT) if str(event) != " " else "␣"
            low, middle, high = ("", "", "")
            if quartiles := next(delays, None):
                low, middle, high = (_duration(each, sequences.times.are_seconds) for each in quartiles)
            yield _Link(
                name, _gap(*gap) if gap and not at else "", middle, f"{low} to {high}" * (low != high)
            )


def _gap(low: int, high: int | None) -> str:
    if high is None:
        return f"{low} or more others" if low else "any others"
    return counted(high, "other") if low == high else f"{low} to {high} others"


def _duration(time: float, is_in_seconds: bool) -> str:
    """
    >>> [_duration(each, True) for each in (0, 0.25, 100, 5400, 400_000)]
    ['0 s', '0.25 s', '100 s', '90 min', '4.6 d']
    """
    unit, size = "", 1
    if is_in_seconds:
        unit, size = next((f" {unit}", size) for unit, size, least in _UNITS if time >= least * size)
    return f"{time / size:,.0f}{unit}" if time >= 10 * size else f"{time / size:.2g}{unit}"
