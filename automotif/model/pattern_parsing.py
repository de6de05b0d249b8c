"""Reads a pattern of DNA, RNA or protein.

One grammar takes our own notation, PROSITE's, the regular expressions of ELM, and any mixture of them.
"""

import math
import re
import warnings
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple, NoReturn

from automotif.model.alphabet import Alphabet
from automotif.model.errors import AutomotifWarning, InputError
from automotif.model.notation import as_block, parse_blocks, parse_motif
from automotif.model.pattern_frame import CLASS, frame_of, refuse
from automotif.model.patterns import (
    BASES_OF,
    ONCE,
    RESIDUES_OF,
    Element,
    Pattern,
    format_class,
    format_repeat,
)
from automotif.model.printable import printable
from automotif.model.span import Span

_MOST_REPEATS = 10_000
_MOST_FORMS = 1000
_NUMBER = r"\s*([0-9]{1,18})\s*"
_REPEAT = re.compile(rf"\s*\({_NUMBER}(?:,{_NUMBER})?\)")
_REGEX_REPEAT = re.compile(rf"\s*\{{(?:{_NUMBER}|\s*(?=,\s*[0-9]))(?:(,)(?:{_NUMBER}|\s*))?\}}")
_REPEAT_SIGN = re.compile(r"\s*([?+]|\*(?!\{\s*[0-9]))")
_TIMES = {"?": Span(0, 1), "+": Span(1, None), "*": Span(0, None)}
_STAR = re.compile(rf"\*(?:\{{{_NUMBER}(?:(:)(?:{_NUMBER})?)?\}}|(?!\{{(?![A-Za-z])))")
_BETWEEN = re.compile(r"\s*-?\s*")
_ADVICE = {
    "*": "a gap is *, *{11} or *{16:18}",
    "[": "this [ is never closed",
    "{": "braces hold the letters that must not stand there, as in {P}; a repeat is {3} or {2,4}",
    "(": "a repeat follows a letter or a class, and is (3) or (2,4)",
    ")": "this ) closes nothing",
    "<": "< can only come first",
    ">": "> can only come last",
    "^": "^ can only come first, in the pattern or in a class such as [^P]",
    "$": "$ can only come last",
}


class _Part(NamedTuple):
    """An element of a block, or else a gap."""

    place: int
    element: Element | None
    span: Span | None = None

    @property
    def is_any(self) -> bool:
        return self.element is not None and self.element.text in ("x", "N") and len(self.element.symbols) > 1


def parse_pattern(text: str, alphabet: Alphabet) -> Pattern:
    """In text and tokens, a pattern has gap ranges and no classes.

    >>> dna = Alphabet("dna", tuple("ACGT"))
    >>> print(parse_pattern("c[at]gNNNncwg", dna), parse_pattern("<T-{A}-x(2,4)-A(3).", dna))
    CWG*{4}CWG <TB*{2:4}AAA
    >>> print(parse_pattern("^T[^A].{2,4}(A){3}", dna))
    <TB*{2:4}AAA
    """
    if not alphabet.is_molecule:
        blocks, spans = parse_blocks(text, alphabet)
        return replace(Pattern.of_motif(blocks, None), spans=spans)
    with suppress(InputError):
        blocks, gaps = parse_motif(text, alphabet)
        if all(map(alphabet.can_spell, blocks)):
            return Pattern.of_motif(blocks, gaps)
    return _Parser(text, alphabet).pattern()


