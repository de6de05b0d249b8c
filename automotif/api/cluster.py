"""The search's partitions as tasks on a Dask cluster. Their graphs stay there until they are asked for."""

import logging
import time
import warnings
import weakref
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

from automotif.analysis.result import Result
from automotif.analysis.table import MotifTable, graph_of
from automotif.model.errors import AutomotifError, InputError
from automotif.model.graph import MotifGraph
from automotif.model.notation import printable
from automotif.model.problem import Problem
from automotif.search.blocks import Partition
from automotif.search.engine import search
from automotif.version import __version__

try:
    import cloudpickle
    import distributed
except ImportError:
    raise InputError('--scheduler needs Dask: in the automotif folder, run pip install ".[dask]"') from None

_CONNECT_SECONDS = 3
_SECONDS_WITHOUT_WORKERS = 10
_PARTITIONS_PER_THREAD = 2
"""Some slack evens out the load, but every partition has to scan the input once."""

_progress = logging.getLogger("automotif.progress")


def solve_on_cluster(problem: Problem, scheduler: "distributed.Client | str") -> Result:
    client = scheduler if isinstance(scheduler, distributed.Client) else _connect(scheduler)
    try:
        result = _ClusterResult(problem, client)
    except BaseException:
        if client is not scheduler:
            client.close()
        raise
    if client is not scheduler:
        weakref.finalize(result, client.close)
    return result


class _ClusterResult(Result):
    def __init__(self, problem: Problem, client: Any) -> None:
        self.problem, self._client = problem, client
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            # A task, unlike scattered data, can be run again when the worker that held it dies.
            shipped = client.submit(_unpack, cloudpickle.dumps(problem), __version__, pure=False)
        self._gather([client.submit(bool, shipped)])
        total = _PARTITIONS_PER_THREAD * max(1, sum(client.nthreads().values()))
        self._parts = [client.submit(_solve_part, shipped, number, total) for number in range(total)]
        self._shipped = shipped
        self._count: int = sum(self._on_parts(_count))

    def __reduce__(self) -> tuple[Any, ...]:
        return Result, (self.problem, self.graph)

    @property
    def count(self) -> int:
        return self._count

    @property
    def graph(self) -> MotifGraph:
        return self._whole_graph

    def tables(self, top: int | None) -> Iterable[MotifTable]:
        if top is None or top >= self.count:
            return super().tables(top)
        return Result(self.problem, MotifGraph.union(self._on_parts(_first, self._shipped, top))).tables(top)

    @cached_property
    def _whole_graph(self) -> MotifGraph:
        return MotifGraph.union(self._gather(self._parts))

    def _on_parts(self, function: Callable[..., Any], *arguments: Any) -> list[Any]:
        return self._gather([self._client.submit(function, part, *arguments) for part in self._parts])

    def _gather(self, futures: list[Any]) -> list[Any]:
        try:
            self._wait(futures)
            return list(self._client.gather(futures))
        except AutomotifError:
            raise
        except Exception as error:
            cause = printable(f"{type(error).__name__}: {error}")[:200]
            raise InputError(f"--scheduler: the cluster could not finish the search ({cause})") from error

    def _wait(self, futures: list[Any]) -> None:
        """Dask itself would wait for ever on a cluster without workers."""
        last_seen = time.monotonic()
        while not any(future.status == "error" for future in futures):
            try:
                distributed.wait(futures, timeout=0.5)
                return
            except TimeoutError:
                done = sum(future.done() for future in futures)
                _progress.info("Searching on the cluster: %d of %d tasks done", done, len(futures))
            if self._client.nthreads():
                last_seen = time.monotonic()
            elif time.monotonic() - last_seen > _SECONDS_WITHOUT_WORKERS:
                raise InputError(
                    f"--scheduler: the cluster has had no worker for {_SECONDS_WITHOUT_WORKERS} s"
                )


def _connect(address: object) -> Any:
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"--scheduler takes an address such as tcp://127.0.0.1:8786, not {address!r}")
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError):
        raise InputError(f"--scheduler: no Dask scheduler answers at {printable(address)}") from None


def _unpack(payload: bytes, version: str) -> Problem:
    if version != __version__:
        raise InputError(f"--scheduler: a worker has automotif {__version__}, but this is {version}")
    problem: Problem = cloudpickle.loads(payload)
    return problem


def _solve_part(problem: Problem, number: int, total: int) -> MotifGraph:
    return Result.selected(problem, search(problem, threads=1, partition=Partition(number, total))).graph


def _count(graph: MotifGraph) -> int:
    return graph.count


def _first(graph: MotifGraph, problem: Problem, top: int) -> MotifGraph:
    if graph.count <= top:
        return graph
    return graph_of(MotifTable.joined(list(Result(problem, graph).tables(top))))
