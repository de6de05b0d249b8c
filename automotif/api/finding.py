"""`find` and `construct`. Their keywords mirror the options of the command line."""

from collections.abc import Iterable
from dataclasses import replace
from inspect import signature
from typing import TYPE_CHECKING, Any

from automotif.api.motifs import Motifs
from automotif.api.settings import alphabet_to_read
from automotif.api.solving import build_problem, only_the_first, solve
from automotif.model.alphabet import Block
from automotif.model.delays import DelayOption
from automotif.model.gaps import GapRule
from automotif.model.limits import DEFAULT_LIMITS, Limits
from automotif.model.options import GapOption, LengthOption, SpanOption, parse_goal, parse_query
from automotif.model.problem import Problem
from automotif.model.query import Query
from automotif.reading.objects import as_sequences

if TYPE_CHECKING:
    from automata.fa.dfa import DFA
    from automata.fa.nfa import NFA
    from distributed import Client

    from automotif.api.construction import Construction

_QUERY_KEYWORDS = frozenset(signature(parse_query).parameters)


def find(
    sequences: Iterable[Any],
    *,
    p: LengthOption,
    q: LengthOption | None = None,
    m: SpanOption | None = None,
    gap: GapOption | None = None,
    total_gap: int | None = None,
    gap_rule: "GapRule | DFA | None" = None,
    delay: DelayOption | None = None,
    quorum: int | str | None = None,
    maximal: bool = False,
    closed: bool = False,
    longest: bool = False,
    mismatches: int | None = None,
    block_mismatches: int | None = None,
    rigid: bool = False,
    both_strands: bool = False,
    alphabet: str = "auto",
    sort: str | None = None,
    control: Iterable[Any] | None = None,
    top: int | None = None,
    distinct: bool = False,
    best_effort: bool = False,
    beam: int | None = None,
    within: "DFA | NFA | None" = None,
    first: Block | int | None = None,
    last: Block | int | None = None,
    containing: Block | int | list[Any] | None = None,
    absent_from: Iterable[Any] | None = None,
    threads: int | None = None,
    scheduler: "Client | str | None" = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Motifs:
    """Return every motif that enough of the sequences share.

    >>> motifs = find(["ACTAGAT", "GTCTACATC", "CTATATG"], p=1, q=4, gap=1, maximal=True)
    >>> [str(motif) for motif in motifs]
    ['CTA*AT']

    Args:
        sequences: Strings, lists of tokens, a dict of them by name, Biopython records, a pandas
            Series, or what `read` returns.
        p, q: The least and greatest block length, or a list with one for each block. `q` defaults to `p`.
        m: The number of blocks: `3`, `(2, 4)` or `(1, None)`. By default two or more.
        gap: A length, a range `(1, 3)`, or a list of those with one for each gap. By default any.
        total_gap: A bound on the sum of the gaps.
        gap_rule: Your own `GapRule`, or a DFA over gap lengths.
        delay: In a log with times, the range of the time between two blocks: `"0:1h"`, `"30s:"`, or a pair of
            numbers or of `timedelta`.
        quorum: How many sequences must hold a motif: a number, or a share such as `"50%"`. By default all.
        maximal, closed, longest: Keep only those motifs.
        mismatches, block_mismatches: The substitutions allowed in all, and in each block.
        rigid: Find motifs whose gaps are the same in every occurrence.
        both_strands: Search the reverse complements too.
        alphabet: `"auto"`, `"text"`, `"dna"`, `"rna"`, `"protein"` or `"tokens"`.
        sort: `"length"`, `"support"`, `"blocks"` or `"significance"`, which is the default with a control.
        control: Sequences to measure significance against. Several results of `read` in a list add up.
        top: Search only for the first so many. With `sort="support"`, a `quorum` of 1 is then no burden.
        distinct: Keep only the first motif for each concatenation of blocks.
        best_effort: With `longest`: always answer, if need be without proof that no motif is longer.
        beam: The states that a best effort keeps at each length. More take longer and may find more.
        within: A DFA or NFA over blocks that the motifs must be words of.
        first, last, containing: A block that must stand there. `containing` also takes a list of blocks.
        absent_from: Sequences of which none may hold the motif, in the same forms as `control`.
        threads: By default, all usable cores.
        scheduler: A Dask client, or the address of a scheduler, to search on.
        limits: The sizes at which to stop with a `LimitError`.
    """
    arguments = dict(locals())
    query = parse_query(**_query_options(arguments))
    goal = parse_goal(query, top=top, distinct=distinct, best_effort=best_effort, beam=beam)
    problem = _problem_of(query, arguments)
    return Motifs(only_the_first(solve(replace(problem, **goal), threads, scheduler)))


def construct(
    sequences: Iterable[Any],
    *,
    p: LengthOption,
    q: LengthOption | None = None,
    m: SpanOption | None = None,
    gap: GapOption | None = None,
    total_gap: int | None = None,
    gap_rule: "GapRule | DFA | None" = None,
    delay: DelayOption | None = None,
    quorum: int | str | None = None,
    maximal: bool = False,
    closed: bool = False,
    longest: bool = False,
    mismatches: int | None = None,
    block_mismatches: int | None = None,
    rigid: bool = False,
    both_strands: bool = False,
    alphabet: str = "auto",
    sort: str | None = None,
    within: "DFA | NFA | None" = None,
    first: Block | int | None = None,
    last: Block | int | None = None,
    containing: Block | int | list[Any] | None = None,
    absent_from: Iterable[Any] | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> "Construction":
    """Return the same motifs as `find` gives, built stage by stage from automata-lib objects.

    >>> steps = construct(["aabccddab", "babbcdacd"], p=2, q=3)
    >>> list(steps.factor_alphabet), steps.motifs.count
    (['ab', 'bc', 'cd', 'da'], 4)
    """
    arguments = dict(locals())
    from automotif.api.construction import construction_of

    return construction_of(_problem_of(parse_query(**_query_options(arguments)), arguments))


def _query_options(arguments: dict[str, Any]) -> dict[str, Any]:
    """Return those arguments of `find` or `construct` that `parse_query` takes under the same name."""
    options = {name: value for name, value in arguments.items() if name in _QUERY_KEYWORDS}
    return options | {"has_control": arguments.get("control") is not None}


def _problem_of(query: Query, arguments: dict[str, Any]) -> Problem:
    alphabet = alphabet_to_read(arguments["alphabet"], both_strands=query.both_strands)
    sequences = as_sequences(arguments["sequences"], alphabet)
    constraints = {name: arguments[name] for name in ("within", "first", "last", "containing")}
    control, absent = arguments.get("control"), arguments["absent_from"]
    return build_problem(sequences, query, control, arguments["limits"], absent=absent, **constraints)