class _Parser:
    def __init__(self, text: str, alphabet: Alphabet) -> None:
        self.typed, self.alphabet = text, alphabet
        self.text, self.start, self.end, self.at_start, self.at_end, self.has_doubtful_dot = frame_of(text)

    def pattern(self) -> Pattern:
        blocks: list[list[_Part]] = []
        spans: list[Span | None] = []
        for is_gap, run in groupby(_with_runs_as_gaps(self._parts()), lambda part: part.element is None):
            parts = list(run)
            if is_gap:
                spans.append(_sum_of(parts))
            else:
                blocks.append(parts)
        elements = tuple(map(self._block, blocks))
        if math.prod(len(each.counts()) for block in elements for each in block) > _MOST_FORMS:
            raise InputError(
                f"the ranges of repeats in the pattern '{printable(self.typed)}' can be combined in over "
                f"{_MOST_FORMS:,} ways: narrow them"
            )
        if self.has_doubtful_dot:
            warnings.warn(
                f"the final dot of '{printable(self.typed)}' only ends the pattern, as in PROSITE; "
                "for one more symbol of any kind, write x in its place",
                AutomotifWarning,
                stacklevel=2,
            )
        written = tuple("".join(each.text + format_repeat(each.times) for each in row) for row in elements)
        return Pattern(written, elements, tuple(spans), self.at_start, self.at_end)

    def _parts(self) -> list[_Part]:
        parts: list[_Part] = []
        place = self.start
        while True:
            if star := _STAR.match(self.text, place, self.end):
                if not parts or parts[-1].element is None or star.end() == self.end:
                    self._fail(place, "there is an empty block beside this gap")
                span = self._span(place, star[1], star[3] if star[2] else star[1]) if star[1] else None
                parts.append(_Part(place, None, span))
                place = star.end()
            elif found := CLASS.match(self.text, place, self.end):
                times, place = self._repeat(found)
                parts.append(_Part(found.start(), self._element(found)._replace(times=times)))
            else:
                self._fail(
                    place, _ADVICE.get(self.text[place : place + 1], "a letter or a class belongs here")
                )
            if place == self.end:
                return parts
            between = _BETWEEN.match(self.text, place, self.end)
            assert between is not None
            place = between.end()

    def _repeat(self, element: re.Match[str]) -> tuple[Span, int]:
        """Return how often the element stands, and the place after its repeat."""
        place = element.end()
        if found := _REPEAT.match(self.text, place, self.end):
            return self._span(place, found[1], found[2] or found[1]), found.end()
        if found := _REGEX_REPEAT.match(self.text, place, self.end):
            return self._span(place, found[1] or "0", found[3] if found[2] else found[1]), found.end()
        # A star repeats only a dot. After anything else it is a gap.
        if (found := _REPEAT_SIGN.match(self.text, place, self.end)) and (
            found[1] != "*" or element[0] == "."
        ):
            return _TIMES[found[1]], found.end()
        return ONCE, place

    def _span(self, place: int, low: str, high: str | None) -> Span:
        if high is not None and int(low) > int(high):
            self._fail(place, "the smaller number of a range comes first")
        return Span(int(low), None if high is None else int(high))

    def _element(self, found: re.Match[str]) -> Element:
        alphabet, bracket = self.alphabet, found[0][0]
        if bracket not in "[{":
            symbols = self._known if bracket == "." else self._letters(found.start())
            if len(symbols) >= len(alphabet):
                return Element("N" if alphabet.is_nucleic else "x", tuple(symbols))
            return Element(format_class(symbols, alphabet), tuple(symbols))
        has_caret = found[0].startswith("[^")
        is_negated = has_caret or bracket == "{"
        inside = range(found.start() + 1 + has_caret, found.end() - 1)
        edges = {"<": found.start() == self.start, ">": found.end() == self.end}
        marks = {self.text[place] for place in inside if not is_negated and edges.get(self.text[place])}
        places = [place for place in inside if self.text[place] not in marks]
        listed = "".join(dict.fromkeys("".join(map(self._letters, places))))
        symbols = "".join(each for each in self._known if each not in listed) if is_negated else listed
        if not (listed and symbols):
            self._fail(found.start(), "this class is empty")
        if marks:
            text = f"[{'<' * ('<' in marks)}{symbols}{'>' * ('>' in marks)}]"
        else:
            text = (
                f"{{{listed}}}" if is_negated and not alphabet.is_nucleic else format_class(symbols, alphabet)
            )
        return Element(text, tuple(sorted(symbols)), or_edge=bool(marks))

    @property
    def _known(self) -> str:
        return "".join(map(str, self.alphabet.symbols))

    def _letters(self, place: int) -> str:
        """Return the known symbols that the letter at this place stands for."""
        alphabet, known, letter = self.alphabet, self._known, self.text[place].upper()
        if letter == "X" or (letter == "N" and alphabet.is_nucleic):
            return known
        if not (self.text[place].isascii() and letter.isalpha()):
            self._fail(place, _ADVICE.get(letter if letter in "<>^" else "", "a class holds letters"))
        if not alphabet.is_nucleic:
            return RESIDUES_OF.get(letter, letter)
        bases = str(as_block(BASES_OF.get(letter, letter), alphabet))
        if not alphabet.can_spell(bases):
            self._fail(
                place,
                f"{letter} is outside {known} and the IUPAC codes; "
                f"the input was read as {alphabet.kind}, which --alphabet can change",
            )
        return bases

    def _block(self, parts: list[_Part]) -> tuple[Element, ...]:
        """A letter that is repeated a fixed number of times is spelled out."""
        elements: list[Element] = []
        for place, element, _ in parts:
            assert element is not None
            if element.times.high is None:
                self._fail(
                    place, "only a gap between two blocks can be unbounded; give a range such as {1,9}"
                )
            if element.times.top(_MOST_REPEATS + 1) > _MOST_REPEATS:
                self._fail(place, f"only a gap can be longer than {_MOST_REPEATS:,}")
            is_spelled = len(element.text) == 1 and element.times.low == element.times.high
            elements += [element._replace(times=ONCE)] * element.times.low if is_spelled else [element]
        if all(0 in element.counts() for element in elements):
            self._fail(
                parts[0].place, "this block could be empty; scan for the pattern with it, then without"
            )
        return tuple(elements)

    def _fail(self, place: int, advice: str) -> NoReturn:
        refuse(self.typed, place, advice)


def _with_runs_as_gaps(parts: list[_Part]) -> list[_Part]:
    """A run of N or x is a gap, but not at either end, and not beside a `*` whose length `--gap` sets."""
    runs = [list(run) for _, run in groupby(parts, lambda part: part.is_any)]
    for before, run, after in zip(runs, runs[1:], runs[2:], strict=False):
        if run[0].is_any and all(part.element or part.span for part in (before[-1], after[0])):
            run[:] = [_Part(place, None, element.times) for place, element, _ in run if element]
    return [part for run in runs for part in run]


def _sum_of(gaps: list[_Part]) -> Span | None:
    spans = [gap.span for gap in gaps if gap.span is not None]
    highs = [span.high for span in spans if span.high is not None]
    return (
        Span(sum(span.low for span in spans), sum(highs) if len(highs) == len(spans) else None)
        if spans
        else None
    )
