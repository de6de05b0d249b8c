"""The algorithm of Antoniou, Holub, Iliopoulos, Melichar and Peterlongo (2006), one function a step.

Every automaton is an automata-lib NFA or DFA. `automotif.construct` runs these steps for you.

>>> strings = ["aabccddab", "babbcdacd"]
>>> m_epsilon = union([factor_automaton(string, i) for i, string in enumerate(strings, 1)])
>>> dawg = determinise(remove_epsilon(m_epsilon))
>>> table = repetition_table(dawg, p=2, q=3)
>>> factor_alphabet(table)
('ab', 'bc', 'cd', 'da')
>>> ms = intersect([remove_epsilon(add_parallel_epsilon(sequence_automaton(table, i))) for i in (1, 2)])
>>> ms.accepts_input(("ab", "cd")), ms.accepts_input(("cd", "ab"))
(True, False)
"""

from automotif.construction.blocks import apply_block_filter, block_filter
from automotif.construction.dawg import determinise, is_deterministic
from automotif.construction.delays import limit_delays
from automotif.construction.difference import subtract
from automotif.construction.epsilon import add_parallel_epsilon, remove_epsilon
from automotif.construction.factors import factor_automaton, hamming_factor_automaton, union
from automotif.construction.gap_automata import apply_gap_filter, gap_filter
from automotif.construction.graphs import to_networkx
from automotif.construction.intersection import intersect, support
from automotif.construction.labels import label_strings
from automotif.construction.mismatches import limit_mismatches
from automotif.construction.repetitions import factor_alphabet, repetition_table
from automotif.construction.rigid import spell_gaps
from automotif.construction.sequence_automata import sequence_automaton
from automotif.construction.states import Marking, Position
from automotif.construction.trie import common_segments_trie
from automotif.construction.two_strands import join_strands

__all__ = [
    "Marking",
    "Position",
    "add_parallel_epsilon",
    "apply_block_filter",
    "apply_gap_filter",
    "block_filter",
    "common_segments_trie",
    "determinise",
    "factor_alphabet",
    "factor_automaton",
    "gap_filter",
    "hamming_factor_automaton",
    "intersect",
    "is_deterministic",
    "join_strands",
    "label_strings",
    "limit_delays",
    "limit_mismatches",
    "remove_epsilon",
    "repetition_table",
    "sequence_automaton",
    "spell_gaps",
    "subtract",
    "support",
    "to_networkx",
    "union",
]
