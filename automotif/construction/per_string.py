"""The steps of a query that treat each string by itself: all that comes before the intersection."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from automata.fa.dfa import DFA
from automata.fa.nfa import NFA

from automotif.construction.assembly import transition_count
from automotif.construction.budget import FEWER_BLOCKS, SHORTER_INPUT, Budget
from automotif.construction.dawg import determinise
from automotif.construction.delays import limit_delays
from automotif.construction.epsilon import add_parallel_epsilon, remove_epsilon
from automotif.construction.factors import hamming_factor_automaton
from automotif.construction.gap_automata import apply_gap_filter, gap_filter
from automotif.construction.mismatches import limit_mismatches
from automotif.construction.repetitions import RepetitionTable, repetition_table
from automotif.construction.rigid import spell_gaps
from automotif.construction.sequence_automata import (
    chain_placements,
    placements_by_string,
    transitions_without_epsilon,
)
from automotif.construction.two_strands import join_strands
from automotif.model.alphabet import Alphabet, Block
from automotif.model.delays import Delay
from automotif.model.query import Query
from automotif.model.sequences import Sequences

_NARROWER = "narrow the gap rule, raise -p, or use fewer sequences"


class Chain(NamedTuple):
    """The MS_i after each step from 4 on. `Stages` says what the fields are."""

    sequence_automata: tuple[NFA, ...]
    with_epsilon: tuple[NFA, ...]
    without_epsilon: tuple[NFA, ...]
    gap_filter: DFA | None
    filtered: tuple[NFA, ...]
    with_gaps: tuple[NFA, ...]
    either_strand: tuple[NFA, ...]

    @property
    def last(self) -> tuple[NFA, ...]:
        """Return one automaton for each sequence, which accepts the blocks that occur in it."""
        return self.either_strand or self.with_gaps or self.filtered

    def leftmost_suffices(self, query: Query) -> bool:
        """Return whether gaps do not count, so that an earlier position can do all that a later one can."""
        gaps = self.gap_filter
        allows_all = gaps is None or (
            len(gaps.states) == 1 and transition_count(gaps) == len(gaps.input_symbols)
        )
        return allows_all and not self.with_gaps and query.delay is None


@dataclass(frozen=True)
class Strings:
    """The input, or the sequences that a motif must be absent from, with the steps that a query asks for."""

    sequences: Sequences
    query: Query
    alphabet: Alphabet
    """That of the motifs."""
    max_states: int
    first_number: int = 1

    @cached_property
    def numbered(self) -> dict[int, Block]:
        """With both strands, each string i is followed by its reverse complement, -i."""
        strings = {}
        for number, string in enumerate(self.sequences, self.first_number):
            strings[number] = string
            if self.query.both_strands:
                strings[-number] = self.alphabet.reverse_complement(string)
        return strings

    def factor_automata(self) -> tuple[NFA, ...]:
        mismatches = min(self.query.block_mismatches, longest_block(self.query, self.sequences))
        symbols = frozenset(self.alphabet.symbols)
        # The size of the union is known beforehand, so a large input is refused before any work is done.
        budget = Budget("the union of the factor automata", SHORTER_INPUT, self.max_states)
        lengths = np.tile(self.sequences.lengths, 1 + self.query.both_strands)
        copies = np.minimum(lengths, mismatches) + 1
        states = 1 + int((copies * (lengths + 1) - copies * (copies - 1) // 2).sum())
        budget.check_states(states)
        budget.spend(2 * states * len(symbols) if mismatches else 0)
        return tuple(
            hamming_factor_automaton(
                string, number, mismatches=mismatches, symbols=symbols, max_states=self.max_states
            )
            for number, string in self.numbered.items()
        )

    def dawg(self, m_f: NFA) -> DFA:
        # Approximate factors are too many to determinise in full, and longer ones than q are never used.
        depth = longest_block(self.query, self.sequences) if self.query.block_mismatches else None
        return determinise(m_f, depth=depth, max_states=self.max_states)

    def table(self, dawg: DFA, quorum: int) -> RepetitionTable:
        shortest, longest = shortest_block(self.query), longest_block(self.query, self.sequences)
        table = repetition_table(
            dawg,
            shortest,
            longest if shortest <= longest else 0,
            quorum=quorum,
            tokens=self.alphabet.kind == "tokens",
            max_states=self.max_states,
        )
        lengths = self.query.lengths
        return {factor: row for factor, row in table.items() if any(len(factor) in span for span in lengths)}

    def chain(self, table: RepetitionTable) -> Chain:
        most = self.max_states
        sequence_automata = self._sequence_automata(table)
        with_epsilon = tuple(map(add_parallel_epsilon, sequence_automata))
        without_epsilon = tuple(remove_epsilon(automaton, max_states=most) for automaton in with_epsilon)
        gaps = self._gap_filter()
        filtered = self._filtered(without_epsilon, gaps)
        with_gaps: tuple[NFA, ...] = ()
        either_strand: tuple[NFA, ...] = ()
        if self.query.rigid:
            spelled = (spell_gaps(automaton, max_states=most) for automaton in filtered)
            with_gaps = self._within_budget(spelled, "the MS_i that spell their gaps")
        if self.query.both_strands:
            strands = with_gaps or filtered
            pairs = zip(strands[::2], strands[1::2], strict=True)
            either_strand = tuple(join_strands(*pair, max_states=most) for pair in pairs)
        return Chain(
            sequence_automata, with_epsilon, without_epsilon, gaps, filtered, with_gaps, either_strand
        )

    def _sequence_automata(self, table: RepetitionTable) -> tuple[NFA, ...]:
        placements = placements_by_string(table)
        # Step 5b is quadratic, so its size is judged here, before steps 4 and 5a are spent on it.
        budget = Budget("the MS_i without ε-transitions", FEWER_BLOCKS, self.max_states)
        budget.spend(sum(map(transitions_without_epsilon, placements.values())))
        factors = frozenset(table)
        return tuple(
            chain_placements(placements.get(number, []), number, factors, self.max_states)
            for number in self.numbered
        )

    def _gap_filter(self) -> DFA | None:
        rule, longest = self.query.gaps, self.sequences.longest
        if rule.is_free:
            return None
        room = max(longest - 2 * shortest_block(self.query), 0)
        if rule.total is not None and rule.total >= room:
            # No occurrence can pass this bound, so the filter need not count up to it.
            rule = replace(rule, total=None)
        most_gaps = max(self.query.most_blocks(longest) - 1, 0)
        return gap_filter(rule, room, most_gaps=most_gaps, max_states=self.max_states)

    def _filtered(self, automata: Sequence[NFA], gaps: DFA | None) -> tuple[NFA, ...]:
        def filter_one(automaton: NFA, number: int) -> NFA:
            if self.query.delay is not None:
                automaton = self._within_delay(automaton, number - self.first_number, self.query.delay)
            if gaps is not None:
                automaton = apply_gap_filter(automaton, gaps, max_states=self.max_states)
            if most := counted_mismatches(self.query):
                automaton = limit_mismatches(
                    automaton, self.numbered[number], most, max_states=self.max_states
                )
            return automaton

        return self._within_budget(map(filter_one, automata, self.numbered), "the filtered MS_i")

    def _within_delay(self, automaton: NFA, index: int, delay: Delay) -> NFA:
        times, offsets = self.sequences.times, self.sequences.offsets
        assert times.ticks is not None
        ticks = times.ticks[offsets[index] : offsets[index + 1]].tolist()
        return limit_delays(automaton, ticks, *delay.in_ticks(times), max_states=self.max_states)

    def _within_budget(self, automata: Iterable[NFA], subject: str) -> tuple[NFA, ...]:
        """Each automaton has a limit of its own, but many small ones must not add up without bound."""
        budget = Budget(subject, _NARROWER, self.max_states)
        kept = []
        for automaton in automata:
            budget.spend(transition_count(automaton) + 10 * len(automaton.states))
            kept.append(automaton)
        return tuple(kept)


def shortest_block(query: Query) -> int:
    return min(span.low for span in query.lengths)


def longest_block(query: Query, sequences: Sequences) -> int:
    return max(span.top(sequences.longest) for span in query.lengths)


def counted_mismatches(query: Query) -> int:
    """Return the bound on all mismatches of an occurrence, or 0 if none need be counted."""
    return (query.block_mismatches and query.mismatches) or 0
