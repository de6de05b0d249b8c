"""The text of `--steps`: the construction stage by stage, with its sizes and its tables."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice

from automata.fa.dfa import DFA
from automata.fa.nfa import NFA

from automotif.construction.assembly import rows_of, transition_count
from automotif.construction.repetitions import Repetition
from automotif.construction.stages import Stages
from automotif.construction.states import Position, State, reading_order, subset_name
from automotif.formats.wording import counted
from automotif.model.errors import LimitError
from automotif.model.notation import format_block
from automotif.model.printable import printable

_MOST_ROWS = 30
_MOST_AUTOMATA = 8
_MOST_IN_ROW = 12
_MOST_IN_LIST = 40
_WIDEST_NAME = 40


def describe_steps(stages: Stages) -> str:
    """Return a paragraph for each step of the 2006 paper, and for the structures of the other two."""
    sections = [_factor_steps(stages)]
    if not stages.exits_early:
        steps = (_table_steps, _sequence_steps, _filter_steps, _variant_steps, _intersection_steps)
        sections += [step(stages) for step in (*steps, _narrowing_steps, _labels, _trie)]
    return "\n\n".join(filter(None, map("\n".join, sections))) + "\n"


def _factor_steps(stages: Stages) -> Iterator[str]:
    distance = stages.query.block_mismatches
    kind = f"factor automaton for Hamming distance {distance}" if distance else "factor automaton"
    yield f"Step 1a. The {kind} of each string, with ε-transitions"
    if stages.query.both_strands:
        yield "  String -i is the reverse complement of string i, and 3⁻¹ is position 3 of string -1."
    yield from _sizes("M_{}ε", stages.factor_automata)
    yield "Step 1b. Their union"
    yield _size("M_ε", stages.union)
    yield "Step 1c. The union without ε-transitions"
    yield _size("M_F", stages.union_without_epsilon)
    yield "Step 1d. The early exit"
    if stages.exits_early:
        yield "  M_F is deterministic: no two strings share a symbol, so there is no motif."
        return
    reason = "One string is enough for a motif" if stages.quorum == 1 else "M_F is nondeterministic"
    yield f"  {reason}, so the construction goes on."
    yield "Step 1e. The DAWG, whose states are d-subsets (3¹ is position 3 of string 1)"
    yield _size("M_DF", stages.dawg)
    if distance:
        yield "  Each prime (3¹′) is a mismatch. The DAWG stops at the greatest block length."


def _table_steps(stages: Stages) -> Iterator[str]:
    table = stages.repetition_table
    yield "Step 2. The repetition table (F first, G with a gap, S square, O overlapping)"
    rows = ((_cut(format_block(factor)), *_repetitions(row)) for factor, row in table.items())
    if table:
        yield from _table(("factor", "d-subset", "repetitions"), rows, len(table))
    else:
        yield f"  No factor of an allowed length occurs in {_holders(stages)}."
    yield f"Step 3. The factor alphabet: {counted(len(table), 'symbol')}"
    names = (_cut(format_block(factor)) for factor in stages.factor_alphabet)
    yield f"  FA = {{{_list(names, len(table), _MOST_IN_LIST)}}}"


def _repetitions(row: Sequence[Repetition]) -> tuple[str, str]:
    # A row that must be cut is cut short, to leave room for saying so.
    most = _MOST_IN_ROW if len(row) <= _MOST_IN_ROW else _MOST_IN_ROW // 3
    return _subset([position for position, _ in row], most), _list(map(repr, row), len(row), most)


def _sequence_steps(stages: Stages) -> Iterator[str]:
    yield "Step 4. The sequences of non-overlapping factors in each string"
    yield from _sizes("MS_{}", stages.sequence_automata)
    yield "Step 5a. With an ε-transition parallel to each transition"
    yield from _sizes("MS_{}^ε", stages.with_epsilon)
    yield "Step 5b. Without ε-transitions"
    yield from _sizes("MS_{}^N", stages.without_epsilon)


def _filter_steps(stages: Stages) -> Iterator[str]:
    gaps = stages.gap_filter
    bounds = []
    if gaps is not None:
        bounds.append("the gap filter")
        yield "The gap filter, which reads gap lengths from state g0"
        yield _size("filter", gaps)
        rows = (
            (f"g{state}", "yes" if state in gaps.final_states else "no", _moves(gaps, state))
            for state in sorted(gaps.states)
        )
        yield from _table(("state", "final", "gaps → next state"), rows, len(gaps.states))
    if stages.is_filtered:
        if stages.query.delay is not None:
            bounds.append(f"the delays {stages.query.delay.text}")
        if stages.query.block_mismatches and stages.query.mismatches:
            bounds.append(f"a counter of mismatches up to {stages.query.mismatches:,}")
        yield f"Each MS_i^N composed with {' and '.join(bounds)}"
        yield from _sizes("filtered MS_{}", stages.filtered)


def _variant_steps(stages: Stages) -> Iterator[str]:
    if stages.with_gaps:
        yield "Rigid motifs: each MS_i reads the length of a gap, as in *{2}, before the next factor"
        yield from _sizes("rigid MS_{}", stages.with_gaps)
    if stages.either_strand:
        yield "Both strands: the union of MS_i and MS_-i, which counts as one string"
        yield from _sizes("MS_±{}", stages.either_strand)


def _moves(gaps: DFA, state: int) -> str:
    row = rows_of(gaps)[state]
    moves = []
    for (_, target), run in groupby(enumerate(sorted(row)), lambda pair: (pair[1] - pair[0], row[pair[1]])):
        first, *rest = (gap for _, gap in run)
        moves.append(f"{first}:{rest[-1]} → g{target}" if rest else f"{first} → g{target}")
    return _list(moves, len(moves)) or "none"


def _intersection_steps(stages: Stages) -> Iterator[str]:
    yield f"Step 5c. The intersection by state marking, for what occurs in {_holders(stages)}"
    yield _size("MS", stages.intersection)
    yield f"Step 5d. The block filter (-m {stages.query.blocks}), and MS composed with it"
    yield _size("filter", stages.block_filter)
    yield _size("filtered MS", stages.motif_automaton)
    if stages.query.selection in ("maximal", "closed"):
        yield f"  --{stages.query.selection} then selects among the motifs that it accepts."
    if stages.query.both_strands:
        yield "  Of a motif and its reverse complement, only the alphabetically first is reported."


def _narrowing_steps(stages: Stages) -> Iterator[str]:
    if stages.constraint is not None and stages.constrained is not None:
        yield "The constraint on the blocks, and MS composed with it"
        yield _size("constraint", stages.constraint)
        yield _size("constrained MS", stages.constrained)
    if stages.difference is not None:
        yield "The strings that must not hold a motif, by the same steps, and MS less what they accept"
        yield from _sizes("MS_{}", stages.absent_automata)
        yield _size("difference", stages.difference)
    if stages.query.selection == "longest":
        yield "--longest then takes one of these motifs."


def _labels(stages: Stages) -> Iterator[str]:
    words, strings = stages.labels
    if not words:
        return
    yield f"The strings as labels of their words of {counted(len(words[0]), 'symbol')} (2004)"
    names = (f"{label} = {_cut(format_block(word))}" for label, word in enumerate(words, 1))
    yield f"  {_list(names, len(words), _MOST_IN_LIST)}"
    for number, labels in enumerate(strings[:_MOST_AUTOMATA], 1):
        marks = (str(label or "-") for label in labels)
        yield f"  S_{number}: {_list(marks, len(labels), _MOST_IN_LIST, ' ')}"
    yield from _rest(len(strings) - _MOST_AUTOMATA, "string")


def _trie(stages: Stages) -> Iterator[str]:
    yield "The trie of common segments, with their end positions (2007)"
    try:
        trie = stages.trie
    except LimitError as error:
        yield f"  It is left out, as {printable(str(error))}."
        return
    yield _size("trie", trie)
    segments = [segment for segment in rows_of(trie) if segment.word]
    if segments:
        rows = (
            (_cut(format_block(word)), _subset(sorted(ends, key=reading_order), 2 * _MOST_IN_ROW))
            for word, ends in segments
        )
        yield from _table(("segment", "ends"), rows, len(segments))


def _holders(stages: Stages) -> str:
    count = len(stages.sequences)
    return "every string" if stages.quorum == count else f"at least {stages.quorum:,} of {count:,} strings"


def _size(name: str, *automata: NFA | DFA) -> str:
    states = sum(len(automaton.states) for automaton in automata)
    return (
        f"  {name}: {counted(states, 'state')}, {counted(sum(map(transition_count, automata)), 'transition')}"
    )


def _sizes(name: str, automata: Sequence[NFA]) -> Iterator[str]:
    for automaton in automata[:_MOST_AUTOMATA]:
        start: State = automaton.initial_state
        yield _size(name.format(start.string), automaton)
    if rest := automata[_MOST_AUTOMATA:]:
        yield _size(f"… and {len(rest):,} more, together", *rest)


def _table(header: tuple[str, ...], rows: Iterable[tuple[str, ...]], count: int) -> Iterator[str]:
    shown = [header, *islice(rows, _MOST_ROWS)]
    widths = [max(map(len, column)) for column in zip(*shown, strict=True)]
    for row in shown:
        yield "  " + "  ".join(map(str.ljust, row, widths)).rstrip()
    yield from _rest(count - _MOST_ROWS, "row")


def _rest(count: int, noun: str) -> Iterator[str]:
    if count > 0:
        yield f"  … and {counted(count, 'more ' + noun)}"


def _list(names: Iterable[str], count: int, most: int = _MOST_IN_ROW, separator: str = ", ") -> str:
    return separator.join(islice(names, most)) + (f" … and {count - most:,} more" if count > most else "")


def _subset(positions: Sequence[Position], most: int) -> str:
    return subset_name(positions[:most]) + (f" … {len(positions):,} in all" if len(positions) > most else "")


def _cut(name: str) -> str:
    return name if len(name) <= _WIDEST_NAME else name[: _WIDEST_NAME - 1] + "…"
