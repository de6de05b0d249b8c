"""Sequence logos (Schneider and Stephens, 1990) as SVG, for findings and for the motifs of a report.

Each column is a stack of letters. The stack is as tall as the column's information content, against a uniform
background and with no correction for small samples, and each letter takes its frequency's share of that.
Text and tokens have no fixed alphabet to measure against, so their stacks are labelled boxes, in percent.

The SVG needs no script and no style sheet, so a notebook can show it.
"""

import math
from collections.abc import Iterator, Sequence
from html import escape
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from automotif.model.alphabet import Alphabet
from automotif.model.arrays import Floats

COLUMN_WIDTH = 24
_HEIGHT, _TOP, _AXIS, _BELOW = 100, 8, 44, 28
"""The stacks have this height, and these margins above, on the left and below. All lengths are in pixels."""
_CAPITAL_HEIGHT = 72
"""A bold sans-serif capital is this tall at a font size of 100."""
_LEAST_HEIGHT = 0.5
"""A lower letter could not be seen, and is not drawn."""
_BOX_FONT_SIZE = 12

_INK, _FAINT = "#1f2933", "#5b6773"
# These are Okabe and Ito's colours, which stay apart for colour-blind readers.
_BASE_COLOURS = {"A": "#009e73", "C": "#0072b2", "G": "#e69f00", "TU": "#d55e00"}
_RESIDUE_COLOURS = {"GSTYC": "#009e73", "NQ": "#cc79a7", "KRH": "#0072b2", "DE": "#d55e00"}
_BLOCK_LINES, _BLOCK_LABELS = ("#0072b2", "#e69f00"), ("#005f96", "#8a5200")
_BLOCK_BOXES = ("#d6ebf8", "#fdebc4")
"""Blocks are blue and orange in turn, as in the style sheet of the report."""


class Stack(NamedTuple):
    """One column. The commonest symbol is drawn on top, and of two equally common ones the later."""

    symbols: Sequence[str]
    frequencies: Floats
    information: float
    """A full stack is scaled by this, which is 1 for a conserved column."""
    width: int = COLUMN_WIDTH


class Part(NamedTuple):
    """A block, which is underlined, or the gap between two blocks, whose letters are paler."""

    stacks: Sequence[Stack]
    block: int | None
    """This is the number of the block, which sets its colour, or None for a gap."""
    label: str = ""
    least_width: int = 0

    @property
    def width(self) -> int:
        return max(sum(stack.width for stack in self.stacks), self.least_width)


def full_bits(alphabet: Alphabet) -> float | None:
    """Return the information of a conserved column, or None for text and tokens."""
    return math.log2(len(alphabet.standard)) if alphabet.is_molecule else None


def box_width(characters: int) -> int:
    """Return the width of a stack of boxes whose longest label takes so many monospaced characters."""
    return max(COLUMN_WIDTH, round(_BOX_FONT_SIZE * (0.6 * characters + 1)))


def logo_svg(parts: Sequence[Part], alphabet: Alphabet, name: str = "Sequence logo") -> str:
    """Return the logo of these parts, from left to right. Screen readers say its `name`."""
    bits = full_bits(alphabet)
    *lefts, right = accumulate((part.width for part in parts), initial=_AXIS)
    shapes = list(_axis(bits))
    for part, x in zip(parts, lefts, strict=True):
        for stack in part.stacks:
            symbols = _letters(stack, x, alphabet) if bits else _boxes(stack, x, part.block or 0)
            shapes.append(f'<g opacity="{0.5 if part.block is None else 1}">{"".join(symbols)}</g>')
            x += stack.width
    for part, x in sorted(zip(parts, lefts, strict=True), key=lambda pair: pair[0].block is None):
        shapes += _underline(part, x)
    width, height = right + 4, _TOP + _HEIGHT + _BELOW
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{name}" width="{width}" '
        f'height="{height}" viewBox="0 0 {width} {height}" font-family="Arial, Helvetica, sans-serif">'
        f'<rect width="{width}" height="{height}" fill="white"/>{"".join(shapes)}</svg>'
    )


