"""The search's partitions as tasks on a Dask cluster. Their graphs stay there until they are asked for."""

import pickle
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

from automotif.analysis.result import Result
from automotif.analysis.table import MotifTable, graph_of
from automotif.api.scheduler import Scheduler
from automotif.model.errors import InputError
from automotif.model.graph import MotifGraph
from automotif.model.problem import Problem
from automotif.search.blocks import Partition
from automotif.search.engine import search
from automotif.version import __version__

_PARTITIONS_PER_THREAD = 2
"""Some slack evens out the load, but every partition has to scan the input once."""


class ClusterResult(Result):
    """Searches when it is made. Only a count, or the first few motifs of each part, need come back."""

    def __init__(self, problem: Problem, scheduler: Scheduler) -> None:
        self.problem, self._scheduler = problem, scheduler
        workers = scheduler.threads() * _PARTITIONS_PER_THREAD
        self._sent = scheduler.send(problem, _unpack, __version__)
        # Left to itself, Dask would start every part on the one worker that has the sequences.
        self._parts = [
            scheduler.submit(_search_part, self._sent, number, len(workers), worker=worker)
            for number, worker in enumerate(workers)
        ]
        self._count: int = sum(self._from_each_part(_count))

    def __reduce__(self) -> tuple[Any, ...]:
        return Result, (self.problem, self.graph)

    @property
    def count(self) -> int:
        return self._count

    @cached_property
    def graph(self) -> MotifGraph:
        return MotifGraph.union(self._scheduler.gather(self._parts))

    def tables(self, top: int | None) -> Iterable[MotifTable]:
        if top is None or top >= self.count:
            return super().tables(top)
        candidates = MotifGraph.union(self._from_each_part(_first, self._sent, top))
        return Result(self.problem, candidates).tables(top)

    def _from_each_part(self, function: Callable[..., Any], *arguments: object) -> list[Any]:
        scheduler = self._scheduler
        return scheduler.gather([scheduler.submit(function, part, *arguments) for part in self._parts])


def _unpack(payload: bytes, version: str) -> Problem:
    if version != __version__:
        raise InputError(f"--scheduler: a worker has automotif {__version__}, but this is {version}")
    problem: Problem = pickle.loads(payload)
    return problem


def _search_part(problem: Problem, number: int, total: int) -> MotifGraph:
    return Result.selected(problem, search(problem, threads=1, partition=Partition(number, total))).graph


def _count(graph: MotifGraph) -> int:
    return graph.count


def _first(graph: MotifGraph, problem: Problem, top: int) -> MotifGraph:
    if graph.count <= top:
        return graph
    return graph_of(MotifTable.joined(list(Result(problem, graph).tables(top))))
