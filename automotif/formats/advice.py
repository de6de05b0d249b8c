"""What to loosen when there is no motif, and what to change when the rows repeat each other.

A selection such as `--maximal` is never the cause: of any motifs at all, it keeps at least one.
"""

from collections.abc import Callable

import numpy as np

from automotif.formats.wording import counted
from automotif.language.segmentations import count_resegmentations
from automotif.model.arrays import Ints
from automotif.model.printable import printable
from automotif.model.problem import Problem
from automotif.model.query import Query
from automotif.results.listing import Listing

_SEQUENCES_NAMED = 3
_WAYS_NAMED = 3


def why_no_motif(
    problem: Problem, shares_a_block: Callable[[Problem], bool], highest_quorum: int | None
) -> str:
    """Return the likely cause, and what to try. `highest_quorum` is the highest with a motif, or None."""
    best = "" if highest_quorum is None else f" The highest --quorum with a motif is {highest_quorum}."
    return _cause(problem, shares_a_block) + best


def segmentation_hint(listing: Listing) -> str | None:
    """Return a hint at `--distinct` if many rows are segmentations of one text. This consumes the listing."""
    rows = [motif.blocks for motif in listing.motifs()]
    if listing.problem.distinct or not (count := count_resegmentations(rows)):
        return None
    among = f"{count:,} of these {len(rows):,} rows"
    return f"{among} only cut an earlier row in other places; --distinct leaves them out."


def _cause(problem: Problem, shares_a_block: Callable[[Problem], bool]) -> str:
    """Explain the first cause that holds: short sequences, no common block, a filter, or no common order."""
    query, sequences = problem.query, problem.sequences
    quorum = query.min_support(len(sequences))
    in_blocks, in_gaps = _least_symbols(query)
    if np.count_nonzero(sequences.lengths >= in_blocks + in_gaps) < quorum:
        return _too_short(problem, sequences.lengths, in_blocks + in_gaps, "symbol", has_gaps=in_gaps > 0)
    if not query.block_mismatches:
        known = np.add.reduceat(sequences.codes < len(sequences.alphabet), sequences.offsets[:-1], dtype=int)
        if np.count_nonzero(known >= in_blocks) < quorum:
            return _too_short(problem, known, in_blocks, "known symbol", has_gaps=False)
    looser = {"a lower --quorum": quorum > 1, **_shorter_blocks(query), _more_mismatches(query): True}
    if not shares_a_block(problem):
        block = f"block of {counted(query.length(0).low, 'symbol')}"
        return _advice(f"not even one {block} is in {counted(quorum, 'sequence')}", looser)
    filters = {
        "leaving out --first, --last or --containing": problem.within is not None,
        "leaving out --absent-from": problem.absent is not None,
    }
    if any(filters.values()):
        return _advice("none is both shared and of the kind asked for", {**filters, **looser})
    ways = {**_freer_gaps(query), "a smaller -m": _has_many_blocks(query), **looser, **_one_block(query)}
    return _advice("the sequences share single blocks, but no arrangement of them that fits", ways)


def _least_symbols(query: Query) -> tuple[int, int]:
    """Return how many symbols the shortest occurrence has in its blocks, and how many in its gaps."""
    count, lengths, gaps = query.blocks.low, query.lengths, query.gaps.spans
    return (
        sum(span.low for span in lengths) * (count if len(lengths) == 1 else 1),
        sum(span.low for span in gaps) * (count - 1 if len(gaps) == 1 else 1),
    )


def _too_short(problem: Problem, sizes: Ints, needed: int, unit: str, *, has_gaps: bool) -> str:
    query, names = problem.query, problem.sequences.names
    short = np.flatnonzero(sizes < needed)
    cause = f"one needs at least {counted(needed, unit)}, but " + ", ".join(
        f"sequence {printable(names[index])} has {sizes[index]:,}" for index in short[:_SEQUENCES_NAMED]
    )
    if len(short) > _SEQUENCES_NAMED:
        cause += f" ({len(short):,} sequences are too short)"
    long_enough = len(names) - len(short)
    ways = {
        f"a --quorum of {long_enough} or less": long_enough > 0,
        "a smaller -m": _has_many_blocks(query),
        "a smaller --gap": has_gaps,
        **_shorter_blocks(query),
        **_one_block(query),
    }
    return _advice(cause, ways)


def _freer_gaps(query: Query) -> dict[str, bool]:
    if query.blocks.low == 1:
        return {}
    return {
        "a wider --gap": any(span.low > 0 or span.high is not None for span in query.gaps.spans),
        "a wider --delay": query.delay is not None,
        "a larger --total-gap": query.gaps.total is not None,
        "leaving out --rigid": query.rigid,
    }


def _shorter_blocks(query: Query) -> dict[str, bool]:
    return {"a smaller -p": any(span.low > 1 for span in query.lengths)}


def _more_mismatches(query: Query) -> str:
    if not query.block_mismatches:
        return "--mismatches 1"
    is_total_the_bound = query.mismatches == query.block_mismatches
    return "more --mismatches" if is_total_the_bound else "more --block-mismatches"


def _has_many_blocks(query: Query) -> bool:
    return query.blocks.low > 2 and not _has_lists(query)


def _one_block(query: Query) -> dict[str, bool]:
    return {"-m 1 for plain common factors": query.blocks.low == 2 and not _has_lists(query)}


def _has_lists(query: Query) -> bool:
    """Tell whether an option is a comma list. That fixes the number of blocks, so -m cannot change it."""
    return len(query.lengths) > 1 or len(query.gaps.spans) > 1


def _advice(cause: str, ways: dict[str, bool]) -> str:
    helpful = [way for way, helps in ways.items() if helps][:_WAYS_NAMED]
    return f"No motif: {cause}." + (f" Try {', or '.join(helpful)}." if helpful else "")
