"""The minimal DFA of the words that pass a matrix's threshold.

The weighted automaton is made deterministic level by level. A state is the set of layouts that can still
pass, each with what is left of its budget. That is rounded down to a cost which the remaining columns can
have, so equal futures meet early. One pass from the last level to the first merges the rest (Revuz, 1992).
"""

from bisect import bisect_right
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from automata.fa.dfa import DFA

from automotif.model.arrays import sorted_set
from automotif.model.errors import LimitError
from automotif.model.scoring_matrix import ScoringMatrix

_State: TypeAlias = tuple[tuple[int, int], ...]
"""These are pairs of a layout's number and its budget."""


def passing_words(scoring: ScoringMatrix, budget: int, letters: str, most_states: int) -> DFA:
    """Return the partial DFA of the words that cost at most `budget` in a layout of just their length."""
    layouts, columns = list(scoring.layouts()), scoring.columns.tolist()
    column_at = [{offset: column for column, offset in enumerate(each.offsets)} for each in layouts]
    possible = _possible_costs(scoring, budget)

    def after(state: _State, depth: int, letter: int) -> Iterator[tuple[int, int]]:
        for layout, left in state:
            column = column_at[layout].get(depth)
            if column is None and depth < layouts[layout].offsets[-1]:
                yield layout, left
            elif column is not None and (rest := left - columns[column][letter]) >= 0:
                yield layout, possible[column + 1][bisect_right(possible[column + 1], rest) - 1]

    start = tuple((number, budget - each.cost) for number, each in enumerate(layouts) if each.cost <= budget)
    levels: list[dict[_State, list[_State]]] = []
    frontier, count = {start}, 0
    while frontier:
        if (count := count + len(frontier)) > most_states:
            raise LimitError(
                f"the automaton of this matrix takes more than {most_states:,} states to build: "
                "give a smaller pvalue, or raise max_states in limits"
            )
        depth = len(levels)
        levels.append(
            {state: [tuple(after(state, depth, at)) for at in range(len(letters))] for state in frontier}
        )
        frontier = {target for targets in levels[-1].values() for target in targets if target}

    classes: dict[tuple[bool, tuple[tuple[str, int], ...]], int] = {}
    later: dict[_State, int] = {}
    for depth, level in reversed(list(enumerate(levels))):
        merged = {}
        for state in sorted(level):
            is_final = any(layouts[layout].offsets[-1] == depth - 1 for layout, _ in state)
            moves = tuple((letter, later[to]) for letter, to in zip(letters, level[state], strict=True) if to)
            merged[state] = classes.setdefault((is_final, moves), len(classes))
        later = merged

    # The start was classed last, so counting down numbers it 0.
    last = len(classes) - 1
    transitions: dict[Any, dict[str, Any]] = {
        last - number: {letter: last - target for letter, target in moves}
        for (_, moves), number in classes.items()
    }
    return DFA(
        states=set(transitions),
        input_symbols=set(letters),
        transitions=transitions,
        initial_state=0,
        final_states={last - number for (is_final, _), number in classes.items() if is_final},
        allow_partial=True,
    )


def _possible_costs(scoring: ScoringMatrix, budget: int) -> list[list[int]]:
    """Return, for each column and for the end, the sorted costs within the budget of all from there on."""
    possible = [[0]]
    for column in scoring.columns[::-1]:
        sums = sorted_set(np.add.outer(column, possible[-1]))
        possible.append(sums[sums <= max(budget, 0)].tolist())
    return possible[::-1]
