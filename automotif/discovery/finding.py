"""What `discover` reports: motifs as families of sites, each with a matrix and a consensus pattern."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, TypeVar, overload

from automotif.discovery.consensus import Consensus
from automotif.discovery.logo import Part, Stack, logo_svg
from automotif.discovery.matrix import information_content
from automotif.discovery.resemblance import Resemblance
from automotif.model.alphabet import Alphabet
from automotif.model.arrays import Floats
from automotif.model.errors import InputError
from automotif.model.matrix import Matrix, matrix_of_finding
from automotif.model.sequences import Sequences
from automotif.results.motif import Occurrence, evalue_of
from automotif.stored import storable

if TYPE_CHECKING:
    from automata.fa.nfa import NFA

SIGNIFICANT_BELOW = 0.05
SIGNIFICANT_SCORE = -math.log(SIGNIFICANT_BELOW)
"""A score is minus the natural logarithm of an E-value, so one above this is significant."""

_NARROWEST_NAMED = 3
"""In a logo, a spacer of fewer columns has room only for its length."""


@storable
@dataclass(frozen=True)
class Site(Occurrence):
    """One site of a finding. `starts` has an entry for each block; `mismatches` is against the pattern."""

    start: int
    end: int
    """The site is `sequence[start:end]` on the forward strand."""
    score: float
    """This is the log likelihood ratio of the site under the motif and under the background, in bits."""


class BaseFinding(ABC):
    """What the findings in molecules and in logs share."""

    log10_evalue: float

    @property
    def evalue(self) -> float:
        """Return the E-value as far as a float can hold it. Below 1e-308, only `log10_evalue` tells."""
        return evalue_of(self.log10_evalue)

    @property
    def significant(self) -> bool:
        return self.evalue < SIGNIFICANT_BELOW

    @abstractmethod
    def _repr_html_(self) -> str: ...


@storable
@dataclass(frozen=True, eq=False, repr=False)
class Finding(BaseFinding):
    """One family of sites. It is a statistical estimate, unlike a `Motif`."""

    log10_evalue: float
    sites: tuple[Site, ...]
    """They are in the order of the input. A sequence may have none or several, and no two overlap."""
    matrix: Floats
    """Each column of a site, at the commonest spacers, has a row with the share of each of `letters`."""
    block_columns: tuple[range, ...]
    """Each block takes up these rows of `matrix`. The spacers lie between them."""
    both_strands: bool
    """This is False if sites were taken on the given strand only."""
    palindromic: bool
    """This is True if the sites are best described as their own reverse complement."""
    alphabet: Alphabet
    _consensus: Consensus
    location: str = ""
    """This says where most sites lie, such as "at the centre". It is empty if they lie anywhere."""
    resembles: tuple[Resemblance, ...] | None = None
    """These known motifs are like it, the best first. It is None if none were given to compare with."""

    def __str__(self) -> str:
        return self.pattern

    def __repr__(self) -> str:
        verdict = "" if self.significant else ", not significant"
        return (
            f"<Finding {self.pattern}: {len(self.sites):,} sites in {self.support:,} sequences, "
            f"log10 E-value {self.log10_evalue:.1f}{verdict}>"
        )

    @property
    def pattern(self) -> str:
        """Return the consensus as `scan` reads it. Most real sites differ from it somewhere."""
        return self._consensus.text(self.alphabet)

    @property
    def letters(self) -> str:
        return "".join(map(str, self.alphabet.symbols))

    @cached_property
    def support(self) -> int:
        """Return the number of sequences with a site."""
        return len({site.sequence for site in self.sites})

    @cached_property
    def spacers(self) -> tuple[dict[int, int], ...]:
        """Return, for each two neighbouring blocks, the number of sites with each length of spacer."""
        sizes = [len(columns) for columns in self.block_columns]

        def length(site: Site, after: int) -> int:
            return abs(site.starts[after + 1] - site.starts[after]) - sizes[after + (site.strand == "-")]

        return tuple(
            dict(sorted(Counter(length(site, after) for site in self.sites).items()))
            for after in range(len(sizes) - 1)
        )

    def to_matrix(self) -> Matrix:
        """Return the blocks and the spacers as the `Matrix` with which `scan` looks for this finding."""
        blocks = [self.matrix[columns] for columns in self.block_columns]
        scores = [site.score for site in self.sites]
        return matrix_of_finding(self.pattern, self.letters, blocks, self.spacers, scores, self.both_strands)

    def logo(self, *, reverse: bool = False) -> str:
        """Return the sequence logo as SVG, or with `reverse` that of the reverse complement."""
        if reverse and not self.alphabet.is_nucleic:
            raise InputError("only DNA and RNA have a reverse complement")
        if not reverse:
            return logo_svg(self._logo_parts(self.matrix), self.alphabet)
        complements = self._logo_parts(self.matrix[:, ::-1])
        parts = [part._replace(stacks=part.stacks[::-1]) for part in complements[::-1]]
        return logo_svg(parts, self.alphabet, "Logo of the reverse complement")

    def _logo_parts(self, matrix: Floats) -> list[Part]:
        """Return the blocks and the spacers in turn, with the letters of this matrix."""
        stacks = [Stack(self.letters, column, float(information_content(column))) for column in matrix]
        blocks = self.block_columns
        parts = [Part(stacks[: blocks[0].stop], 0)]
        for number, lengths in enumerate(self.spacers, 1):
            spacer = stacks[blocks[number - 1].stop : blocks[number].start]
            span = "–".join(map(str, sorted({min(lengths), max(lengths)})))
            parts.append(Part(spacer, None, f"spacer {span}" if len(spacer) >= _NARROWEST_NAMED else span))
            parts.append(Part(stacks[blocks[number].start : blocks[number].stop], number))
        return parts

    def _repr_html_(self) -> str:
        return f"<p><code>{escape(repr(self)[1:-1])}</code></p>{self.logo()}"

    @cached_property
    def automaton(self) -> "NFA":
        """Return an automata-lib NFA that accepts exactly the words that match the pattern."""
        return self._consensus.automaton(self.alphabet)


Kind = TypeVar("Kind", bound=BaseFinding)
"""This is `Finding` for molecules, and `EventFinding` for tokens and text."""


@storable
@dataclass(frozen=True, eq=False, repr=False)
class Findings(Sequence[Kind]):
    """The significant findings, best first. If there is none, the best candidate, if any, stands in."""

    sequences: Sequences
    control: Sequences | None
    set_aside: int
    """This many symbols gave no evidence, since they lie in repeats, duplicates or low complexity."""
    _found: tuple[Kind, ...] = field(default=())
    remarks: tuple[str, ...] = ()
    """Each sentence says what was set aside as an artefact, and why."""

    def __len__(self) -> int:
        return len(self._found)

    def __iter__(self) -> Iterator[Kind]:
        return iter(self._found)

    @overload
    def __getitem__(self, index: int) -> Kind: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Kind, ...]: ...
    def __getitem__(self, index: int | slice) -> Kind | tuple[Kind, ...]:
        return self._found[index]

    def __repr__(self) -> str:
        return "[" + ",\n ".join(map(repr, self)) + "]"

    def _repr_html_(self) -> str:
        return "".join(finding._repr_html_() for finding in self) or "<p>No finding</p>"
