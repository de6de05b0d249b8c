"""`automotif scan`."""

from argparse import Namespace

from automotif.api.scan_options import FOR_MATRICES, SCORING, refuse_options
from automotif.api.scanning import scanned
from automotif.api.settings import use_threads
from automotif.cli.commands.inputs import read_input
from automotif.cli.commands.shared import MATCHING, chosen
from automotif.cli.console import Console
from automotif.cli.output import check_destinations, formatted, write_output
from automotif.formats.meme import check_meme
from automotif.formats.wording import counted


def scan(options: Namespace, console: Console) -> None:
    if options.motifs is not None:
        from automotif.cli.commands.scan_motifs import scan_motifs

        scan_motifs(options, console)
        return
    refuse_options(chosen(options, SCORING), FOR_MATRICES)
    threads = use_threads(options.threads)
    check_destinations(options)
    sequences = read_input(options, console)
    with console.busy("Scanning"):
        listing = scanned(
            options.motif, sequences, **chosen(options, (*MATCHING, "all_sites")), threads=threads
        )
    assert listing.scanner is not None
    if options.format == "meme":
        check_meme(listing.problem, listing.scanner.pattern)
    write_output(formatted(listing, options), options, console)
    sites, support = listing.scanner.survey.site_count, len(listing.scanner.survey.shown)
    where = f"in {support:,} of {counted(len(sequences), 'sequence')}"
    console.note(f"Found {counted(sites, 'site')} {where}." if options.all_sites else f"Found {where}.")
    if sites > support and not options.all_sites:
        console.note(
            f"That is one site a sequence, {support:,} of {sites:,} sites: --all-sites gives them all."
        )
