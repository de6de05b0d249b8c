"""From options, as Python values or as command-line text, to a checked `Query`."""

import numbers
import re
import reprlib
import warnings
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias, get_args

from automotif.model.delays import DelayOption, has_unit, parse_delay
from automotif.model.errors import AutomotifWarning, InputError
from automotif.model.gaps import DfaRule, GapRule, Gaps
from automotif.model.query import Order, Query, Selection
from automotif.model.span import UNBOUNDED, Span

if TYPE_CHECKING:
    from automata.fa.dfa import DFA

LengthOption: TypeAlias = int | str | Sequence[int]
SpanOption: TypeAlias = int | str | tuple[int, int | None]
GapOption: TypeAlias = SpanOption | Sequence[SpanOption]

_MOST_DIGITS = 100
_SPAN_FORMS = "N, MIN:MAX or MIN:"


def parse_query(
    *,
    p: LengthOption,
    q: LengthOption | None = None,
    m: SpanOption | None = None,
    gap: GapOption | None = None,
    total_gap: int | str | None = None,
    gap_rule: "GapRule | DFA | None" = None,
    delay: DelayOption | None = None,
    quorum: int | str | None = None,
    maximal: bool = False,
    closed: bool = False,
    longest: bool = False,
    mismatches: int | str | None = None,
    block_mismatches: int | str | None = None,
    rigid: bool = False,
    both_strands: bool = False,
    sort: str | None = None,
    has_control: bool = False,
    m_from: str = "-m",
) -> Query:
    """Check the options one by one and against each other. `m_from` is what messages call `m`.

    >>> query = parse_query(p="6,4", q=6, gap=(16, 18))
    >>> [str(span) for span in (*query.lengths, query.blocks, *query.gaps.spans)]
    ['6', '4:6', '2', '16:18']
    """
    least = _lengths("-p", p)
    if q is None and isinstance(p, tuple) and len(least) == 2 and least[0] < least[1]:
        warnings.warn(
            f"p={p} means two blocks, of {least[0]} and {least[1]} symbols. For a range of lengths write "
            f"p={least[0]}, q={least[1]}; for two blocks, write the list p={least}",
            AutomotifWarning,
            stacklevel=3,
        )
    greatest = least if q is None else _lengths("-q", q)
    if has_unit(gap) or has_unit(total_gap):
        option = "--gap" if has_unit(gap) else "--total-gap"
        example = gap if isinstance(gap, str) and re.fullmatch(r"[\w.]+:[\w.]*", gap) else "0:1h"
        raise InputError(f"{option} counts events; to bound the time between blocks, give --delay {example}")
    if delay is not None and both_strands:
        raise InputError("--delay cannot go with --both-strands: times run one way")
    spans = (UNBOUNDED,) if gap is None else _gap_spans(gap)
    implied = {
        option: count
        for option, count, is_list in (
            ("-p", len(least), _is_list(p, least)),
            ("-q", len(greatest), q is not None and _is_list(q, greatest)),
            ("--gap", len(spans) + 1, _is_list(gap, spans)),
        )
        if is_list
    }
    blocks = _block_count(m, m_from, implied)
    total = None if total_gap is None else whole_number("--total-gap", total_gap, 0)
    gaps = Gaps(spans, total, _custom_rule(gap_rule))
    _check_total(gaps, blocks)
    in_all, in_block = _mismatches(mismatches, block_mismatches)
    return Query(
        lengths=_length_spans(least, greatest),
        blocks=blocks,
        gaps=gaps,
        quorum=_quorum(quorum),
        selection=_selection({"maximal": maximal, "closed": closed, "longest": longest}),
        mismatches=in_all,
        block_mismatches=in_block,
        rigid=bool(rigid),
        both_strands=bool(both_strands),
        sort=_order(("significance" if has_control else "length") if sort is None else sort),
        delay=None if delay is None else parse_delay(delay),
    )


def parse_goal(
    query: Query, *, top: int | str | None, distinct: bool, best_effort: bool, beam: int | str | None
) -> dict[str, Any]:
    """Return the fields of a `Problem` that say how much of the result is wanted."""
    if best_effort and query.selection != "longest":
        raise InputError("--best-effort looks for one longest motif, so it needs --longest")
    if beam is not None and not best_effort:
        raise InputError("--beam sets the effort of --longest --best-effort, so it needs both")
    return {
        "top": None if top is None else whole_number("--top", top, 1),
        "distinct": bool(distinct),
        "best_effort": bool(best_effort),
        "beam": None if beam is None else whole_number("--beam", beam, 1),
    }


def whole_number(option: str, value: object, least: int, *, expected: str = "a whole number") -> int:
    if isinstance(value, str) and re.fullmatch(r"\s*[-+]?[0-9]+\s*", value):
        # `int` refuses thousands of digits, and a few more than we take are enough to refuse them here.
        value = int(value.strip()[: _MOST_DIGITS + 2])
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputError(f"{option} takes {expected}, not {reprlib.repr(value)}")
    if abs(int(value)) >= 10**_MOST_DIGITS:
        raise InputError(f"{option} takes a number of at most {_MOST_DIGITS} digits")
    if int(value) < least:
        raise InputError(f"{option} must be {least} or more, not {value}")
    return int(value)


def _lengths(option: str, value: LengthOption) -> list[int]:
    parts: object = value.split(",") if isinstance(value, str) else value
    if not isinstance(parts, list | tuple) or not parts:
        parts = [value]
    return [whole_number(option, part, 1, expected="a length, or a list of one a block") for part in parts]


