"""`scan`: where a known motif, pattern or matrix occurs."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from automotif.api.given_pattern import given_pattern
from automotif.api.scan_options import FOR_MATRICES, FOR_PATTERNS, refuse_options
from automotif.api.settings import alphabet_to_read, use_threads
from automotif.model.alphabet import Block
from automotif.model.delays import DelayOption
from automotif.model.errors import InputError
from automotif.model.gaps import GapRule
from automotif.model.motif_table import MotifTable
from automotif.model.named_pattern import NamedPattern
from automotif.model.options import GapOption, parse_query
from automotif.model.patterns import Pattern
from automotif.model.problem import Problem
from automotif.model.query import Query
from automotif.model.sequences import Sequences
from automotif.model.span import Span
from automotif.planner.strategy import log
from automotif.reading.objects import as_sequences
from automotif.results.listing import Listing
from automotif.results.motif import Motif
from automotif.sites.locator import Locator
from automotif.sites.scanner import Scanner

if TYPE_CHECKING:
    from automata.fa.dfa import DFA

    from automotif.discovery.events.finding import EventFinding
    from automotif.discovery.finding import Finding
    from automotif.model.matrix import Matrix
    from automotif.results.matrix_sites import MatrixSites


@overload
def scan(motif: "Matrix | Finding", sequences: Iterable[Any], **options: Any) -> "MatrixSites": ...
@overload
def scan(
    motif: "str | Motif | NamedPattern | Sequence[Block] | EventFinding",
    sequences: Iterable[Any],
    **options: Any,
) -> Motif: ...
def scan(  # type: ignore[misc]
    motif: "str | Motif | NamedPattern | Sequence[Block] | EventFinding | Matrix | Finding",
    sequences: Iterable[Any],
    *,
    gap: GapOption | None = None,
    total_gap: int | None = None,
    gap_rule: "GapRule | DFA | None" = None,
    delay: DelayOption | None = None,
    mismatches: int | None = None,
    block_mismatches: int | None = None,
    rigid: bool = False,
    both_strands: bool = False,
    alphabet: str = "auto",
    all_sites: bool = False,
    pvalue: float | None = None,
    background: str | None = None,
    one_strand: bool = False,
    threads: int | None = None,
) -> "Motif | MatrixSites":
    """Return a known motif with its support and occurrences: one a sequence, or with `all_sites` all.

    The motif is text as `run` prints it, a `Motif`, its blocks, or an `EventFinding`. In DNA, RNA and protein
    it may have IUPAC codes, classes and gap ranges, or be a PROSITE pattern. The other keywords are those of
    `find`, and are not taken over from the search that found the motif.

    A `Matrix` or a `Finding` gives every site, each with a score and a p-value. Only those take `pvalue`
    (by default 1e-4, or a finding's own threshold), `background` ("uniform" or "input") and `one_strand`.

    >>> [found.starts for found in scan("ab*cd", ["aabccddab", "dcba", "babbcdacd"]).occurrences]
    [(1, 4), (1, 4)]
    >>> [found.starts for found in scan("TAW", ["TATAAGTAC"], alphabet="dna", all_sites=True).occurrences]
    [(0,), (2,)]
    """
    matching: dict[str, Any] = {
        "gap": gap,
        "total_gap": total_gap,
        "gap_rule": gap_rule,
        "delay": delay,
        "mismatches": mismatches,
        "block_mismatches": block_mismatches,
        "rigid": rigid,
        "both_strands": both_strands,
    }
    scoring: dict[str, Any] = {"pvalue": pvalue, "background": background, "one_strand": one_strand}
    workers = use_threads(threads)
    if not isinstance(motif, str | Motif | NamedPattern):
        # A pattern should not wait for these.
        from automotif.api.matrix_scanning import matrix_sites
        from automotif.discovery.events.finding import EventFinding
        from automotif.discovery.finding import Finding
        from automotif.model.matrix import Matrix

        if isinstance(motif, EventFinding):
            motif = motif.pattern
        if isinstance(motif, Matrix | Finding):
            refuse_options(matching, FOR_PATTERNS)
            return matrix_sites(motif, sequences, alphabet, workers, **scoring, both_strands=both_strands)
        if (
            isinstance(motif, Sequence)
            and motif
            and isinstance(motif[0], Matrix | Finding | EventFinding | NamedPattern)
        ):
            raise InputError("scan takes one motif at a time: pick one, as in [0]")
    refuse_options(scoring, FOR_MATRICES)
    read = as_sequences(sequences, alphabet_to_read(alphabet, both_strands=both_strands))
    pattern = motif.pattern if isinstance(motif, NamedPattern) else motif
    return next(scanned(pattern, read, **matching, all_sites=all_sites, threads=workers).motifs())


def scanned(motif: str | Motif | Sequence[Block], sequences: Sequences, **options: Any) -> Listing:
    """Return one given motif, whatever its support, under the options that say which occurrences count."""
    scanner = _scanner(given_pattern(motif, sequences), sequences, motif, **options)
    log.info("Using a prefilter for each block and chaining of the hits, because that serves every pattern.")
    pattern, query = scanner.pattern, scanner.query
    table = MotifTable(
        pattern.blocks,
        np.arange(len(pattern.blocks))[None],
        np.array([[0, *(pattern.gaps or ())]], object) if query.rigid else None,
        np.array([len(scanner.survey.shown)]),
        np.zeros(1, np.int64),
    )
    return Listing(Problem(sequences, query), Locator(sequences, query), 1, 1, [table], scanner=scanner)


def named_scanner(motif: NamedPattern, sequences: Sequences, **options: Any) -> Scanner:
    """Return the scanner of a pattern from a file. A message about the pattern names its line."""
    try:
        return _scanner(given_pattern(motif.pattern, sequences), sequences, motif, **options)
    except InputError as error:
        raise InputError(f"{motif.source}: {error}") from None


def _scanner(
    pattern: Pattern,
    sequences: Sequences,
    motif: object,
    *,
    rigid: bool,
    all_sites: bool = False,
    threads: int = 1,
    **options: Any,
) -> Scanner:
    gaps = pattern.gaps
    if gaps is None and (rigid or (isinstance(motif, Motif) and motif.gaps is not None)):
        if pattern.spans:
            raise InputError("with --rigid, the motif must give its gaps, as in CGG*{11}CCG")
        gaps = ()
    query = _query(pattern, gaps, options)
    query.check_against(sequences)
    return Scanner(sequences, query, pattern, bool(all_sites), threads)


def _query(pattern: Pattern, gaps: tuple[int, ...] | None, options: dict[str, Any]) -> Query:
    """`gap` is for the gaps to which the pattern gives no length. If there are none, it narrows them all."""
    lengths, bare = [len(block) for block in pattern.blocks], pattern.spans.count(None)
    count = bare + 1 if bare else len(lengths)
    m_from = "the motif" if count == len(lengths) else "the pattern, counting only its bare *,"
    query = parse_query(
        p=min(lengths), q=max(lengths), m=count, rigid=gaps is not None, m_from=m_from, **options
    )
    rule = query.gaps
    if gaps is not None:
        is_possible = rule.allows(gaps)
    elif any(pattern.spans):
        asked = map(rule.span, range(len(pattern.spans)))
        spans = tuple((own or next(asked)) if bare else _overlap(own, next(asked)) for own in pattern.spans)
        query = replace(query, blocks=Span(len(lengths), len(lengths)), gaps=replace(rule, spans=spans))
        fits_total = rule.total is None or sum(span.low for span in spans) <= rule.total
        is_possible = fits_total and all(span.low in span for span in spans)
    else:
        is_possible = True
    if not is_possible:
        raise InputError(f"the gaps of the motif {pattern} break --gap or --total-gap")
    return query


def _overlap(own: Span | None, asked: Span) -> Span:
    assert own is not None
    return Span(max(own.low, asked.low), own.high if asked.high is None else own.top(asked.high))
