"""Seeds: a beam search that grows patterns by one event at a time, before, between or after their events.

Each step asks how often an event stands in a window beside the occurrences of a pattern. The windows of
disjoint occurrences are kept apart, so the chance of that is hypergeometric, given what each sequence holds.
The product of the steps' ratios of seen to expected ranks the patterns. It is cheap, and `chance.py` has the
last word.
"""

import math
import threading
from collections.abc import Iterable
from concurrent.futures import Executor
from itertools import chain
from typing import NamedTuple

import numpy as np

from automotif.discovery.events.log import Log, LogArrays
from automotif.discovery.events.matching import occurrences_of
from automotif.discovery.events.pattern import GAP_BOUNDS, GAP_BOUNDS_ARRAY, MOST_EVENTS, EventPattern
from automotif.native.arrays import F64, I32, I64, INDEX_MASK
from automotif.native.instructions import short_loop
from automotif.native.kernel import kernel

FEWEST_OCCURRENCES = 3

_CHILDREN = 12
"""A pattern offers this many longer ones."""
_MOST_PAIRS, _STRIKING_RATIO = 64, 3.0
"""A narrow beam also starts from any of the best so many pairs that exceeds chance by this ratio."""
_PATIENCE = 2
"""The search ends when so many lengths in a row have brought nothing better."""


class Grown(NamedTuple):
    score: float
    """This is the Poisson log likelihood ratio, less the pattern's cost."""
    pattern: EventPattern
    ratio: float
    """It occurs this many times as often as expected."""


class _Tables(NamedTuple):
    """Room for the kernel, which leaves it zeroed. A window has a row in each of the first three.

    There is a window for each gap bound before a pattern, then the same after it, and one for each inner gap.
    """

    seen: F64
    expected: F64
    """These two have an entry for each event."""
    by_copies: F64
    """Entry c is what one sequence expects of an event of which it holds c."""
    held: I32
    touched: I32
    is_touched: I32


class Grower:
    def __init__(self, log: Log, pool: Executor) -> None:
        self._pairs: dict[int, list[Grown]] = {}
        """Each event has the best pairs that start with it."""
        self._log, self._pool, self._own = log, pool, threading.local()

    @property
    def _tables(self) -> _Tables:
        """Return this thread's own tables."""
        if not hasattr(self._own, "tables"):
            windows, size = 2 * len(GAP_BOUNDS) + MOST_EVENTS, self._log.events + 1
            sums = (np.zeros(windows * each) for each in (size, size, self._log.longest + 1))
            self._own.tables = _Tables._make((*sums, *np.zeros((3, size), np.int32)))
        tables: _Tables = self._own.tables
        return tables

    def pairs(self, log: Log, changed: set[int]) -> list[Grown]:
        """Return the best patterns of two events. Only those with a `changed` event are counted again."""
        counts = np.bincount(log.arrays.codes, minlength=log.events + 1)[:-1]
        common = np.flatnonzero(counts >= FEWEST_OCCURRENCES).tolist()

        def is_stale(event: int) -> bool:
            seconds = (each.pattern.events[1] for each in self._pairs.get(event, ()) if each.score > 0)
            return event not in self._pairs or not changed.isdisjoint([event, *seconds])

        stale = list(filter(is_stale, common))
        counted = log.mapped(self._pool, lambda event: self.children(EventPattern((event,)), 1.0, log), stale)
        self._pairs.update(zip(stale, counted, strict=True))
        return _doubled_events(log) + [pair for event in common for pair in self._pairs[event]]

    def children(
        self, pattern: EventPattern, ratio: float, log: Log, *, repeating: bool = False
    ) -> list[Grown]:
        """Return the best patterns with one more event, best first. It is a new one, or one of its own again.

        The occurrences say where its own events can be, so the scores of those are too high.
        """
        sequences, places = occurrences_of(pattern, log)
        if len(sequences) < FEWEST_OCCURRENCES or len(pattern.events) == MOST_EVENTS:
            return []
        best = np.zeros((_CHILDREN, 4))
        grow = _best_children.for_steps(len(sequences) * 100)
        grow(
            log.arrays,
            sequences,
            places.ravel(),
            GAP_BOUNDS_ARRAY,
            ratio,
            repeating,
            self._tables,
            best.ravel(),
        )
        children = []
        for score, window, event, new_ratio in best[best[:, 0] > 0].tolist():
            side, bound = divmod(int(window), len(GAP_BOUNDS))
            at = (0, len(pattern.events))[side] if side < 2 else int(window) - 2 * len(GAP_BOUNDS) + 1
            child = pattern.inserted(at, int(event), GAP_BOUNDS[bound])
            children.append(Grown(score - child.cost(log.events), child, new_ratio))
        return sorted(children, reverse=True)

    def beam_search(self, pairs: Iterable[Grown], log: Log, width: int) -> list[Grown]:
        """Return the patterns that the best `width` of each length lead to, best first."""
        # The pairs of a long, rare pattern score little, but are far more common than chance makes them.
        ranked = enumerate(_best_of(pairs, max(width, _MOST_PAIRS)))
        level = [pair for rank, pair in ranked if rank < width or pair.ratio >= _STRIKING_RATIO]
        found, idle = list(level), 0
        while level and idle < _PATIENCE:
            longer = log.mapped(self._pool, lambda each: self.children(each.pattern, each.ratio, log), level)
            level = _best_of(chain.from_iterable(longer), width)
            idle = 0 if level and level[0] > max(found) else idle + 1
            found += level
        return sorted(found, reverse=True)


