"""The whole construction for one query: every step in the paper's order, with every stage kept."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from automata.fa.dfa import DFA
from automata.fa.nfa import NFA

from automotif.construction.assembly import rows_of
from automotif.construction.blocks import apply_block_filter, block_filter, constraint_filter
from automotif.construction.dawg import is_deterministic
from automotif.construction.difference import subtract
from automotif.construction.epsilon import remove_epsilon
from automotif.construction.factors import union
from automotif.construction.intersection import intersect, support
from automotif.construction.labels import Labelling, label_strings
from automotif.construction.per_string import Strings, counted_mismatches, longest_block, shortest_block
from automotif.construction.repetitions import RepetitionTable, factor_alphabet
from automotif.construction.states import Marking
from automotif.construction.trie import common_segments_trie
from automotif.model.alphabet import Block
from automotif.model.constraint import Constraint
from automotif.model.limits import DEFAULT_LIMITS, Limits
from automotif.model.query import Query
from automotif.model.sequences import Sequences


@dataclass(frozen=True, eq=False, repr=False)
class Stages:
    """Every stage of the construction. A tuple of automata has one for each string.

    With both strands, the tuples before `either_strand` have two: for strings 1, -1, 2, -2, and so on.
    """

    sequences: Sequences
    query: Query
    limits: Limits
    factor_automata: tuple[NFA, ...]
    """Step 1a, M_iε. With mismatches these are Hamming-distance factor automata."""
    union: NFA
    """Step 1b, M_ε."""
    union_without_epsilon: NFA
    """Step 1c, M_F."""
    exits_early: bool
    """Step 1d: M_F is deterministic and two strings must share a motif, so there is none."""
    dawg: DFA
    """Step 1e, M_DF. Each state is its d-subset. With mismatches it stops at the greatest block length."""
    repetition_table: RepetitionTable
    """Step 2, RT."""
    factor_alphabet: tuple[Block, ...]
    """Step 3, FA."""
    sequence_automata: tuple[NFA, ...]
    """Step 4, MS_i."""
    with_epsilon: tuple[NFA, ...]
    """Step 5a, MS_i^ε."""
    without_epsilon: tuple[NFA, ...]
    """Step 5b, MS_i^N."""
    gap_filter: DFA | None
    """The gap rule over gap lengths, if there is one."""
    filtered: tuple[NFA, ...]
    """MS_i^N under the gap rule, the delays and the bound on all mismatches, or else `without_epsilon`."""
    block_filter: DFA
    """Accepts any blocks of the right number and lengths."""
    intersection: DFA
    """Step 5c, MS. Each state is a `Marking`. It goes no further than the greatest number of blocks."""
    supports: Mapping[Marking, int]
    """The number of strings that hold the blocks on the way to each state of MS."""
    motif_automaton: DFA
    """Step 5d, MS with the block filter: the motifs that reach the quorum, before any are selected."""
    with_gaps: tuple[NFA, ...] = ()
    """For rigid motifs: `filtered`, with each gap spelled as a symbol. MS then reads those too."""
    either_strand: tuple[NFA, ...] = ()
    """For both strands: the automata of each string and its reverse complement, joined before step 5c."""
    within: Constraint | None = None
    constraint: DFA | None = None
    """What `within`, `first`, `last` and `containing` ask for, over the factor alphabet."""
    constrained: DFA | None = None
    """`motif_automaton` with the constraint, if there is one."""
    absent: Sequences | None = None
    absent_automata: tuple[NFA, ...] = ()
    """The finished MS_i of the strings that a motif must be absent from, numbered after the input."""
    difference: DFA | None = None
    """The motifs so far, less those that any of `absent_automata` accepts."""

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__}: {len(self.sequences):,} sequences, "
            f"{len(self.factor_alphabet):,} factors, "
            f"MS of {len(self.intersection.states):,} states>"
        )

    @property
    def quorum(self) -> int:
        return self.query.min_support(len(self.sequences))

    @property
    def last_automaton(self) -> DFA:
        """Return the motifs that reach the quorum, meet the constraint and are absent where they must be."""
        return next(
            dfa for dfa in (self.difference, self.constrained, self.motif_automaton) if dfa is not None
        )

    @property
    def is_filtered(self) -> bool:
        return (
            self.gap_filter is not None or self.query.delay is not None or counted_mismatches(self.query) > 0
        )

    @cached_property
    def labels(self) -> Labelling:
        """Return the strings as labels of their words of the least block length (2004, Fig. 4)."""
        unknown = self.sequences.alphabet.unknown
        return label_strings(list(self.sequences), shortest_block(self.query), unknown=unknown)

    @cached_property
    def trie(self) -> DFA:
        """Return the trie of common segments with their end positions (2007, Fig. 1)."""
        return common_segments_trie(
            self.dawg,
            longest_block(self.query, self.sequences),
            quorum=self.quorum,
            tokens=self.sequences.alphabet.kind == "tokens",
            max_states=self.limits.max_states,
        )


def build(
    sequences: Sequences,
    query: Query,
    limits: Limits = DEFAULT_LIMITS,
    *,
    within: Constraint | None = None,
    absent: Sequences | None = None,
) -> Stages:
    """Run the construction, or raise a `LimitError` at the first step that would be too large."""
    max_states = limits.max_states
    quorum = query.min_support(len(sequences))
    strings = Strings(sequences, query, sequences.alphabet, max_states)

    factor_automata = strings.factor_automata()
    m_epsilon = union(factor_automata)
    m_f = remove_epsilon(m_epsilon, max_states=max_states)
    dawg = strings.dawg(m_f)
    table = strings.table(dawg, quorum)
    alphabet = factor_alphabet(table)
    chain = strings.chain(table)

    blocks = _block_filter(alphabet, sequences, query, max_states)
    ms = intersect(
        chain.last,
        quorum=quorum,
        leftmost=chain.leftmost_suffices(query),
        within=blocks if _bounds_blocks(query, sequences) else None,
        max_states=max_states,
    )
    stages = Stages(
        sequences=sequences,
        query=query,
        limits=limits,
        factor_automata=factor_automata,
        union=m_epsilon,
        union_without_epsilon=m_f,
        exits_early=quorum > 1 and is_deterministic(m_f),
        dawg=dawg,
        repetition_table=table,
        factor_alphabet=alphabet,
        **chain._asdict(),
        block_filter=blocks,
        intersection=ms,
        supports={marking: support(marking, chain.last) for marking in rows_of(ms)},
        motif_automaton=apply_block_filter(ms, blocks, max_states=max_states),
    )
    if within is not None:
        stages = _with_constraint(stages, within)
    return stages if absent is None else _with_difference(stages, absent)


def _with_constraint(stages: Stages, within: Constraint) -> Stages:
    max_states = stages.limits.max_states
    constraint = constraint_filter(within, stages.factor_alphabet, max_states)
    constrained = apply_block_filter(stages.motif_automaton, constraint, max_states=max_states)
    return replace(stages, within=within, constraint=constraint, constrained=constrained)


def _with_difference(stages: Stages, absent: Sequences) -> Stages:
    """The other strings go through the same steps, with a quorum of 1 and the input's factor alphabet."""
    max_states = stages.limits.max_states
    others = Strings(absent, stages.query, stages.sequences.alphabet, max_states, len(stages.sequences) + 1)
    m_f = remove_epsilon(union(others.factor_automata()), max_states=max_states)
    table = others.table(others.dawg(m_f), quorum=1)
    chain = others.chain({factor: table.get(factor, ()) for factor in stages.factor_alphabet})
    difference = subtract(
        stages.last_automaton,
        chain.last,
        leftmost=chain.leftmost_suffices(stages.query),
        max_states=max_states,
    )
    return replace(stages, absent=absent, absent_automata=chain.last, difference=difference)


def _bounds_blocks(query: Query, sequences: Sequences) -> bool:
    """Return whether -m rules out long motifs for which the sequences would have room."""
    fitting = sequences.longest // shortest_block(query)
    return len(query.lengths) > 1 or query.blocks.top(fitting) < fitting


def _block_filter(alphabet: Sequence[Block], sequences: Sequences, query: Query, max_states: int) -> DFA:
    # Counting beyond what fits in a sequence would change nothing.
    least = min(query.blocks.low, sequences.longest // shortest_block(query) + 1)
    most = query.blocks.high if _bounds_blocks(query, sequences) else None
    lengths = query.lengths if len(query.lengths) > 1 else ()
    return block_filter(alphabet, least, most, lengths=lengths, max_states=max_states)
