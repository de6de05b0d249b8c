"""A pattern from a file of motifs. It stays text until the alphabet of the sequences is known."""

from dataclasses import dataclass, field

from automotif.stored import storable


@storable
@dataclass(frozen=True)
class NamedPattern:
    name: str
    pattern: str
    source: str = field(compare=False, repr=False)
    """A message about the pattern points to this file and line."""
