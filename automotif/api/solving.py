"""Poses a problem and picks the way to solve it. The command line and the Python API share this."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from automotif.analysis.listing import Listing
from automotif.analysis.motif import Motif, as_blocks
from automotif.analysis.occurrences import Locator
from automotif.analysis.result import Result
from automotif.analysis.table import table_with
from automotif.model.alphabet import Alphabet, Block
from automotif.model.errors import AutomotifWarning, InputError, LimitError
from automotif.model.gaps import Gaps
from automotif.model.limits import Limits
from automotif.model.notation import format_motif
from automotif.model.options import parse_query, whole_number
from automotif.model.problem import Problem
from automotif.model.query import Query
from automotif.model.sequences import Sequences
from automotif.model.span import Span
from automotif.reading.alphabets import NUCLEIC
from automotif.reading.control import point_out_unlike_control
from automotif.search.engine import search
from automotif.search.pool import usable_cores

if TYPE_CHECKING:
    from distributed import Client


def alphabet_to_read(alphabet: str, *, both_strands: bool) -> str:
    return NUCLEIC if both_strands and alphabet == "auto" else alphabet


def pose(sequences: Sequences, query: Query, control: Sequences | None, limits: Limits) -> Problem:
    query.check_against(sequences)
    if control is not None:
        point_out_unlike_control(sequences, control)
    return Problem(sequences, query, control, limits)


def solve(problem: Problem, threads: int | None, scheduler: "Client | str | None") -> Result:
    cores = usable_cores()
    # More threads than cores gain nothing, and an absurd number would exhaust the machine.
    threads = cores if threads is None else min(whole_number("--threads", threads, 1), 4 * cores)
    if scheduler is not None:
        if (obstacle := _why_not_split(problem.query)) is None:
            from automotif.api.cluster import solve_on_cluster

            return solve_on_cluster(problem, scheduler)
        message = f"{obstacle} compares motifs with each other and cannot be split, so it runs locally"
        warnings.warn(message, AutomotifWarning, stacklevel=3)
    return Result.selected(problem, search(problem, threads))


def shares_a_block(problem: Problem) -> bool:
    """Whether a first block alone reaches the quorum. That is a small part of the search for motifs."""
    shortest = problem.query.length(0).low
    query = replace(
        problem.query,
        lengths=(Span(shortest, shortest),),
        blocks=Span(1, 1),
        gaps=Gaps(),
        selection=None,
        rigid=False,
    )
    try:
        return search(replace(problem, query=query, control=None), usable_cores()).count > 0
    except LimitError:
        return True


def scanned(
    motif: str | Motif | Sequence[Block], sequences: Sequences, *, rigid: bool, **options: Any
) -> Listing:
    """One given motif, whatever its support, under the options that say which occurrences count."""
    blocks, gaps = as_blocks(motif, sequences.alphabet)
    text = format_motif(blocks, gaps)
    _check_letters(text, blocks, sequences.alphabet)
    if rigid and gaps is None:
        if len(blocks) > 1:
            raise InputError("with --rigid, the motif must give its gaps, as in CGG*{11}CCG")
        gaps = ()
    lengths = [len(block) for block in blocks]
    query = parse_query(
        p=min(lengths), q=max(lengths), m=len(blocks), rigid=gaps is not None, m_from="the motif", **options
    )
    query.check_against(sequences)
    if gaps is not None and not query.gaps.allows(gaps):
        raise InputError(f"the gaps of the motif {text} break --gap or --total-gap")
    locator = Locator(sequences, query)
    table = table_with(blocks, gaps, support=len(locator.locate(blocks, gaps).sequence))
    return Listing(Problem(sequences, query), locator, total=1, shown=1, tables=[table])


def _check_letters(text: str, blocks: Sequence[Block], alphabet: Alphabet) -> None:
    """Text may well lack a symbol of the motif, but in a molecule a foreign letter is a mistake."""
    if alphabet.kind == "tokens" or all(map(alphabet.can_spell, blocks)):
        return
    if alphabet.kind != "text":
        raise InputError(
            f"the motif {text} has letters outside {''.join(map(str, alphabet.symbols))}; "
            f"the input was read as {alphabet.kind}, which --alphabet can change"
        )
    if all(alphabet.can_spell(str(block).swapcase()) for block in blocks):
        message = (
            f"the motif {text} and the input differ in letter case, which counts in text: see --alphabet"
        )
        warnings.warn(message, AutomotifWarning, stacklevel=4)


def _why_not_split(query: Query) -> str | None:
    if query.selection is not None:
        return f"--{query.selection}"
    if query.both_strands and not query.is_symmetric:
        return "--both-strands with a rule that differs when read backwards"
    return None
