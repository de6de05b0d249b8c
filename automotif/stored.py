"""How values are pickled: as a call of `restore` with a version, a kind and plain fields.

No other name of the package stands in a pickle, so classes are free to move. The kinds and their fields
are the format. To change one, raise `VERSION`, and let `restore` convert the fields of earlier versions.
"""

import copyreg
import inspect
from functools import cache
from importlib import import_module
from typing import Any, TypeVar

T = TypeVar("T")

VERSION = 2
"""Version 1 is that of release 1.0.0, which pickled classes by their modules; `analysis.py` serves it."""

_HOMES = {
    "Alphabet": "model.alphabet",
    "Consensus": "discovery.consensus",
    "Constraint": "model.constraint",
    "Construction": "api.construction",
    "Delay": "model.delays",
    "DfaRule": "model.gaps",
    "Element": "model.patterns",
    "EventFinding": "discovery.events.finding",
    "Finding": "discovery.finding",
    "Findings": "discovery.finding",
    "GapEnd": "construction.states",
    "GapSymbol": "construction.states",
    "Gaps": "model.gaps",
    "Limits": "model.limits",
    "Locator": "sites.locator",
    "Marking": "construction.states",
    "Matrix": "model.matrix",
    "MatrixSites": "results.matrix_sites",
    "Motif": "results.motif",
    "MotifGraph": "model.graph",
    "Motifs": "api.motifs",
    "NamedPattern": "model.named_pattern",
    "Occurrence": "results.motif",
    "Pattern": "model.patterns",
    "Position": "construction.states",
    "Problem": "model.problem",
    "Query": "model.query",
    "Regions": "model.regions",
    "Repetition": "construction.repetitions",
    "Resemblance": "discovery.resemblance",
    "Result": "results.result",
    "Scanner": "sites.scanner",
    "ScoredOccurrence": "results.matrix_sites",
    "Segment": "construction.states",
    "Sequences": "model.sequences",
    "Site": "discovery.finding",
    "Span": "model.span",
    "Times": "model.times",
}


def restore(version: int, kind: str, fields: dict[str, Any]) -> Any:
    """The one entry point that pickles name. It never moves, and its arguments never change."""
    if version > VERSION or kind not in _HOMES:
        from pickle import UnpicklingError

        raise UnpicklingError("this was stored by a later release of automotif: upgrade to open it")
    cls = getattr(import_module(f"automotif.{_HOMES[kind]}"), kind)
    return cls(**{_parameters(cls)[name]: value for name, value in fields.items()})


def storable(cls: type[T]) -> type[T]:
    """Pickle this class as its constructor's arguments, which it must keep as attributes."""
    assert cls.__module__ == f"automotif.{_HOMES[cls.__name__]}"
    copyreg.pickle(cls, reduced)
    return cls


def reduced(value: Any) -> tuple[Any, tuple[int, str, dict[str, Any]]]:
    cls: type = type(value)
    fields = {name: _argument(value, name) for name in _parameters(cls)}
    return restore, (VERSION, cls.__name__, fields)


def _argument(value: Any, name: str) -> Any:
    if isinstance(value, str):
        return str.__str__(value)
    return getattr(value, f"_{name}") if hasattr(value, f"_{name}") else getattr(value, name)


@cache
def _parameters(cls: type) -> dict[str, str]:
    """Return the constructor's parameters, by their names in a pickle, where none is private."""
    if issubclass(cls, str):
        return {"text": "object"}
    return {name.lstrip("_"): name for name in inspect.signature(cls).parameters}
