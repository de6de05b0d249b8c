"""The bound on the mismatches of a whole occurrence, as a counter composed with MS_i."""

from collections.abc import Sequence
from functools import cache

from automata.fa.nfa import NFA

from automotif.construction.assembly import NfaRow, make_nfa, reachable_nfa_rows
from automotif.construction.budget import MAX_STATES, Budget
from automotif.construction.dawg import require_no_epsilon
from automotif.construction.states import Position
from automotif.model.alphabet import Block, Symbol


def limit_mismatches(
    automaton: NFA, string: Sequence[Symbol], most: int, *, max_states: int = MAX_STATES
) -> NFA:
    """MS_i^N, filtered or not, cut down to the occurrences in `string` with at most `most` mismatches in all.

    >>> from automotif.construction import *
    >>> dawg = determinise(remove_epsilon(hamming_factor_automaton("ab", mismatches=1)))
    >>> ms = remove_epsilon(add_parallel_epsilon(sequence_automaton(repetition_table(dawg, p=1, q=1), 1)))
    >>> ms.accepts_input(("b", "a")), limit_mismatches(ms, "ab", 1).accepts_input(("b", "a"))
    (True, False)
    """
    require_no_epsilon(automaton, "limit_mismatches")
    budget = Budget(
        "counting mismatches in MS_i", "allow fewer mismatches, or use shorter sequences", max_states
    )

    @cache
    def distance(block: Block, end: int) -> int:
        return sum(ours != theirs for ours, theirs in zip(block, string[end - len(block) : end], strict=True))

    @cache
    def counted(position: Position, mismatches: int) -> Position:
        return position._replace(mismatches=mismatches)

    def row_of(state: Position) -> NfaRow:
        row = {}
        for block, targets in automaton.transitions.get(counted(state, 0), {}).items():
            budget.spend(len(targets))
            totals = ((target, state.mismatches + distance(block, target.end)) for target in targets)
            if kept := frozenset(counted(target, total) for target, total in totals if total <= most):
                row[block] = kept
        return row

    rows = reachable_nfa_rows(automaton.initial_state, row_of, budget)
    final = (state for state in rows if counted(state, 0) in automaton.final_states)
    return make_nfa(rows, automaton.initial_state, automaton.input_symbols, final)
