"""The figures of the steps before the intersection, which treat each string by itself."""

from collections.abc import Iterator, Sequence

from automata.fa.nfa import NFA

from automotif.construction.stages import Stages
from automotif.construction.states import State
from automotif.drawing.diagram import Diagram
from automotif.drawing.excerpt import FollowedWords, block_words, motif_words
from automotif.drawing.figure import Figure
from automotif.drawing.labels import ranges_name, symbols_name
from automotif.model.alphabet import Block
from automotif.model.errors import LimitError
from automotif.results.motif import Motif


def string_figures(stages: Stages, first: Motif | None) -> Iterator[Figure]:
    """Yield the figures of steps 1 to 5b and of their variants. After an early exit there are only three."""
    yield from _factor_figures(stages, block_words(first, most=1))
    if not stages.exits_early:
        yield from _dawg_figures(stages, block_words(first))
        yield from _sequence_figures(stages, motif_words(first, with_gaps=False))
        yield from _filter_figures(stages, motif_words(first, with_gaps=False))
        yield from _variant_figures(stages, motif_words(first))


def numbered_diagrams(automata: Sequence[NFA], heading: str) -> list[Diagram]:
    """Return the automata, each headed by the number of its string."""
    starts: list[State] = [automaton.initial_state for automaton in automata]
    headings = (heading.format(start.string).replace("-", "−") for start in starts)
    return list(map(Diagram, automata, headings))


def _factors(stages: Stages) -> str:
    mismatches = stages.query.block_mismatches
    return f"the words within Hamming distance {mismatches} of a factor" if mismatches else "the factors"


def quorum_phrase(stages: Stages) -> str:
    count = len(stages.sequences)
    return "every string" if stages.quorum == count else f"at least {stages.quorum} of the {count} strings"


def _factor_figures(stages: Stages, followed: FollowedWords | None) -> Iterator[Figure]:
    strands = " String −i is the reverse complement of string i." * stages.query.both_strands
    kind = "Hamming-distance factor" if stages.query.block_mismatches else "factor"
    yield Figure(
        "01-factor-automata",
        f"Step 1a: the {kind} automata",
        f"Each accepts {_factors(stages)} of its string: ε leads to any place, and every state is final."
        + strands,
        numbered_diagrams(stages.factor_automata, "M<SUB>{}ε</SUB>"),
        followed,
    )
    yield Figure(
        "02-union",
        "Step 1b: their union",
        f"Accepts {_factors(stages)} of any of the strings.",
        [Diagram(stages.union, "M<SUB>ε</SUB>")],
        followed,
    )
    ending = ", and is deterministic, so no two strings share a motif" if stages.exits_early else ""
    yield Figure(
        "03-union-without-epsilon",
        "Step 1c: the union without ε-transitions",
        f"Accepts the same words as the union{ending}.",
        [Diagram(stages.union_without_epsilon, "M<SUB>F</SUB>")],
        followed,
    )


def _dawg_figures(stages: Stages, followed: FollowedWords | None) -> Iterator[Figure]:
    factors: dict[State, list[Block]] = {}
    for factor, repetitions in stages.repetition_table.items():
        factors.setdefault(frozenset(position for position, _ in repetitions), []).append(factor)
    notes = {subset: symbols_name(words) for subset, words in factors.items()}
    cut = ", up to the greatest block length" if stages.query.block_mismatches else ""
    yield Figure(
        "04-dawg",
        "Steps 1e and 2: the DAWG",
        f"Accepts the same words deterministically{cut}; a state is named by where they end, "
        "and those of the repetition table are coloured and show their factors.",
        [Diagram(stages.dawg, "M<SUB>DF</SUB>", notes=notes, marked_states=notes)],
        followed,
    )
    try:
        trie = stages.trie
    except LimitError:
        # The result does not need the trie, and the steps say why there is none.
        return
    blocks = {state for state in trie.states if state.word in stages.repetition_table}
    yield Figure(
        "05-common-segments-trie",
        "The trie of common segments",
        f"Accepts the segments that occur in {quorum_phrase(stages)}, each with its end positions; "
        "those that can be blocks are coloured.",
        [Diagram(trie, marked_states=blocks)],
        followed,
    )


def _sequence_figures(stages: Stages, followed: FollowedWords | None) -> Iterator[Figure]:
    yield Figure(
        "06-sequence-automata",
        "Step 4: sequences of factors",
        "Each accepts the non-overlapping common factors of its string, in order, with none skipped.",
        numbered_diagrams(stages.sequence_automata, "MS<SUB>{}</SUB>"),
    )
    yield Figure(
        "07-with-epsilon",
        "Step 5a: with parallel ε-transitions",
        "Each accepts any non-overlapping common factors of its string, in order, as ε skips a factor.",
        numbered_diagrams(stages.with_epsilon, "MS<SUB>{}</SUB><SUP>ε</SUP>"),
        followed,
    )
    yield Figure(
        "08-without-epsilon",
        "Step 5b: without ε-transitions",
        "Each accepts the same sequences of factors, and now leads directly to every later factor.",
        numbered_diagrams(stages.without_epsilon, "MS<SUB>{}</SUB><SUP>N</SUP>"),
        followed,
    )


def _filter_figures(stages: Stages, followed: FollowedWords | None) -> Iterator[Figure]:
    if stages.gap_filter is not None:
        yield Figure(
            "09-gap-filter",
            "The gap filter",
            "Accepts the gap lengths that an occurrence may have, from left to right.",
            [Diagram(stages.gap_filter, name_state="g{}".format, name_symbols=ranges_name)],
        )
    if stages.is_filtered:
        rules = "gaps that the filter accepts" if stages.gap_filter is not None else "any gaps"
        if stages.query.delay is not None:
            rules += f" and delays of {stages.query.delay.text}"
        if stages.query.mismatches:
            rules += f" and a Hamming distance of at most {stages.query.mismatches} in all"
        yield Figure(
            "10-filtered",
            "The filtered sequences of factors",
            f"Each accepts the sequences of factors that occur in its string with {rules}.",
            numbered_diagrams(stages.filtered, "MS<SUB>{}</SUB>"),
            followed,
        )


def _variant_figures(stages: Stages, followed: FollowedWords | None) -> Iterator[Figure]:
    if stages.with_gaps:
        yield Figure(
            "10a-with-gaps",
            "Rigid motifs: the gaps spelled out",
            "Each reads a gap's length, as in *{2}, before the next factor; *4¹ is a gap that ends at 4¹.",
            numbered_diagrams(stages.with_gaps, "MS<SUB>{}</SUB>"),
            followed,
        )
    if stages.either_strand:
        yield Figure(
            "10b-either-strand",
            "Both strands: one automaton for each string",
            "Each accepts what occurs in its string or in the reverse complement, which count as one in MS.",
            numbered_diagrams(stages.either_strand, "MS<SUB>±{}</SUB>"),
            followed,
        )
