"""What `discover` reports for tokens and text: a chain of blocks, with a range for each gap."""

from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING

import numpy as np

from automotif.discovery.finding import BaseFinding
from automotif.model.alphabet import Block
from automotif.model.arrays import Ints, runs, sorted_set
from automotif.model.notation import format_motif
from automotif.model.sequences import Sequences
from automotif.model.span import Span
from automotif.results.motif import Occurrence
from automotif.stored import storable

if TYPE_CHECKING:
    from automata.fa.nfa import NFA


@storable
@dataclass(frozen=True, eq=False, repr=False)
class EventFinding(BaseFinding):
    """A pattern of events that stands out. It is a statistical estimate, unlike a `Motif`."""

    log10_evalue: float
    blocks: tuple[Block, ...]
    gap_ranges: tuple[tuple[int, int | None], ...]
    """Between each two blocks lie at least and at most so many other events. None is no bound."""
    _sequences: Sequences
    _sites: Ints
    """Each site has a row with its sequence, and the start of each block."""
    expected: float | None = None
    """Shuffled sequences would have about this many sites. With a control, the next three stand in."""
    control_support: int | None = None
    explained: int | None = None
    """It flags this many sequences of the input that no earlier finding does."""
    covered: float | None = None
    """It and the earlier findings together flag this share of the input."""
    absent: bool = False
    """If so, it flags the sequences that lack the pattern, which the control has."""

    def __str__(self) -> str:
        return self.pattern

    def __repr__(self) -> str:
        verdict = "" if self.significant else ", not significant"
        return (
            f"<EventFinding {'without ' * self.absent}{self.pattern}: {len(self._sites):,} sites in "
            f"{self.support:,} sequences, log10 E-value {self.log10_evalue:.1f}{verdict}>"
        )

    def _repr_html_(self) -> str:
        return f"<p><code>{escape(repr(self)[1:-1])}</code></p>"

    @property
    def pattern(self) -> str:
        """Return the pattern as `scan` reads it."""
        return spelled(self.blocks, self.gap_ranges)

    @cached_property
    def support(self) -> int:
        """Return the number of sequences of the input that have the pattern."""
        return len(sorted_set(self._sites[:, 0]))

    @property
    def sites(self) -> tuple[Occurrence, ...]:
        """Return the disjoint occurrences in the input: as many as fit, each as short as it can be."""
        names = self._sequences.names
        return tuple(Occurrence(at, names[at], tuple(starts), "+", 0) for at, *starts in self._sites.tolist())

    @cached_property
    def delays(self) -> tuple[tuple[float, float, float], ...] | None:
        """Return the three quartiles of the time from each event to the next, or None if there are no times.

        They are in seconds, or in the log's own numbers.
        """
        times = self._sequences.times.values
        if times is None or not len(self._sites):
            return None
        sizes = np.array([len(block) for block in self.blocks])
        starts = self._sites[:, 1:] + self._sequences.offsets[self._sites[:, :1]]
        places = np.repeat(starts, sizes, axis=1) + runs(np.zeros_like(sizes), sizes)
        quartiles = np.quantile(np.diff(times[places]), [0.25, 0.5, 0.75], axis=0)
        return tuple((low, middle, high) for low, middle, high in quartiles.T.tolist())

    @cached_property
    def automaton(self) -> "NFA":
        """Return an automata-lib NFA that accepts exactly the words that match. Its tokens are strings."""
        from automata.fa.nfa import NFA

        events = {str(event) for each in (self._sequences.alphabet.symbols, *self.blocks) for event in each}
        moves: list[dict[str, set[int]]] = []

        def add(symbols: set[str]) -> None:
            moves.append({symbol: {len(moves) + 1} for symbol in symbols})

        for block, (low, high) in zip(self.blocks, [*self.gap_ranges, (0, 0)], strict=True):
            for event in block:
                add({str(event)})
            for length in range(low if high is None else high):
                add(events if length < low else events | {""})
            if high is None:
                moves.append({event: {len(moves)} for event in events} | {"": {len(moves) + 1}})
        return NFA(
            states=set(range(len(moves) + 1)),
            input_symbols=events,
            transitions=dict(enumerate([*moves, {}])),
            initial_state=0,
            final_states={len(moves)},
        )


def spelled(blocks: tuple[Block, ...], gap_ranges: tuple[tuple[int, int | None], ...]) -> str:
    return format_motif(blocks, [None if each == (0, None) else Span(*each) for each in gap_ranges])


def site_table(finding: EventFinding) -> Ints:
    """Return the sites as the rows in which they are kept, which is quicker than `sites` for output."""
    return finding._sites
