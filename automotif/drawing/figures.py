"""The figures of a construction: what each shows, in which order, and what is marked in it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import pairwise

import networkx as nx
from automata.fa.dfa import DFA
from automata.fa.nfa import NFA

from automotif.construction.assembly import Label, rows_of, transition_count
from automotif.construction.stages import Stages
from automotif.construction.states import Marking, State
from automotif.drawing.diagram import Drawn
from automotif.drawing.dot import svg_id, to_dot
from automotif.drawing.layout import Layout, choose_layout
from automotif.drawing.names import ranges_name, state_name, symbols_name
from automotif.model.alphabet import Block
from automotif.model.errors import LimitError

INTERSECTION = "11-intersection"
"""The name of the figure of MS. A figure keeps its number whether or not those before it are drawn."""

MOST_TRANSITIONS_WRITTEN = 500_000
"""Beyond this even the DOT text takes minutes and gigabytes to make."""


@dataclass(frozen=True, eq=False)
class Figure:
    name: str
    """The stem of its files, such as `04-dawg`."""
    title: str
    caption: str
    """One sentence on what the automaton accepts."""
    parts: Sequence[Drawn] = field(repr=False)

    @cached_property
    def dot(self) -> str:
        comment = f"{self.title}. {self.caption}"
        return to_dot(self.parts, _prefix(self.name), in_rows=self.layout == "rows", comment=comment)

    @cached_property
    def layout(self) -> Layout:
        return choose_layout(self.parts)

    @property
    def too_large(self) -> bool:
        """Whether it cannot be laid out in seconds."""
        return self.layout == "too large"

    @property
    def state_count(self) -> int:
        return sum(len(part.automaton.states) for part in self.parts)

    @property
    def transition_count(self) -> int:
        return sum(transition_count(part.automaton) for part in self.parts)


def construction_figures(stages: Stages) -> list[Figure]:
    """Every intermediate automaton, in the order of the steps. After an early exit there are only three."""
    figures = list(_factor_figures(stages))
    if not stages.exits_early:
        for more in (_dawg_figures, _sequence_figures, _filter_figures, _intersection_figures):
            figures += more(stages)
    return figures


def motif_figure(dfa: DFA) -> Figure:
    """The automaton of the result, which comes after the figures of the construction."""
    caption = "Accepts exactly the motifs of the result: each path to a final state spells one."
    return Figure("14-motifs", "The motifs", caption, [Drawn(dfa, marked_states=dfa.final_states)])


def path_ids(stages: Stages, blocks: Sequence[Block]) -> list[str]:
    """The ids in the SVG of MS of the states and edges along these blocks, or none if MS has no such path."""
    ms = stages.intersection
    path = [ms.initial_state]
    for block in blocks:
        if block not in rows_of(ms)[path[-1]]:
            return []
        path.append(rows_of(ms)[path[-1]][block])
    numbers = Drawn(ms).numbers
    ids = [svg_id(_prefix(INTERSECTION), 0)]
    for source, target in pairwise(numbers[state] for state in path):
        ids += [svg_id(_prefix(INTERSECTION), source, target), svg_id(_prefix(INTERSECTION), target)]
    return ids


def _prefix(name: str) -> str:
    """An id that starts with a digit cannot be named in CSS."""
    return f"figure-{name}"


def _rows(automata: Sequence[NFA], heading: str) -> list[Drawn]:
    return [Drawn(automaton, heading.format(number)) for number, automaton in enumerate(automata, 1)]


def _factors(stages: Stages) -> str:
    mismatches = stages.query.block_mismatches
    return f"the words within Hamming distance {mismatches} of a factor" if mismatches else "the factors"


def _holders(stages: Stages) -> str:
    count = len(stages.sequences)
    return "every string" if stages.quorum == count else f"at least {stages.quorum} of the {count} strings"


def _factor_figures(stages: Stages) -> Iterator[Figure]:
    kind = "Hamming-distance factor" if stages.query.block_mismatches else "factor"
    yield Figure(
        "01-factor-automata",
        f"Step 1a: the {kind} automata",
        f"Each accepts {_factors(stages)} of its string: ε leads to any place, and every state is final.",
        _rows(stages.factor_automata, "M<SUB>{}ε</SUB>"),
    )
    yield Figure(
        "02-union",
        "Step 1b: their union",
        f"Accepts {_factors(stages)} of any of the strings.",
        [Drawn(stages.union, "M<SUB>ε</SUB>")],
    )
    ending = ", and is deterministic, so no two strings share a motif" if stages.exits_early else ""
    yield Figure(
        "03-union-without-epsilon",
        "Step 1c: the union without ε-transitions",
        f"Accepts the same words as the union{ending}.",
        [Drawn(stages.union_without_epsilon, "M<SUB>F</SUB>")],
    )


def _dawg_figures(stages: Stages) -> Iterator[Figure]:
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
        [Drawn(stages.dawg, "M<SUB>DF</SUB>", notes=notes, marked_states=notes)],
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
        f"Accepts the segments that occur in {_holders(stages)}, each with its end positions; "
        "those that can be blocks are coloured.",
        [Drawn(trie, marked_states=blocks)],
    )


def _sequence_figures(stages: Stages) -> Iterator[Figure]:
    yield Figure(
        "06-sequence-automata",
        "Step 4: sequences of factors",
        "Each accepts the non-overlapping common factors of its string, in order, with none skipped.",
        _rows(stages.sequence_automata, "MS<SUB>{}</SUB>"),
    )
    yield Figure(
        "07-with-epsilon",
        "Step 5a: with parallel ε-transitions",
        "Each accepts any non-overlapping common factors of its string, in order, as ε skips a factor.",
        _rows(stages.with_epsilon, "MS<SUB>{}</SUB><SUP>ε</SUP>"),
    )
    yield Figure(
        "08-without-epsilon",
        "Step 5b: without ε-transitions",
        "Each accepts the same sequences of factors, and now leads directly to every later factor.",
        _rows(stages.without_epsilon, "MS<SUB>{}</SUB><SUP>N</SUP>"),
    )


def _filter_figures(stages: Stages) -> Iterator[Figure]:
    if stages.gap_filter is not None:
        yield Figure(
            "09-gap-filter",
            "The gap filter",
            "Accepts the gap lengths that an occurrence may have, from left to right.",
            [Drawn(stages.gap_filter, name_state="g{}".format, name_symbols=ranges_name)],
        )
    if stages.is_filtered:
        rules = "gaps that the filter accepts" if stages.gap_filter is not None else "any gaps"
        if stages.query.mismatches:
            rules += f" and a Hamming distance of at most {stages.query.mismatches} in all"
        yield Figure(
            "10-filtered",
            "The filtered sequences of factors",
            f"Each accepts the sequences of factors that occur in its string with {rules}.",
            _rows(stages.filtered, "MS<SUB>{}</SUB>"),
        )


def _intersection_figures(stages: Stages) -> Iterator[Figure]:
    is_written = transition_count(stages.intersection) <= MOST_TRANSITIONS_WRITTEN
    useful = _edges_of_accepted_words(stages.motif_automaton) if is_written else set()
    on_paths = {(source[0], target[0]) for source, target in useful}
    has_quorum = stages.quorum < len(stages.sequences)
    notes = {state: f"support {count}" for state, count in stages.supports.items() if has_quorum}
    notes.pop(stages.intersection.initial_state, None)
    yield Figure(
        INTERSECTION,
        "Step 5c: the intersection MS",
        f"Accepts the sequences of factors that occur in {_holders(stages)}; motif paths are coloured.",
        [Drawn(stages.intersection, "MS", notes=notes, marked_states=_ends(on_paths), marked_edges=on_paths)],
    )
    yield Figure(
        "12-block-filter",
        "The block filter",
        "Accepts any blocks of the right number and lengths, by counting them.",
        [Drawn(stages.block_filter, name_state="b{}".format, name_symbols=partial(_blocks_name, stages))],
    )
    yield Figure(
        "13-intersection-filtered",
        "Step 5d: MS with the block filter",
        f"Accepts the motifs that occur in {_holders(stages)}; their paths are coloured.",
        [
            Drawn(
                stages.motif_automaton,
                name_state=_pair_name,
                marked_states=_ends(useful),
                marked_edges=useful,
            )
        ],
    )


def _edges_of_accepted_words(dfa: DFA) -> set[tuple[State, State]]:
    edges = {(source, target) for source, row in rows_of(dfa).items() for target in row.values()}
    backwards: nx.DiGraph[State] = nx.DiGraph((target, source) for source, target in edges)
    backwards.add_nodes_from(dfa.final_states)
    useful = {state for layer in nx.bfs_layers(backwards, list(dfa.final_states)) for state in layer}
    return {edge for edge in edges if edge[1] in useful}


def _ends(edges: set[tuple[State, State]]) -> set[State]:
    return {state for edge in edges for state in edge}


def _pair_name(pair: tuple[Marking, int]) -> str:
    return f"{state_name(Marking(pair[0].marked))}\nb{pair[1]}"


def _blocks_name(stages: Stages, blocks: Sequence[Label]) -> str:
    if len(blocks) == len(stages.factor_alphabet):
        return "any block"
    return f"length {ranges_name(sorted({len(block) for block in blocks}))}"
