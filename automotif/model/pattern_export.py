"""A pattern with its gap rule, in the languages of other tools."""

import re
from collections.abc import Sequence

from automotif.model.alphabet import Alphabet
from automotif.model.errors import InputError
from automotif.model.patterns import Element, Pattern, format_repeat
from automotif.model.query import Query
from automotif.model.span import Span

_MOST_REPEATS = 2**32 - 2
"""The most that `re` compiles. A bound above it is as good as none."""
_START, _END = r"\A", r"\Z"


def to_regex(pattern: Pattern, query: Query, alphabet: Alphabet) -> str:
    spans = _gap_spans("a regular expression", pattern, query, alphabet)
    anything = r"[\s\S]" if "\n" in alphabet.codes else "."
    choices = []
    for step in (1, -1)[: 1 + query.both_strands]:
        start, end = (_START, _END)[::step]
        pieces = [start * pattern.at_start]
        for block, span in zip(pattern.elements, [Span(0, 0), *spans], strict=True):
            pieces.append(_repeat(anything, span))
            for each in block:
                letters = "".join(map(str, each.symbols))
                letters = re.escape(letters if step == 1 else alphabet.reverse_complement(letters))
                piece = _repeat(f"[{letters}]" if len(each.symbols) > 1 else letters, each.times)
                pieces.append(f"(?:{piece}|{start if '<' in each.text else end})" if each.or_edge else piece)
        choices.append("".join([*pieces, end * pattern.at_end][::step]))
    return "|".join(dict.fromkeys(choices))


def to_prosite(pattern: Pattern, query: Query, alphabet: Alphabet) -> str:
    spans = _gap_spans("a PROSITE pattern", pattern, query, alphabet)
    symbols = (symbol for block in pattern.elements for each in block for symbol in each.symbols)
    if not all(re.fullmatch("[A-WYZ]", str(symbol)) for symbol in symbols):
        raise InputError("a PROSITE pattern holds only capital letters other than X")
    if any(span.high is None for span in spans):
        raise InputError("a PROSITE pattern cannot express an unbounded gap: search with --gap MIN:MAX")
    pieces = []
    for block, span in zip(pattern.elements, [Span(0, 0), *spans], strict=True):
        pieces += [f"x{format_repeat(span)}"] if span.high else []
        pieces += [_prosite_class(each) + format_repeat(each.times) for each in block]
    return "<" * pattern.at_start + "-".join(pieces) + ">" * pattern.at_end


def _prosite_class(element: Element) -> str:
    """PROSITE would take an IUPAC code for bases as an amino acid."""
    if len(element.text) > 1 or len(element.symbols) == 1:
        return element.text
    return "x" if element.text in ("N", "x") else f"[{''.join(map(str, element.symbols))}]"


def _repeat(piece: str, span: Span) -> str:
    if span.low > _MOST_REPEATS:
        raise InputError(f"a regular expression cannot express a gap of more than {_MOST_REPEATS:,}")
    if span.high is not None and span.high > _MOST_REPEATS:
        span = Span(span.low, None)
    shortcuts = {Span(0, 0): "", Span(1, 1): piece, Span(0, None): f"{piece}*"}
    return shortcuts.get(span, f"{piece}{{{str(span).replace(':', ',')}}}")


def _gap_spans(language: str, pattern: Pattern, query: Query, alphabet: Alphabet) -> Sequence[Span]:
    """Return a range for each gap, where that alone says which occurrences count."""
    if alphabet.kind == "tokens" or query.block_mismatches:
        raise InputError(f"{language} cannot express {'mismatches' if query.block_mismatches else 'tokens'}")
    if query.delay is not None and pattern.spans:
        raise InputError(f"{language} cannot express a delay")
    if pattern.gaps is not None or query.rigid:
        return [Span(gap, gap) for gap in pattern.gaps or ()]
    rule = query.gaps
    spans = [rule.span(index) for index in range(len(pattern.spans))]
    if rule.custom is not None:
        raise InputError(f"{language} cannot express a custom gap rule")
    if rule.total is not None:
        spare = rule.total - sum(span.low for span in spans)
        spans = [Span(span.low, span.top(span.low + spare)) for span in spans]
        if sum(span.top(rule.total) for span in spans) > rule.total:
            raise InputError(f"{language} cannot express a --total-gap over several gaps")
    return spans
