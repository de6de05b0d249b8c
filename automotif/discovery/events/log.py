"""The sequences as the searches work on them: end to end in one array, with an index by event."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from automotif.model.arrays import Ints, offsets_of, runs, sorted_set
from automotif.native.arrays import F32, I32, I64

T = TypeVar("T")
R = TypeVar("R")

_SIGNATURE_BITS = 63
"""These are the bits of a 64-bit word without its sign."""
_THREADS_FROM = 30_000
"""Only kernels run in parallel, and with fewer events they are a small part of the work."""


class LogArrays(NamedTuple):
    """The part of a `Log` that kernels take."""

    codes: I32
    offsets: I64
    blank: int
    """This code, one above those of the events, stands for an unknown or erased event."""


@dataclass(frozen=True, eq=False)
class Log:
    arrays: LogArrays
    longest: int
    _holders: I64
    _firsts: Ints
    """The sequences that hold event e are `_holders[_firsts[e] : _firsts[e + 1]]`."""

    @staticmethod
    def of(codes: Ints, offsets: Ints, events: int) -> "Log":
        """Return the log of these codes, of which any from `events` on are unknown."""
        codes, lengths = np.minimum(codes.astype(np.int32), events), np.diff(offsets)
        pairs = sorted_set(codes * np.int64(len(lengths)) + np.repeat(np.arange(len(lengths)), lengths))
        held, holders = np.divmod(pairs, len(lengths))
        firsts = offsets_of(np.bincount(held, minlength=events + 1))
        return Log(LogArrays(codes, offsets.astype(np.int64), events), int(lengths.max()), holders, firsts)

    def __len__(self) -> int:
        return len(self.arrays.offsets) - 1

    @property
    def events(self) -> int:
        return self.arrays.blank

    @cached_property
    def usual_length(self) -> int:
        return int(np.median(np.diff(self.arrays.offsets)))

    @cached_property
    def surpluses(self) -> F32:
        """Return, for each place, the odds that its sequence has one copy more of that event than is usual.

        For c copies, they are the number of sequences with c - 1 over the number with c.
        """
        codes, offsets, _ = self.arrays
        pairs = codes * np.int64(len(self)) + np.repeat(np.arange(len(self)), np.diff(offsets))
        pairs, pair_of, copies = np.unique(pairs, return_inverse=True, return_counts=True)
        events = pairs // len(self)
        kinds, kind_of, sequences = np.unique(
            events * (self.longest + 1) + copies, return_inverse=True, return_counts=True
        )
        with_fewer = np.where(np.diff(kinds, prepend=-2) == 1, np.roll(sequences, 1), 0)[kind_of]
        with_fewer = np.where(copies == 1, len(self) - np.bincount(events)[events], with_fewer)
        odds: F32 = ((with_fewer + 1) / (sequences[kind_of] + 1)).astype(np.float32)[pair_of]
        return odds

    def holders(self, events: tuple[int, ...]) -> I64:
        """Return the sequences that hold all of these events, and perhaps a few others."""
        rarest = min(events, key=lambda event: self._firsts[event + 1] - self._firsts[event])
        holders = self._holders[self._firsts[rarest] : self._firsts[rarest + 1]]
        wanted = sum({1 << event % _SIGNATURE_BITS for event in events})
        chosen: I64 = holders[self._signatures[holders] & wanted == wanted]
        return chosen

    @cached_property
    def _signatures(self) -> I64:
        """Return a Bloom filter of each sequence's events, in one word. Events may share a bit."""
        codes, offsets, blank = self.arrays
        bits = np.append(1 << np.arange(blank, dtype=np.int64) % _SIGNATURE_BITS, 0)
        # The blank at the end gives an empty last sequence a place to start.
        signatures: I64 = np.bitwise_or.reduceat(bits[np.append(codes, blank)], offsets[:-1])
        return signatures

    def mapped(self, pool: Executor, work: Callable[[T], R], items: Iterable[T]) -> list[R]:
        """Return the work's results in order. Threads share it if a pass over this log is long enough."""
        return list((pool.map if len(self.arrays.codes) >= _THREADS_FROM else map)(work, items))

    def pairs(self) -> tuple[Ints, I64]:
        """Return each event with each sequence that held it before any was erased."""
        return np.repeat(np.arange(self.events + 1), np.diff(self._firsts)), self._holders

    def events_in(self, sequences: I64) -> int:
        return int((self.arrays.offsets[sequences + 1] - self.arrays.offsets[sequences]).sum())

    def in_pieces(self, longest: int) -> "Log":
        """Return the log with each longer sequence cut into equal pieces."""
        codes, offsets, blank = self.arrays
        if self.longest <= longest:
            return self
        lengths = np.diff(offsets)
        counts = -(-lengths // longest)
        owners = np.repeat(np.arange(len(self)), counts)
        numbers = np.arange(len(owners)) - offsets_of(counts)[owners]
        starts = offsets[owners] + lengths[owners] * numbers // counts[owners]
        return Log.of(codes, np.append(starts, len(codes)), blank)

    def sample(self, stride: int) -> "Log":
        """Return about one sequence in so many. The choice is random, but always the same."""
        if stride == 1:
            return self
        codes, offsets, blank = self.arrays
        chosen = np.sort(np.random.default_rng(0).permutation(len(self))[: -(-len(self) // stride)])
        lengths = np.diff(offsets)[chosen]
        return Log.of(codes[runs(offsets[chosen], lengths)], offsets_of(lengths), blank)

    def with_each_reversed(self) -> "Log":
        codes, offsets, _ = self.arrays
        mirrors = np.repeat(offsets[:-1] + offsets[1:] - 1, np.diff(offsets))
        return replace(self, arrays=self.arrays._replace(codes=codes[mirrors - np.arange(len(codes))]))

    def shuffled(self, pieces: "Log", times: int) -> "Log":
        """Return so many copies of the log in a row, with each of its pieces in random order."""
        codes, offsets, blank = self.arrays
        owners = np.repeat(np.arange(times * len(pieces)), np.tile(np.diff(pieces.arrays.offsets), times))
        order = np.argsort(owners + np.random.default_rng(0).random(len(owners)))
        return Log.of(np.tile(codes, times)[order], offsets_of(np.tile(np.diff(offsets), times)), blank)

    def without(self, places: Ints) -> "Log":
        """Return the log with the events at these places erased. No place moves."""
        codes = self.arrays.codes.copy()
        codes[places] = self.events
        return replace(self, arrays=self.arrays._replace(codes=codes))