def _best_of(grown: Iterable[Grown], count: int) -> list[Grown]:
    """Return the best few, no two of which have the same events."""
    best: dict[tuple[int, ...], Grown] = {}
    for each in sorted(grown, reverse=True):
        if len(best) == count:
            break
        best.setdefault(each.pattern.events, each)
    return list(best.values())


def _doubled_events(log: Log) -> list[Grown]:
    """Return the patterns of an event and itself. Growth misses them, as each is an occurrence of its own."""
    codes, offsets, blank = log.arrays
    owners = np.repeat(np.arange(len(log)), np.diff(offsets))
    is_doubled = (codes[1:] == codes[:-1]) & (owners[1:] == owners[:-1])
    seen = np.bincount(codes[1:][is_doubled], minlength=blank + 1)
    pairs, held = np.unique(owners * (blank + 1) + codes, return_counts=True)
    sequences, events = np.divmod(pairs, blank + 1)
    expected = np.bincount(events, held * (held - 1) / np.diff(offsets)[sequences], blank + 1)
    found = []
    for event in np.flatnonzero((seen >= FEWEST_OCCURRENCES) & (seen > expected)).tolist():
        if event != blank:
            pattern, ratio = EventPattern((event, event), ((0, 0),)), float(seen[event] / expected[event])
            found.append(Grown(_score(float(seen[event]), ratio) - pattern.cost(blank), pattern, ratio))
    return found


def _score(seen: float, ratio: float) -> float:
    return seen * (math.log(ratio) - 1 + 1 / ratio)


