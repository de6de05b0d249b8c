"""The command `automotif discover`."""

import shlex
from argparse import Namespace
from collections.abc import Iterator, Sequence
from typing import Any

from automotif.api.discovering import discovered, read_for_discovery
from automotif.cli.commands.inputs import read_input_and_control
from automotif.cli.commands.motif_files import read_motif_file
from automotif.cli.commands.shared import chosen, interruptibly
from automotif.cli.conflicts import check_standard_input
from automotif.cli.console import Console
from automotif.cli.output import check_destinations, screen_of, write_output, write_page
from automotif.discovery.finding import Findings
from automotif.discovery.kmer_tables import too_short
from automotif.formats.event_findings import event_findings_as
from automotif.formats.findings import findings_as
from automotif.formats.wording import counted
from automotif.model.errors import InputError
from automotif.model.sequences import Sequences

_SHARE_WORTH_SAYING = 0.1
"""A remark is made if at least this share of the symbols was set aside."""


def discover(options: Namespace, console: Console, arguments: Sequence[str]) -> None:
    check_destinations(options)
    check_standard_input(options)
    known = None if options.known is None else read_motif_file(options.known, "--known", options, console)
    control: list[Sequences] = []

    def read() -> Sequences:
        sequences, others = read_input_and_control(options, console)
        control.extend(others or ())
        return sequences

    sequences = read_for_discovery(read, options.alphabet)
    is_molecule = sequences.alphabet.is_molecule
    if options.format == "meme" and not is_molecule:
        raise InputError(
            f"--format meme is for DNA, RNA and protein, but the input is {sequences.alphabet.kind}"
        )
    settings = chosen(options, ("top", "one_strand", "threads"))
    with console.busy("Discovering"):
        findings = interruptibly(lambda: discovered(sequences, control or None, known, **settings))
    if options.report is not None:
        from automotif.report.events_page import render_event_findings
        from automotif.report.findings_page import render_findings

        render = render_findings if is_molecule else render_event_findings
        page = render(findings, command=shlex.join(["automotif", *arguments]), inputs=options.files)
        write_page(page, options.report, console)
    write = findings_as if is_molecule else event_findings_as
    write_output(write(options.format, findings, screen_of(options)), options, console)
    for remark in _remarks(findings, is_on_screen=options.format == "text" and options.output is None):
        console.note(remark)


def _remarks(findings: Findings[Any], *, is_on_screen: bool) -> Iterator[str]:
    """Yield the sentences for standard error that say what the output cannot."""
    yield from findings.remarks
    if findings.set_aside >= _SHARE_WORTH_SAYING * len(findings.sequences.codes):
        yield (
            f"{counted(findings.set_aside, 'symbol')} gave no evidence: "
            "they lie in duplicates, repeats or runs of low complexity."
        )
    if not findings and findings.sequences.alphabet.is_molecule and too_short(findings.sequences).all():
        yield "Nothing is found, since no sequence can hold a motif."
    elif not findings:
        yield "Nothing is significant, and nothing recurs often enough to be a candidate."
    elif not findings[0].significant:
        yield "Nothing is significant. The best candidate is given, but chance would explain it."
    elif not is_on_screen:
        yield f"Gave {counted(len(findings), 'significant finding')}."
