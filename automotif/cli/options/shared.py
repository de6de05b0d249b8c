"""Options that several commands have."""

import argparse
from contextlib import suppress

from automotif.model.limits import Limits

_LIMIT_HELP = {
    "max_input": "bytes of input, after decompression",
    "max_states": "states of an automaton in --steps and --diagrams",
    "max_transitions": "transitions that the search keeps",
    "max_motifs": "motifs to list",
}


def add_matching(parser: argparse.ArgumentParser, rigid_help: str) -> None:
    add = parser.add_argument_group("which occurrences count").add_argument
    add("--gap", metavar="D|MIN:MAX|MIN:", help="default: any; a list such as 2:4,12 gives one for each gap")
    add("--total-gap", metavar="D", help="bound on the sum of the gaps")
    add("--delay", metavar="MIN:MAX|MIN:", help="time between blocks in a log, as in 0:1h, 30s: or 1d:7d")
    add("--mismatches", metavar="E", help="substitutions in a whole occurrence")
    add("--block-mismatches", metavar="e", help="substitutions in each block")
    add("--rigid", action="store_true", help=rigid_help)
    add("--both-strands", action="store_true", help="search the reverse complement too")


def add_output(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("output")
    group.add_argument(
        "--format", default="text", choices=["text", "tsv", "jsonl", "bed", "meme"], help="default: text"
    )
    group.add_argument("-o", "--output", metavar="FILE", type=_file_or_none, help="default: standard output")
    group.add_argument(
        "--verbose", action="store_true", help="say on standard error which algorithm runs, and why"
    )
    return group


def add_limit(group: argparse._ArgumentGroup, name: str) -> None:
    explanation = f"most {_LIMIT_HELP[name]} (default: {getattr(Limits, name):,})"
    group.add_argument(f"--{name.replace('_', '-')}", metavar="N", help=explanation)


def add_files(group: argparse._ArgumentGroup, option: str, purpose: str) -> None:
    group.add_argument(
        option, metavar="FILE", action="append", default=[], help=f"{purpose}; may be repeated"
    )


def as_typed(word: str) -> str:
    """Under an ASCII locale, what was typed in UTF-8 arrives as undecoded bytes."""
    with suppress(UnicodeError):
        return word.encode("utf-8", "surrogateescape").decode()
    return word


def _file_or_none(path: str) -> str | None:
    return None if path == "-" else path


def add_input(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="lines, FASTA, FASTQ, CSV, XES...; - is standard input"
    )
    group = parser.add_argument_group("input")
    group.add_argument(
        "--alphabet",
        default="auto",
        choices=["auto", "text", "dna", "rna", "protein", "tokens"],
        help="default: FASTA by content, plain lines as text",
    )
    group.add_argument("--column", metavar="NAME|N", help="read this column of a CSV or TSV file")
    group.add_argument(
        "--group-by",
        action="append",
        metavar="COLUMN",
        help="each row is an event, each group a sequence; repeatable",
    )
    group.add_argument(
        "--order-by",
        action="append",
        metavar="COLUMN",
        help="order events by these numbers or dates; repeatable",
    )
    group.add_argument(
        "--time-format",
        metavar="FORMAT",
        help="how those dates are written, as in '%%d/%%m/%%Y %%H:%%M'",
    )
    group.add_argument(
        "--label",
        metavar="COLUMN=VALUE",
        type=as_typed,
        help="sequences with this value in any row are the input, the others the control",
    )
    group.add_argument(
        "--genome", metavar="FASTA", help="FILE holds places on it: BED, narrowPeak, chr1:101-300"
    )
    group.add_argument("--width", metavar="N", help="read N bases around each summit, or else each middle")
    group.add_argument("--mask-lowercase", action="store_true", help="treat lower-case letters as unknown")
    return group
