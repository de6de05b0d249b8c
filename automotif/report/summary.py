"""The head of the page: how many motifs there are, in what, and under which rules."""

import math
from collections.abc import Iterator, Sequence

from automotif.formats.wording import counted, describe_sequences, from_log10, headline
from automotif.model.notation import format_count
from automotif.model.problem import Problem
from automotif.model.query import Query
from automotif.model.sequences import Sequences
from automotif.model.span import UNBOUNDED, Span
from automotif.results.result import Result

_LARGEST_IN_A_TITLE = 10**15
_LARGEST_IN_FULL = 10**200


def motif_count(count: int) -> str:
    """
    >>> motif_count(1), motif_count(3 * 10**69)
    ('1 motif', 'about 3.0e+69 motifs')
    """
    if count < _LARGEST_IN_A_TITLE:
        return counted(count, "motif")
    return f"about {from_log10(math.log10(count))} motifs"


def title(result: Result) -> str:
    among = f"in {counted(len(result.problem.sequences), 'sequence')}"
    if result.upper_bound is not None and result.count:
        return f"a best effort {among}"
    return f"{'the first motifs' if result.total is None else motif_count(result.total)} {among}"


def facts(result: Result, inputs: Sequence[str]) -> list[tuple[str, str]]:
    """Return the facts of the run, each as a name and its text."""
    problem, total = result.problem, result.total or 0
    found = [*input_facts(problem.sequences, problem.control, inputs), *_query_facts(problem)]
    if _LARGEST_IN_A_TITLE <= total < _LARGEST_IN_FULL:
        found.append(("Exact count", format_count(total)))
    if result.upper_bound is not None and result.count:
        found.append(("Length", headline(result.listing(1))))
    return found


def input_facts(
    sequences: Sequences, control: Sequences | None, inputs: Sequence[str]
) -> Iterator[tuple[str, str]]:
    yield "Input", ", ".join("standard input" if name == "-" else name for name in inputs)
    yield "Sequences", describe_sequences(sequences)
    yield "Lengths", _range(Span(int(sequences.lengths.min()), sequences.longest))
    if control is not None:
        yield "Control", describe_sequences(control)


def _query_facts(problem: Problem) -> Iterator[tuple[str, str]]:
    query, count = problem.query, len(problem.sequences)
    yield "Blocks", f"{_range(query.blocks)}, of length {', then '.join(map(_range, query.lengths))}"
    if query.blocks.high != 1:
        yield "Gaps", _gap_rule(query)
        if query.delay is not None:
            yield "Delays", query.delay.text
    yield "Quorum", f"{query.min_support(count):,} of {counted(count, 'sequence')}"
    if query.block_mismatches:
        in_all = "" if query.mismatches is None else f"{query.mismatches:,} in all, "
        yield "Mismatches", f"at most {in_all}{query.block_mismatches:,} in a block"
    if problem.sequences.alphabet.is_nucleic:
        yield "Strands", "both" if query.both_strands else "forward only"
    if query.selection:
        yield "Kept", "one longest motif" if query.selection == "longest" else f"{query.selection} motifs"
    if problem.within is not None:
        yield "Constraint", "only motifs with the blocks asked for"
    if problem.absent is not None:
        yield "Absent from", describe_sequences(problem.absent)
    if problem.distinct:
        yield "Distinct", "one motif for each concatenation of blocks"


def _gap_rule(query: Query) -> str:
    rule = query.gaps
    terms = [", then ".join("any length" if span == UNBOUNDED else _range(span) for span in rule.spans)]
    if rule.total is not None:
        terms.append(f"at most {rule.total:,} in all")
    if query.rigid:
        terms.append("rigid")
    return "; ".join(terms)


def _range(span: Span) -> str:
    if span.high is None:
        return f"{span.low:,} or more"
    return f"{span.low:,}" if span.low == span.high else f"{span.low:,} to {span.high:,}"
