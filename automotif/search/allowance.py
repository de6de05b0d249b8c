"""Where the search gives up. `max_transitions` scales every bound; docs/limits.md lists them."""

from typing import NoReturn

from automotif.model.errors import LimitError
from automotif.search.batch import Batch
from automotif.search.plan import Plan

_DEEP = 12
"""Real signals have fewer blocks. A search that works long past them is in an exponential thicket."""


class Allowance:
    def __init__(self, plan: Plan) -> None:
        limits = plan.problem.limits
        self._query = plan.query
        self._transitions = limits.max_transitions
        self._waiting = 4 * limits.max_transitions + 16 * len(plan.text.cells) * plan.budget_levels
        self._deep_work = 32 * limits.max_transitions
        self._vocabulary = 16 * limits.max_transitions
        self._front = max(100, limits.max_transitions // 2500)
        self._worked = 0
        self.remembered_words = 2 * limits.max_transitions

    def check_transitions(self, count: int) -> None:
        if count > self._transitions:
            self._give_up(f"{self._transitions:,} transitions")

    def check_waiting(self, words: int) -> None:
        if words > self._waiting:
            self._give_up(f"{self._waiting:,} positions and labels in memory")

    def check_vocabulary(self, symbols: int) -> None:
        if symbols > self._vocabulary:
            self._give_up(f"{self._vocabulary:,} symbols in distinct blocks")

    def check_front(self, states: int) -> None:
        if states > self._front:
            self._give_up(f"{self._front:,} undominated states of one length")

    def count_work(self, batch: Batch) -> None:
        if batch.index >= _DEEP:
            self._worked += batch.load
        if self._worked > self._deep_work:
            self._give_up(f"{self._deep_work:,} steps on motifs of more than {_DEEP} blocks")

    def _give_up(self, what: str) -> NoReturn:
        query = self._query
        fewer_blocks = "-m to bound the number of blocks" if query.blocks.high is None else "a smaller -m"
        has_gaps = query.blocks.high != 1
        ways = {
            "a larger -p": True,
            "a smaller -q": any(span.high != span.low for span in query.lengths),
            "a gap rule such as --gap 0:10" if query.gaps.is_free else "narrower gaps": has_gaps,
            fewer_blocks: has_gaps,
            "a higher --quorum": isinstance(query.quorum, int) or query.quorum < 1,
            "fewer mismatches": query.block_mismatches > 0,
            "--longest": has_gaps and query.selection != "longest" and query.gaps.is_free and not query.rigid,
        }
        advice = ", ".join(way for way, helps in ways.items() if helps)
        raise LimitError(f"the search passed {what}; try {advice}, or raise --max-transitions")