def _length_spans(least: list[int], greatest: list[int]) -> tuple[Span, ...]:
    count = max(len(least), len(greatest))
    pairs = list(zip(least * (count // len(least)), greatest * (count // len(greatest)), strict=True))
    for number, (low, high) in enumerate(pairs, 1):
        if low > high:
            where = f" for block {number}" if count > 1 else ""
            raise InputError(f"-p {low} is above -q {high}{where}")
    return tuple(Span(low, high) for low, high in pairs)


def _span(option: str, value: object, least: int) -> Span:
    ends = value.split(":") if isinstance(value, str) else value
    if not isinstance(ends, list | tuple):
        ends = [ends]
    if len(ends) not in (1, 2) or _is_blank(ends[0]):
        raise InputError(f"{option} takes {_SPAN_FORMS}, not {reprlib.repr(value)}")
    low = whole_number(option, ends[0], least, expected=_SPAN_FORMS)
    high = None if _is_blank(ends[-1]) else whole_number(option, ends[-1], least, expected=_SPAN_FORMS)
    if high is not None and low > high:
        raise InputError(f"{option} {low}:{high} has its MIN above its MAX")
    return Span(low, high)


def _is_blank(end: object) -> bool:
    return end is None or (isinstance(end, str) and not end.strip())


def _gap_spans(gap: GapOption) -> tuple[Span, ...]:
    """A pair in a tuple is one range; a list, or any other tuple, has one entry a gap."""
    parts: Sequence[object] = [gap]
    if isinstance(gap, str):
        parts = gap.split(",")
    elif isinstance(gap, list | tuple) and gap:
        is_pair = len(gap) == 2 and not any(isinstance(end, str | list | tuple) for end in gap)
        parts = [gap] if isinstance(gap, tuple) and is_pair else gap
    return tuple(_span("--gap", part, 0) for part in parts)


def _is_list(given: object, entries: Sequence[object]) -> bool:
    """Only Python can write a list of one entry."""
    return len(entries) > 1 or isinstance(given, list)


def _block_count(m: SpanOption | None, m_from: str, implied: dict[str, int]) -> Span:
    asked = Span(2, None) if m is None else _span("-m", m, 1)
    if not implied:
        return asked
    (option, count), *others = implied.items()
    for other, other_count in others:
        if other_count != count:
            raise InputError(
                f"the list in {option} is for {count} blocks, but that in {other} for {other_count}"
            )
    if m is not None and count not in asked:
        raise InputError(f"the list in {option} is for {count} blocks, but {m_from} has {asked}")
    return Span(count, count)


def _custom_rule(rule: "GapRule | DFA | None") -> GapRule | None:
    if rule is None or isinstance(rule, GapRule):
        return rule
    from automata.fa.dfa import DFA

    if not isinstance(rule, DFA) or not all(str(symbol).isdecimal() for symbol in rule.input_symbols):
        raise InputError("gap_rule takes a GapRule, or an automata-lib DFA whose symbols are gap lengths")
    return DfaRule.of(rule)


def _check_total(gaps: Gaps, blocks: Span) -> None:
    needed = sum(span.low for span in gaps.spans) * (1 if len(gaps.spans) > 1 else blocks.low - 1)
    if gaps.total is not None and gaps.total < needed:
        raise InputError(
            f"--total-gap {gaps.total} is below the {needed} that --gap needs for {blocks.low} blocks"
        )


def _quorum(quorum: int | str | None) -> int | Fraction:
    if quorum is None:
        return Fraction(1)
    text = quorum.strip() if isinstance(quorum, str) else ""
    percentage = re.fullmatch(r"([0-9]{1,20}(?:\.[0-9]{0,20})?|\.[0-9]{1,20})\s*%", text)
    if not percentage:
        fraction = text if isinstance(quorum, numbers.Integral) else str(quorum).strip()
        if re.fullmatch(r"0?\.[0-9]*[1-9][0-9]*|1\.0+", fraction):
            percent = f"{(Decimal(fraction) * 100).normalize():f}%"
            written = percent if isinstance(quorum, str) else f'"{percent}"'
            raise InputError(f"--quorum {fraction} is no number of sequences; for a share, write {written}")
        return whole_number("--quorum", quorum, 1, expected="a number of sequences or a share such as 50%")
    share = Fraction(percentage[1]) / 100
    if not 0 < share <= 1:
        raise InputError(f"--quorum must be above 0% and at most 100%, not {text}")
    return share


def _selection(flags: dict[Selection, bool]) -> Selection | None:
    chosen = [name for name, is_set in flags.items() if is_set]
    if len(chosen) > 1:
        raise InputError(f"--{chosen[0]} and --{chosen[1]} each choose the motifs to keep: give only one")
    return chosen[0] if chosen else None


def _mismatches(in_all: int | str | None, in_block: int | str | None) -> tuple[int | None, int]:
    total = None if in_all is None else whole_number("--mismatches", in_all, 0)
    if in_block is None:
        return total or 0, total or 0
    each = whole_number("--block-mismatches", in_block, 0)
    return total, each if total is None else min(each, total)


def _order(sort: str) -> Order:
    orders: tuple[Order, ...] = get_args(Order)
    if sort not in orders:
        raise InputError(f"--sort takes {', '.join(orders[:-1])} or {orders[-1]}, not {sort!r}")
    return orders[orders.index(sort)]
