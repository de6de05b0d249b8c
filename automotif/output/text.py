"""Motifs for people: under the strings where those are short and few, else as a table."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from automotif.analysis.listing import Listing
from automotif.analysis.motif import Motif, Occurrence
from automotif.model.alphabet import Block
from automotif.model.notation import printable
from automotif.model.sequences import Sequences
from automotif.output.wording import headline, measure_names, measure_texts

_MOST_ALIGNED = 8
_ROWS_FOR_WIDTHS = 1000
_WIDEST_GAP_SHOWN = 24
_BOLD = "1"
_BLOCK_COLOURS = ("1;34", "1;33")
"""Blue and yellow stay apart for colour-blind readers."""
_HEADINGS = {"control_support": "in control", "evalue": "E-value"}


@dataclass(frozen=True)
class Screen:
    width: int = 100
    has_colour: bool = False

    def paint(self, text: str, colour: str) -> str:
        return f"\x1b[{colour}m{text}\x1b[0m" if self.has_colour else text


def as_text(listing: Listing, *, positions: bool, screen: Screen, heading: bool = True) -> Iterator[str]:
    if heading:
        yield headline(listing) + "\n" + "\n" * bool(listing.shown)
    sequences = listing.problem.sequences
    headings = [_HEADINGS.get(name, name) for name in measure_names(listing.problem)]
    is_aligned = _fits(sequences, screen.width)
    if not (is_aligned or positions):
        yield from _table(listing, headings, screen)
        return
    for number, motif in enumerate(listing.motifs()):
        measures = ", ".join(
            f"{name} {text}" for name, text in zip(headings, measure_texts(motif), strict=True)
        )
        yield "\n" * bool(number) + f"{screen.paint(str(motif), _BOLD)}  {measures}\n"
        describe = _aligned if is_aligned else _placed
        yield from (f"  {line}".rstrip(" ") + "\n" for line in describe(motif, listing, positions, screen))


def _table(listing: Listing, headings: list[str], screen: Screen) -> Iterator[str]:
    rows = ([str(motif), *measure_texts(motif)] for motif in listing.motifs())
    header, first = ["motif", *headings], list(islice(rows, _ROWS_FOR_WIDTHS))
    if not first:
        return
    widths = [min(screen.width, max(map(_width, column))) for column in zip(header, *first, strict=True)]
    for row in chain([header], first, rows):
        line = "  ".join([_padded(row[0], widths[0]), *map(str.rjust, row[1:], widths[1:])])
        yield (screen.paint(line, _BOLD) if row is header else line) + "\n"


def _aligned(motif: Motif, listing: Listing, positions: bool, screen: Screen) -> Iterator[str]:
    sequences = listing.problem.sequences
    margin, separator = _name_width(sequences.names), _separator(sequences)
    for found in motif.occurrences:
        above = [printable(str(symbol)) for symbol in sequences[found.sequence]]
        below = [" " * _width(symbol) for symbol in above]
        for number, (start, block) in enumerate(zip(found.starts, motif.blocks, strict=True)):
            colour = _BLOCK_COLOURS[number % 2]
            as_it_lies = sequences.alphabet.reverse_complement(block) if found.strand == "-" else block
            for at, symbol in enumerate((printable(str(each)) for each in as_it_lies), start):
                width = max(_width(symbol), _width(above[at]))
                above[at], below[at] = (
                    screen.paint(_padded(text, width), colour) for text in (above[at], symbol)
                )
        note = "   " + "  ".join(_details(found, listing)) if positions or found.strand == "-" else ""
        yield f"{_padded(printable(found.name), margin)}  {separator.join(above)}"
        yield f"{' ' * margin}  {separator.join(below)}{note}"


def _placed(motif: Motif, listing: Listing, _: bool, screen: Screen) -> Iterator[str]:
    sequences = listing.problem.sequences
    rows = [[printable(found.name), *_details(found, listing)] for found in motif.occurrences]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    for row, found in zip(rows, motif.occurrences, strict=True):
        yield "  ".join([*map(_padded, row, widths), _site(motif, found, sequences, screen)])


def _details(found: Occurrence, listing: Listing) -> list[str]:
    query = listing.problem.query
    details = ["at " + ", ".join(str(start + 1) for start in found.starts)]
    if query.both_strands:
        details.append(f"strand {found.strand}")
    if query.block_mismatches:
        details.append(f"{found.mismatches} mismatch{'' if found.mismatches == 1 else 'es'}")
    return details


def _site(motif: Motif, found: Occurrence, sequences: Sequences, screen: Screen) -> str:
    """The occurrence as its own strand reads it, with a long gap cut to its length."""

    def piece(start: int, stop: int) -> str:
        symbols: Block = sequences.segment(found.sequence, start, stop)
        if found.strand == "-":
            symbols = sequences.alphabet.reverse_complement(symbols)
        return printable(_separator(sequences).join(map(str, symbols)))

    parts = []
    spans = [(start, start + len(block)) for start, block in zip(found.starts, motif.blocks, strict=True)]
    for number, (start, stop) in enumerate(spans):
        if number:
            low, high = (spans[number - 1][1], start) if found.strand == "+" else (stop, spans[number - 1][0])
            is_legible = high - low <= _WIDEST_GAP_SHOWN and sequences.alphabet.kind not in ("text", "tokens")
            parts.append(piece(low, high).lower() if is_legible else f"({high - low})")
        parts.append(screen.paint(piece(start, stop), _BLOCK_COLOURS[number % 2]))
    return " ".join(filter(None, parts))


def _fits(sequences: Sequences, width: int) -> bool:
    if len(sequences) > _MOST_ALIGNED or sequences.longest > width:
        return False
    lines = (printable(_separator(sequences).join(map(str, sequence))) for sequence in sequences)
    return 4 + _name_width(sequences.names) + max(map(_width, lines)) <= width


def _separator(sequences: Sequences) -> str:
    return " " if sequences.alphabet.kind == "tokens" else ""


def _name_width(names: Sequence[str]) -> int:
    return max(_width(printable(name)) for name in names)


def _padded(text: str, width: int) -> str:
    return text + " " * (width - _width(text))


def _width(text: str) -> int:
    """In terminal cells."""
    if text.isascii():
        return len(text)
    visible = [char for char in text if unicodedata.category(char) not in ("Mn", "Me")]
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in visible)
