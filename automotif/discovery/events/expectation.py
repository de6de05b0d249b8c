"""How many sites a pattern has by chance. Disjoint occurrences have no closed form, so this shuffles."""

import math
from functools import cached_property

from automotif.discovery.events.chance import evidence_for
from automotif.discovery.events.log import Log
from automotif.discovery.events.matching import occurrences_of
from automotif.discovery.events.pattern import EventPattern

_SHUFFLED_EVENTS, _MOST_SHUFFLES = 400_000, 1000
"""The log is shuffled as often as gives about this many events."""
_ENOUGH_HITS = 20
_LEAST_EXCESS = 2.0
"""The sites must exceed their expectation by this many times its square root."""


class Expectation:
    def __init__(self, log: Log, pieces: Log) -> None:
        self._log, self._pieces = log, pieces
        self._shuffles = min(math.ceil(_SHUFFLED_EVENTS / len(log.arrays.codes)), _MOST_SHUFFLES)

    def of(self, pattern: EventPattern) -> float:
        hits = len(occurrences_of(pattern, self._shuffled).places)
        if hits >= _ENOUGH_HITS:
            return hits / self._shuffles
        # Occurrences this rare seldom overlap, so the exact expectation of all of them is close.
        return min(evidence_for(pattern, self._pieces).all_expected, (hits + 1) / self._shuffles)

    def is_exceeded_by(self, pattern: EventPattern) -> bool:
        """Return whether the pattern has more sites than chance gives. It may only have more that overlap."""
        expected = self.of(pattern)
        return len(occurrences_of(pattern, self._log).places) > expected + _LEAST_EXCESS * math.sqrt(expected)

    @cached_property
    def _shuffled(self) -> Log:
        return self._log.shuffled(self._pieces, self._shuffles)
