"""Steps 1d and 1e: the test for determinism, and the subset construction that gives the DAWG."""

from automata.fa.dfa import DFA
from automata.fa.nfa import NFA

from automotif.construction.assembly import EPSILON, DfaRow, make_dfa, merged_row, reachable_dfa_rows
from automotif.construction.budget import MAX_STATES, SHORTER_INPUT, Budget
from automotif.construction.states import State
from automotif.model.errors import InputError


def is_deterministic(automaton: NFA) -> bool:
    """Step 1d. If M_F is deterministic, each factor ends in one place, so no two strings share one.

    >>> from automotif.construction import factor_automaton, remove_epsilon, union
    >>> is_deterministic(remove_epsilon(union([factor_automaton("ab", 1), factor_automaton("cd", 2)])))
    True
    """
    return all(
        len(targets) <= (label != EPSILON)
        for row in automaton.transitions.values()
        for label, targets in row.items()
    )


def determinise(automaton: NFA, *, depth: int | None = None, max_states: int = MAX_STATES) -> DFA:
    """M_DF: the subset construction. Each state is its d-subset, a frozenset of the NFA's states.

    With a `depth`, it stops there, and is complete only for words of up to that many symbols.

    >>> from automotif.construction import factor_automaton, remove_epsilon
    >>> dawg = determinise(remove_epsilon(factor_automaton("abab")))
    >>> sorted(dawg.read_input("ab"))
    [2¹, 4¹]
    """
    require_no_epsilon(automaton, "determinise")
    budget = Budget("the DAWG", SHORTER_INPUT, max_states)
    initial = frozenset({automaton.initial_state})
    distance = {initial: 0}

    def row_of(subset: frozenset[State]) -> DfaRow:
        if distance[subset] == depth:
            return {}
        row = merged_row(automaton.transitions.get(state, {}) for state in subset)
        budget.spend(len(subset) + sum(map(len, row.values())))
        for target in row.values():
            distance.setdefault(target, distance[subset] + 1)
        return dict(sorted(row.items()))

    rows = reachable_dfa_rows(initial, row_of, budget)
    final = (subset for subset in rows if not subset.isdisjoint(automaton.final_states))
    return make_dfa(rows, initial, automaton.input_symbols, final)


def require_no_epsilon(automaton: NFA, step: str) -> None:
    if any(row.get(EPSILON) for row in automaton.transitions.values()):
        raise InputError(f"{step} takes automata without ε-transitions: call remove_epsilon first")
