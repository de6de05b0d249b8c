"""What to loosen when there is no motif."""

import numpy as np

from automotif.model.notation import printable
from automotif.model.problem import Problem
from automotif.output.wording import counted

_NAMED = 3


def why_no_motif(problem: Problem) -> str:
    query, sequences = problem.query, problem.sequences
    quorum = query.min_support(len(sequences))
    fewest = min(query.blocks.low, sequences.longest + 1)
    shortest = sum(
        query.length(i).low + (query.gaps.span(i - 1).low if i else 0) for i in range(min(fewest, 10_000))
    )
    ways = {
        "a lower --quorum": quorum > 1,
        "a smaller -p": any(span.low > 1 for span in query.lengths),
        "a wider --gap": any(span.low > 0 or span.high is not None for span in query.gaps.spans),
        "a larger --total-gap": query.gaps.total is not None,
        "-m 1 for plain common factors" if fewest == 2 else "a smaller -m": query.blocks.low > 1,
        "leaving out --rigid": query.rigid,
        "more --mismatches" if query.block_mismatches else "--mismatches 1": True,
    }
    too_short = np.flatnonzero(sequences.lengths < shortest)
    cause = "No motif"
    if len(sequences) - len(too_short) < quorum:
        names = ", ".join(
            f"sequence {printable(sequences.names[index])} has {sequences.lengths[index]:,}"
            for index in too_short[:_NAMED]
        )
        cause = f"No motif: one needs at least {counted(shortest, 'symbol')}, but {names}"
        if len(too_short) > _NAMED:
            cause += f" ({len(too_short):,} sequences are too short)"
    return f"{cause}. Try {', or '.join([way for way, helps in ways.items() if helps][:3])}."