def _axis(bits: float | None) -> Iterator[str]:
    top, ticks, unit = (bits, range(int(bits) + 1), "bits") if bits else (100, range(0, 101, 50), "%")
    x, middle = _AXIS - 6, _TOP + _HEIGHT // 2
    levels = [round(_TOP + _HEIGHT * (1 - tick / top), 1) for tick in ticks]
    marks = "".join(f"M{x} {y}h-4" for y in levels)
    yield f'<path d="M{x} {_TOP}v{_HEIGHT}{marks}" fill="none" stroke="{_FAINT}"/>'
    for tick, y in zip(ticks, levels, strict=True):
        yield _label(x - 7 - 3 * len(str(tick)), y + 4, str(tick))
    yield _label(12, middle, unit, attributes=f' transform="rotate(-90 12 {middle})"')


def _underline(part: Part, left: int) -> Iterator[str]:
    right, y = left + part.width, _TOP + _HEIGHT + 6
    if part.block is None:
        colour = _FAINT
        yield f'<path d="M{left} {y}H{right}" stroke="{colour}" stroke-dasharray="3 3"/>'
    else:
        line, colour = _BLOCK_LINES[part.block % 2], _BLOCK_LABELS[part.block % 2]
        yield f'<path d="M{left + 1} {y}H{right - 1}" stroke="{line}" stroke-width="4"/>'
    if part.label:
        yield _label((left + right) / 2, y + 17, part.label, colour)


def _label(x: float, y: float, text: str, colour: str = _FAINT, attributes: str = "") -> str:
    return (
        f'<text x="{x:g}" y="{y:g}" font-size="11" text-anchor="middle" fill="{colour}"{attributes}>'
        f"{escape(text)}</text>"
    )


def _stacked(stack: Stack) -> Iterator[tuple[str, float, float]]:
    """Yield each visible symbol from the bottom up, with the y of its lower edge and its height."""
    heights = stack.frequencies * _HEIGHT * stack.information
    y = float(_TOP + _HEIGHT)
    for index in np.argsort(heights, kind="stable"):
        if heights[index] >= _LEAST_HEIGHT:
            yield stack.symbols[index], y, heights[index]
        y -= heights[index]


def _letters(stack: Stack, x: int, alphabet: Alphabet) -> Iterator[str]:
    colours = _BASE_COLOURS if alphabet.is_nucleic else _RESIDUE_COLOURS
    for letter, y, height in _stacked(stack):
        colour = next((colour for letters, colour in colours.items() if letter in letters), _INK)
        # Stretched to a whole column, an I would be a plain box.
        width = stack.width // 2 if letter == "I" else stack.width
        yield (
            f'<text transform="matrix(1 0 0 {0.97 * height / _CAPITAL_HEIGHT:.3f} '
            f'{x + (stack.width - width) // 2} {y - 0.015 * height:.1f})" font-size="100" font-weight="bold" '
            f'textLength="{width}" lengthAdjust="spacingAndGlyphs" fill="{colour}">{letter}</text>'
        )


def _boxes(stack: Stack, x: int, block: int) -> Iterator[str]:
    """Yield a box for each symbol, with a tooltip, and with a label if it is tall enough for one."""
    for symbol, y, height in _stacked(stack):
        name = "␣" if symbol == " " else escape(symbol)
        label = (
            f'<text x="{x + stack.width / 2:g}" y="{y - height / 2 + 3.5:.1f}" font-size="{_BOX_FONT_SIZE}" '
            f'font-family="monospace" text-anchor="middle" fill="{_INK}">{name}</text>'
        )
        yield (
            f'<g><title>{name}: {100 * height / _HEIGHT:.0f}%</title><rect x="{x + 1}" y="{y - height:.1f}" '
            f'width="{stack.width - 2}" height="{max(height - 0.6, 0.1):.1f}" rx="2" '
            f'fill="{_BLOCK_BOXES[block % 2]}"/>{label if height >= _BOX_FONT_SIZE else ""}</g>'
        )
