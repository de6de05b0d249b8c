"""The options and their help. Values stay text here; the model checks them."""

import argparse
from contextlib import suppress
from dataclasses import fields
from typing import Any, NoReturn

from automotif.model.errors import InputError
from automotif.model.limits import Limits
from automotif.model.printable import printable
from automotif.version import __version__

_RUN_EXAMPLES = """\
examples:
  the motifs of two strings, with every step printed and drawn:
    automotif run strings.txt -p 2 -q 3 --steps --diagrams pictures
  a binding site of two halves, 6 apart, in half of the promoters:
    automotif run crp.fa -p 5 -m 2 --gap 6 --mismatches 2 --quorum 50% \\
        --sort significance
  the same with an unknown spacer, on both strands:
    automotif run crp.fa -p 5 -m 2 --gap 0:12 --mismatches 2 --quorum 50% \\
        --rigid --both-strands --sort significance
  frequent sequences of events, as a table:
    automotif run log.txt --alphabet tokens -p 1 --quorum 10% --format tsv
"""
_SCAN_EXAMPLES = """\
examples:
  where the CRP site stands, with up to two mismatches:
    automotif scan 'TGTGA*TCACA' crp.fa --gap 6 --mismatches 2
  a rigid motif on both strands, for a genome browser:
    automotif scan 'CGG*{11}CCG' promoters.fa --both-strands --format bed
"""
_LIMIT_HELP = {
    "max_input": "bytes of input, after decompression",
    "max_states": "states of an automaton in --steps and --diagrams",
    "max_transitions": "transitions that the search keeps",
    "max_motifs": "motifs to list",
}


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today could become ambiguous with the next option.
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **settings)

    @property
    def option_names(self) -> list[str]:
        return list(self._option_string_actions)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{printable(' '.join(message.split()))} (see {self.prog} --help)")


def build_parsers() -> tuple[Parser, dict[str, Parser]]:
    """The parser of the whole program, and that of each command."""
    program = Parser(
        prog="automotif",
        description="Find the gapped motifs (block, gap, block, ...) that sequences share, exactly.",
        epilog=f"{_RUN_EXAMPLES}\nautomotif run --help and automotif scan --help list the options.",
    )
    program.add_argument("--version", action="version", version=f"automotif {__version__}")
    commands = program.add_subparsers(dest="command", required=True, metavar="{run,scan}")

    def command(name: str, summary: str, usage: str, examples: str) -> Parser:
        return commands.add_parser(
            name,
            help=summary,
            description=f"{summary.capitalize()}.",
            usage=f"automotif {name} {usage} [options]",
            epilog=f"{examples}\nexit status: 0 done, 2 bad input or options, 3 a limit was reached",
        )

    run = command("run", "find the motifs that sequences share", "FILE... -p P [-q Q]", _RUN_EXAMPLES)
    scan = command("scan", "show where a known motif occurs", "MOTIF FILE...", _SCAN_EXAMPLES)
    _add_run(run)
    _add_scan(scan)
    return program, {"run": run, "scan": scan}


def _add_run(parser: argparse.ArgumentParser) -> None:
    _add_input(parser)
    add = parser.add_argument_group("blocks").add_argument
    add("-p", required=True, help="least block length; a comma list gives one for each block")
    add("-q", help="greatest block length (default: P)")
    add("-m", metavar="N|MIN:MAX|MIN:", help="number of blocks (default: 2 or more)")
    _add_matching(parser, "discover gaps that are the same in every occurrence, as in CGG*{11}CCG")

    add = parser.add_argument_group("which motifs, in what order").add_argument
    add("--quorum", metavar="N|P%", help="sequences that must hold a motif (default: all)")
    add("--maximal", action="store_true", help="only motifs that cannot grow")
    add("--closed", action="store_true", help="only motifs that cannot grow without losing support")
    add("--longest", action="store_true", help="one motif with the most block symbols")
    add("--sort", metavar="ORDER", help="length (default), support, blocks or significance")
    add("--control", metavar="FILE", help="sequences to measure significance against, and to rank by")

    add = _add_output(parser).add_argument
    add("--top", metavar="N|all", help="how many motifs to list (default: 20 for text, else all)")
    add("--count", action="store_true", help="print only the number of motifs")
    add("--positions", action="store_true", help="add an occurrence for each supporting sequence")
    add("--steps", action="store_true", help="print the stages of the construction")
    add("--diagrams", metavar="DIR", help="draw every automaton of the construction")
    add("--diagram-format", metavar="LIST", help="any of png (default), svg, pdf; DOT is always written")
    add("--report", metavar="FILE.html", help="write a page to look at")

    group = parser.add_argument_group("resources and limits")
    group.add_argument("--threads", metavar="N", help="default: all usable cores")
    group.add_argument("--scheduler", metavar="ADDRESS", help="search on this Dask cluster")
    for field in fields(Limits):
        _add_limit(group, field.name)


def _add_scan(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "motif", metavar="MOTIF", type=_as_typed, help="as run prints it; quote it for the shell"
    )
    _add_limit(_add_input(parser), "max_input")
    _add_matching(parser, "insist that the motif gives its gaps, as in CGG*{11}CCG")
    _add_output(parser).add_argument("--positions", action="store_true", help="always on in scan")
    parser.set_defaults(positions=True, control=None, report=None, diagrams=None)


def _add_input(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="lines, FASTA, FASTQ, GenBank...; - is standard input"
    )
    group = parser.add_argument_group("input")
    group.add_argument(
        "--alphabet",
        default="auto",
        choices=["auto", "text", "dna", "rna", "protein", "tokens"],
        help="default: FASTA by content, plain lines as text",
    )
    group.add_argument("--column", metavar="NAME", help="read this column of a CSV or TSV file")
    group.add_argument("--mask-lowercase", action="store_true", help="treat lower-case letters as unknown")
    return group


def _add_matching(parser: argparse.ArgumentParser, rigid_help: str) -> None:
    add = parser.add_argument_group("which occurrences count").add_argument
    add("--gap", metavar="D|MIN:MAX|MIN:", help="default: any; a list such as 2:4,12 gives one for each gap")
    add("--total-gap", metavar="D", help="bound on the sum of the gaps")
    add("--mismatches", metavar="E", help="substitutions in a whole occurrence")
    add("--block-mismatches", metavar="e", help="substitutions in each block")
    add("--rigid", action="store_true", help=rigid_help)
    add("--both-strands", action="store_true", help="search the reverse complement too")


def _add_output(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("output")
    group.add_argument(
        "--format", default="text", choices=["text", "tsv", "jsonl", "bed", "meme"], help="default: text"
    )
    group.add_argument("-o", "--output", metavar="FILE", type=_file_or_none, help="default: standard output")
    return group


def _as_typed(word: str) -> str:
    """Under an ASCII locale, what was typed in UTF-8 arrives as undecoded bytes."""
    with suppress(UnicodeError):
        return word.encode("utf-8", "surrogateescape").decode()
    return word


def _file_or_none(path: str) -> str | None:
    return None if path == "-" else path


def _add_limit(group: argparse._ArgumentGroup, name: str) -> None:
    explanation = f"most {_LIMIT_HELP[name]} (default: {getattr(Limits, name):,})"
    group.add_argument(f"--{name.replace('_', '-')}", metavar="N", help=explanation)
