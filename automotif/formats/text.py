"""Motifs for people: under the sequences if those are short and few, else as a table or a site list."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from automotif.formats.screen import BOLD, Screen, display_width, padded
from automotif.formats.wording import measure_names, measure_texts
from automotif.model.alphabet import Alphabet, Block
from automotif.model.notation import format_motif
from automotif.model.query import Query
from automotif.model.sequences import Sequences
from automotif.results.listing import Listing
from automotif.results.motif import Motif, pattern_of, sites_of
from automotif.sites.site_table import SiteTable

_MOST_ALIGNED = 8
"""Up to so many sequences are printed under each motif. More would fill the screen."""
_ROWS_FOR_WIDTHS = 1000
"""The first so many rows set the widths of the columns, so that a long listing can be streamed."""
_LINES_AT_ONCE = 1000
_INDENT = "  "
_HEADINGS = {"control_support": "in control", "evalue": "E-value"}

_WIDEST_GAP_SHOWN = 24
_BLOCK_COLOURS = ("1;34", "1;33")
"""Blue and yellow stay apart for colour-blind readers."""
_SITES_FOR_WIDTHS = 1 << 16


class _Site(NamedTuple):
    sequence: int
    starts: list[int]
    sizes: list[int]
    is_reverse: int
    mismatches: int


def as_text(listing: Listing, *, positions: bool, screen: Screen) -> Iterator[str]:
    sequences, query = listing.problem.sequences, listing.problem.query
    headings = [_HEADINGS.get(name, name) for name in measure_names(listing.problem)]
    is_aligned = _fits(sequences, screen)
    if not (is_aligned or positions):
        yield from _table(listing, headings, screen)
        return
    for number, motif in enumerate(listing.motifs()):
        measures = ", ".join(map(" ".join, zip(headings, measure_texts(motif), strict=True)))
        yield "\n" * bool(number) + f"{screen.paint(_name(motif, sequences), BOLD)}  {measures}\n"
        if is_aligned:
            yield from _indented(_aligned_sites(motif, sequences, query, screen, positions=positions))
        else:
            yield from site_list(((table, []) for table in _tables(motif)), sequences, query, screen)


def _name(motif: Motif, sequences: Sequences) -> str:
    alphabet = sequences.alphabet
    return (
        format_motif(list(map(alphabet.named, motif.blocks)), motif.gaps)
        if alphabet.token_names
        else str(motif)
    )


def _table(listing: Listing, headings: list[str], screen: Screen) -> Iterator[str]:
    sequences = listing.problem.sequences
    rows = ([screen.show(_name(motif, sequences)), *measure_texts(motif)] for motif in listing.motifs())
    header, first = ["motif", *headings], list(islice(rows, _ROWS_FOR_WIDTHS))
    if not first:
        return
    motif_width, *widths = (max(map(display_width, column)) for column in zip(header, *first, strict=True))
    # One very long motif should not make every row wrap.
    motif_width = min(motif_width, screen.width - sum(width + 2 for width in widths))
    for row in chain([header], first, rows):
        line = "  ".join([padded(row[0], motif_width), *map(str.rjust, row[1:], widths)])
        yield (screen.paint(line, BOLD) if row is header else line) + "\n"


def _fits(sequences: Sequences, screen: Screen) -> bool:
    if len(sequences) > _MOST_ALIGNED or sequences.longest > screen.width:
        return False
    return len(_INDENT) + _aligned_width(sequences, screen) <= screen.width


def _aligned_sites(
    motif: Motif, sequences: Sequences, query: Query, screen: Screen, *, positions: bool
) -> Iterator[str]:
    margin, is_motif = _name_width(sequences, screen), pattern_of(motif).is_motif
    for table in _tables(motif):
        for site in _sites(table):
            above, below = _alignment(motif.blocks if is_motif else None, site, sequences, screen)
            note = "   " + "  ".join(_details(site, sequences, query)) if positions or site.is_reverse else ""
            yield f"{padded(screen.show(sequences.names[site.sequence]), margin)}  {above}"
            yield f"{' ' * margin}  {below}{note}"


def _aligned_width(sequences: Sequences, screen: Screen) -> int:
    lines = (screen.show(_spelled(sequence, sequences.alphabet)) for sequence in sequences)
    return _name_width(sequences, screen) + 2 + max(map(display_width, lines))


def site_list(
    parts: Iterable[tuple[SiteTable, list[list[str]]]],
    sequences: Sequences,
    query: Query | None,
    screen: Screen,
) -> Iterator[str]:
    """Yield a line for each site. Each part may bring further columns. A matrix's sites have no query.

    In a very long list, a column widens where it has to.
    """
    widths: list[int] = []
    for table, remarks in parts:
        sites = _sites(table)
        rows = [
            [screen.show(sequences.names[site.sequence]), *_details(site, sequences, query), *more]
            for site, *more in zip(sites, *remarks, strict=True)
        ]
        needed = [max(map(display_width, column)) for column in zip(*rows, strict=True)]
        widths = list(map(max, needed, widths or needed))
        yield from _indented(
            "  ".join([*map(padded, row, widths), _site_symbols(site, sequences, screen)])
            for row, site in zip(rows, sites, strict=True)
        )


def _indented(lines: Iterator[str]) -> Iterator[str]:
    while some := list(islice(lines, _LINES_AT_ONCE)):
        yield "".join((_INDENT + line).rstrip(" ") + "\n" for line in some)


def _tables(motif: Motif) -> Iterator[SiteTable]:
    for table in sites_of(motif):
        for start in range(0, len(table), _SITES_FOR_WIDTHS):
            yield table[start : start + _SITES_FOR_WIDTHS]


def _sites(table: SiteTable) -> list[_Site]:
    # A table of several motifs has room for the most blocks that any has.
    blocks = int((table.sizes[0] > 0).sum())
    starts, sizes = table.starts[:, :blocks], table.sizes[:, :blocks]
    columns = (table.sequence, starts, sizes, table.is_reverse, table.mismatches)
    return list(map(_Site, *(column.tolist() for column in columns)))


def _alignment(
    blocks: tuple[Block, ...] | None, site: _Site, sequences: Sequences, screen: Screen
) -> tuple[str, str]:
    """Return the sequence, and the blocks to go under it. A pattern shows the symbols that it matched."""
    alphabet = sequences.alphabet
    above = list(map(screen.show, alphabet.named(sequences[site.sequence])))
    below = [" " * display_width(symbol) for symbol in above]
    for number, (start, size) in enumerate(zip(site.starts, site.sizes, strict=True)):
        if blocks is None:
            as_it_lies = sequences.segment(site.sequence, start, start + size)
        else:
            as_it_lies = alphabet.reverse_complement(blocks[number]) if site.is_reverse else blocks[number]
        for at, symbol in enumerate(map(screen.show, alphabet.named(as_it_lies)), start):
            width = max(display_width(symbol), display_width(above[at]))
            above[at] = screen.paint(padded(above[at], width), _BLOCK_COLOURS[number % 2])
            below[at] = screen.paint(padded(symbol, width), _BLOCK_COLOURS[number % 2])
    separator = " " * (alphabet.kind == "tokens")
    return separator.join(above), separator.join(below)


def _details(site: _Site, sequences: Sequences, query: Query | None) -> list[str]:
    details = ["at " + ", ".join([str(start + 1) for start in site.starts])]
    if sequences.alphabet.is_nucleic if query is None else query.both_strands:
        details.append("strand -" if site.is_reverse else "strand +")
    if query is not None and query.block_mismatches:
        details.append(f"{site.mismatches} mismatch{'' if site.mismatches == 1 else 'es'}")
    return details


def _site_symbols(site: _Site, sequences: Sequences, screen: Screen) -> str:
    """Return the occurrence as its own strand reads it, with a long gap cut to its length."""
    alphabet, offset = sequences.alphabet, int(sequences.offsets[site.sequence])

    def piece(start: int, stop: int) -> str:
        symbols = alphabet.decode(sequences.codes[offset + start : offset + stop])
        return screen.show(
            alphabet.reverse_complement(symbols) if site.is_reverse else _spelled(symbols, alphabet)
        )

    def gap(start: int, stop: int) -> str:
        # Lower case sets a gap apart only in a molecule.
        is_legible = stop - start <= _WIDEST_GAP_SHOWN and alphabet.is_molecule
        return piece(start, stop).lower() if is_legible else f"({stop - start})"

    parts = []
    spans = [(start, start + size) for start, size in zip(site.starts, site.sizes, strict=True)]
    for number, span in enumerate(spans):
        if number:
            left, right = sorted([spans[number - 1], span])
            parts.append(gap(left[1], right[0]))
        parts.append(screen.paint(piece(*span), _BLOCK_COLOURS[number % 2]))
    return " ".join(filter(None, parts))


def _spelled(symbols: Block, alphabet: Alphabet) -> str:
    return symbols if isinstance(symbols, str) else " ".join(map(str, alphabet.named(symbols)))


def _name_width(sequences: Sequences, screen: Screen) -> int:
    return max(display_width(screen.show(name)) for name in sequences.names)
