"""`automotif scan --motifs`."""

import os
import stat
import sys
from argparse import Namespace
from contextlib import nullcontext, suppress

from automotif.api.matrix_scanning import read_for, thresholds_of
from automotif.api.scan_options import FOR_MATRICES, FOR_PATTERNS, SCORING, refuse_options
from automotif.api.scanning import named_scanner
from automotif.api.settings import use_threads
from automotif.cli.commands.inputs import read_input
from automotif.cli.commands.motif_files import read_motif_file
from automotif.cli.commands.shared import MATCHING, chosen
from automotif.cli.console import Console
from automotif.cli.output import check_destinations, screen_of, write_output
from automotif.formats.motif_sites import sites_as
from automotif.formats.wording import counted
from automotif.model.errors import InputError
from automotif.model.matrix import Matrix, parse_pvalue
from automotif.model.named_pattern import NamedPattern
from automotif.results.motif_scan import MotifScan


def scan_motifs(options: Namespace, console: Console) -> None:
    if options.format == "meme":
        raise InputError("--motifs gives sites, so --format takes text, tsv, jsonl or bed")
    parse_pvalue(options.pvalue)
    check_destinations(options)
    with console.busy("Preparing the motifs"):
        scan = _prepared(options, console)
    if options.format != "bed":
        with console.busy("Scanning"):
            scan.survey  # noqa: B018 (this counts the sites, for the supports that come before them)
    with console.busy("Scanning") if options.output is None and _stdout_is_a_file() else nullcontext():
        write_output(sites_as(options.format, scan, screen_of(options)), options, console)
    found = f"Found {counted(int(scan.sites.sum()), 'site')}"
    if len(scan.names) > 1:
        console.note(f"{found} of {int((scan.sites > 0).sum()):,} of the {len(scan.names):,} motifs.")
    else:
        console.note(f"{found} in {scan.support[0]:,} of {counted(len(scan.sequences), 'sequence')}.")


def _prepared(options: Namespace, console: Console) -> MotifScan:
    motifs = read_motif_file(options.motifs, "--motifs", options, console)
    matrices = {number: each for number, each in enumerate(motifs) if isinstance(each, Matrix)}
    patterns = {number: each for number, each in enumerate(motifs) if isinstance(each, NamedPattern)}
    matching, scoring, threads = (
        chosen(options, MATCHING),
        chosen(options, SCORING),
        use_threads(options.threads),
    )
    if not patterns:
        refuse_options(matching, FOR_PATTERNS)
    if matrices:
        sequences = read_for(matrices.values(), lambda: read_input(options, console), options.alphabet)
        thresholds = thresholds_of(matrices, sequences, **scoring, both_strands=options.both_strands)
    else:
        refuse_options(scoring, FOR_MATRICES)
        sequences, thresholds = read_input(options, console), {}
    scanners = {
        number: named_scanner(each, sequences, **matching, all_sites=True, threads=threads)
        for number, each in patterns.items()
    }
    return MotifScan(sequences, [each.name for each in motifs], thresholds, scanners, threads)


def _stdout_is_a_file() -> bool:
    """Only then is it sure that the sites will not land in a line of progress."""
    with suppress(AttributeError, OSError):
        return stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode)
    return False
