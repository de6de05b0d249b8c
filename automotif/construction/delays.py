"""A bound on the delays between blocks, as a filter on the transitions of MS_i."""

from collections.abc import Sequence

from automata.fa.nfa import NFA

from automotif.construction.assembly import NfaRow, make_nfa, reachable_nfa_rows
from automotif.construction.budget import MAX_STATES, Budget
from automotif.construction.dawg import require_no_epsilon
from automotif.construction.states import Position


def limit_delays(
    automaton: NFA,
    times: Sequence[float],
    least: float = 0,
    most: float | None = None,
    *,
    max_states: int = MAX_STATES,
) -> NFA:
    """Return MS_i^N, filtered or not, without the transitions whose delay is outside `least` to `most`.

    `times` has the time of each symbol of the string. A transition's delay runs from the last symbol behind
    its source to the first symbol of its block. What lies before the first block is no delay.

    >>> from automotif.construction import *
    >>> table = repetition_table(determinise(remove_epsilon(factor_automaton("abc"))), p=1, q=1)
    >>> ms = remove_epsilon(add_parallel_epsilon(sequence_automaton(table, 1)))
    >>> soon = limit_delays(ms, [0, 50, 70], most=60)
    >>> soon.accepts_input(("a", "b", "c")), soon.accepts_input(("a", "c"))
    (True, False)
    """
    require_no_epsilon(automaton, "limit_delays")

    def fits(source: Position, start: int) -> bool:
        delay = times[start] - times[source.end - 1]
        return source == automaton.initial_state or (least <= delay and (most is None or delay <= most))

    def row_of(state: Position) -> NfaRow:
        return {
            block: kept
            for block, targets in automaton.transitions.get(state, {}).items()
            if (kept := frozenset(target for target in targets if fits(state, target.end - len(block))))
        }

    budget = Budget("an MS_i under --delay", "use shorter sequences", max_states)
    rows = reachable_nfa_rows(automaton.initial_state, row_of, budget)
    return make_nfa(
        rows, automaton.initial_state, automaton.input_symbols, automaton.final_states & set(rows)
    )
