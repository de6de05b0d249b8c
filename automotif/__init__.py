"""Find the gapped motifs that a set of sequences share, exactly, with finite automata.

>>> import automotif
>>> [str(motif) for motif in automotif.find(["aabccddab", "babbcdacd"], p=2, q=3)]
['ab*cd', 'ab*da', 'bc*cd', 'bc*da']

The public API is this module's `__all__` and that of `automotif.construction`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from automotif.version import __version__

if TYPE_CHECKING:
    from automotif.api.construction import Construction
    from automotif.api.discovering import discover
    from automotif.api.finding import construct, find
    from automotif.api.motifs import Motifs
    from automotif.api.scanning import scan
    from automotif.discovery.events.finding import EventFinding
    from automotif.discovery.finding import Finding, Findings, Site
    from automotif.drawing.picture import draw
    from automotif.model.errors import AutomotifError, AutomotifWarning, InputError, LimitError
    from automotif.model.gaps import GapRule
    from automotif.model.limits import Limits
    from automotif.model.matrix import Matrix
    from automotif.model.sequences import Sequences
    from automotif.reading.files import read
    from automotif.reading.motifs.files import read_motifs
    from automotif.results.motif import Motif, Occurrence

__all__ = [
    "AutomotifError",
    "AutomotifWarning",
    "Construction",
    "EventFinding",
    "Finding",
    "Findings",
    "GapRule",
    "InputError",
    "LimitError",
    "Limits",
    "Matrix",
    "Motif",
    "Motifs",
    "Occurrence",
    "Sequences",
    "Site",
    "__version__",
    "construct",
    "discover",
    "draw",
    "find",
    "read",
    "read_motifs",
    "scan",
]

# Names load on first use: a search should not wait for automata-lib, nor --help for numpy.
_HOMES = {
    "results.motif": ("Motif", "Occurrence"),
    "api.construction": ("Construction",),
    "api.discovering": ("discover",),
    "discovery.events.finding": ("EventFinding",),
    "discovery.finding": ("Finding", "Findings", "Site"),
    "api.finding": ("construct", "find"),
    "api.scanning": ("scan",),
    "api.motifs": ("Motifs",),
    "drawing.picture": ("draw",),
    "model.errors": ("AutomotifError", "AutomotifWarning", "InputError", "LimitError"),
    "model.gaps": ("GapRule",),
    "model.limits": ("Limits",),
    "model.matrix": ("Matrix",),
    "model.sequences": ("Sequences",),
    "reading.files": ("read",),
    "reading.motifs.files": ("read_motifs",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "construction":
            return import_module("automotif.construction")
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"automotif.{home}"), name)
        raise AttributeError(f"module 'automotif' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