@kernel("events")
def _best_children(
    log: LogArrays,
    sequences: I64,
    places: I32,
    bounds: I64,
    ratio: float,
    repeating: bool,
    tables: _Tables,
    best: F64,
) -> None:
    """Write the best children. Each has a row with its score, its window, its event and its ratio."""
    size, first, touched = len(places) // len(sequences), 0, 0
    windows = 2 * len(bounds) + size - 1
    while first < len(sequences):
        stop = first + 1
        while stop < len(sequences) and sequences[stop] == sequences[first]:
            stop += 1
        touched = _add_sequence(
            log, sequences[first], places[first * size : stop * size], size, bounds, tables, touched
        )
        first = stop
    for event in tables.touched[:touched]:
        tables.is_touched[event] = 0
        top_score, top_window, top_ratio, is_own = 0.0, 0, 0.0, False
        for place in places[:size]:
            is_own |= log.codes[place] == event
        for window in range(_first_window(size, bounds), windows):
            cell = (event * windows + window) & INDEX_MASK
            seen, expected = tables.seen[cell], tables.expected[cell]
            tables.seen[cell] = tables.expected[cell] = 0
            if is_own == repeating and seen >= FEWEST_OCCURRENCES and seen > expected > 0:
                score = _score(seen, ratio * seen / expected)
                if score > top_score:
                    top_score, top_window, top_ratio = score, window, ratio * seen / expected
            # Of the windows at one end, only the best is offered.
            if top_score and (window >= 2 * len(bounds) or (window + 1) % len(bounds) == 0):
                worst = 0
                for row in range(0, len(best), 4):
                    worst = row if best[row] < best[worst] else worst
                if top_score > best[worst]:
                    best[worst], best[worst + 1] = top_score, top_window
                    best[worst + 2], best[worst + 3] = event, top_ratio
                top_score = 0.0


def _first_window(size: int, bounds: I64) -> int:
    """A pair is found from its first event, so a pattern of one event grows only at its end."""
    return len(bounds) if size == 1 else 0


def _add_sequence(
    log: LogArrays, sequence: int, places: I32, size: int, bounds: I64, tables: _Tables, touched: int
) -> int:
    """Add what one sequence sees and expects beside its occurrences. Return how many events are touched."""
    start, stop, windows = log.offsets[sequence], log.offsets[sequence + 1], 2 * len(bounds) + size - 1
    first_window = _first_window(size, bounds)
    for at in range(start, stop):
        tables.held[log.codes[at]] += 1
    for at in places:
        tables.held[log.codes[at]] -= 1
    others, most = stop - start - len(places) - tables.held[log.blank], 0
    tables.held[log.blank] = 0
    for at in range(start, stop):
        most = max(most, tables.held[log.codes[at]])
    for first in range(0, len(places), size):
        last = first + size - 1
        before = places[first] - (places[first - 1] + 1 if first else start)
        after = (places[last + 1] if last + 1 < len(places) else stop) - places[last] - 1
        for window in range(first_window, windows):
            if window < len(bounds):
                high = int(places[first])
                low = high - min(bounds[window] + 1, before)
            elif window < 2 * len(bounds):
                low = places[last] + 1
                high = low + min(bounds[window - len(bounds)] + 1, after)
            else:
                inner = first + window - 2 * len(bounds)
                low, high = places[inner] + 1, int(places[inner + 1])
            _add_window(log, low, high, window, windows, others, most, tables)
    for at in range(start, stop):
        event = log.codes[at]
        if tables.held[event]:
            ours, theirs = event * windows, tables.held[event] * windows
            for window in range(first_window, windows):
                short_loop()
                tables.expected[(ours + window) & INDEX_MASK] += tables.by_copies[
                    (theirs + window) & INDEX_MASK
                ]
            if not tables.is_touched[event]:
                tables.is_touched[event], tables.touched[touched] = 1, event
                touched += 1
            tables.held[event] = 0
    for cell in range((most + 1) * windows):
        tables.by_copies[cell] = 0
    return touched


def _add_window(
    log: LogArrays, low: int, high: int, window: int, windows: int, others: int, most: int, tables: _Tables
) -> None:
    """Count each event in a window once, and add the chance of that for each number of copies."""
    width = 0
    for at in range(low, high):
        event = log.codes[at]
        width += event != log.blank
        # A negative count marks an event that has been seen in this window.
        if tables.held[event] > 0:
            tables.held[event] *= -1
            tables.seen[event * windows + window] += 1
    for at in range(low, high):
        tables.held[log.codes[at]] = abs(tables.held[log.codes[at]])
    missed = 1.0
    for copies in range(1, most + 1 if width else 0):
        missed *= max(others - width - copies + 1, 0) / (others - copies + 1)
        tables.by_copies[copies * windows + window] += 1 - missed
