"""A transition diagram before it is laid out: its states in a fixed order, and its merged edges."""

from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from automata.fa.dfa import DFA
from automata.fa.nfa import NFA

from automotif.construction.assembly import EPSILON, Label, rows_of
from automotif.construction.states import State
from automotif.drawing.names import sort_key, state_name, symbols_name


class Edge(NamedTuple):
    """Parallel transitions as one, between the states with these numbers. ε has an edge of its own."""

    source: int
    target: int
    labels: list[Label]

    @property
    def is_epsilon(self) -> bool:
        return self.labels == [EPSILON]


@dataclass(frozen=True, eq=False)
class Drawn:
    """One automaton, and how to draw it."""

    automaton: NFA | DFA
    heading: str = ""
    """Stands before the arrow into the initial state. It is markup, such as `M<SUB>F</SUB>`."""
    name_state: Callable[[State], str] = state_name
    name_symbols: Callable[[Sequence[Label]], str] = symbols_name
    notes: Mapping[State, str] = field(default_factory=dict)
    """A further line for some states."""
    marked_states: Container[State] = ()
    marked_edges: Container[tuple[State, State]] = ()

    @cached_property
    def numbers(self) -> dict[State, int]:
        """The initial state is 0, and the rest follow in an order that no hash seed changes."""
        initial = self.automaton.initial_state
        states = [initial, *sorted(self.automaton.states - {initial}, key=sort_key)]
        return {state: number for number, state in enumerate(states)}

    def label(self, state: State) -> str:
        name = self.name_state(state)
        return f"{name}\n{self.notes[state]}" if state in self.notes else name

    def edges(self) -> Iterator[Edge]:
        is_dfa = isinstance(self.automaton, DFA)
        for state, source in self.numbers.items():
            parallel: dict[tuple[int, bool], list[Label]] = {}
            row = rows_of(self.automaton).get(state, {})
            for label in sorted(row, key=sort_key):
                for target in [row[label]] if is_dfa else row[label]:
                    parallel.setdefault((self.numbers[target], label == EPSILON), []).append(label)
            for (target, _), labels in sorted(parallel.items()):
                yield Edge(source, target, labels)
