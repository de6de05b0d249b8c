"""Filters motifs by a user's automaton or regular expression, as a product with its DFA."""

import re
import string
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
from automata.base.exceptions import AutomatonException, RegexException
from automata.fa.dfa import DFA
from automata.fa.nfa import NFA

from automotif.language.product import product
from automotif.language.sparse_dfa import SparseDfa, encode_words, read_words
from automotif.model.arrays import Ints, Mask, offsets_of, sorted_set
from automotif.model.errors import InputError
from automotif.model.graph import MotifGraph
from automotif.model.notation import format_block, format_gap, symbols_by_block
from automotif.model.problem import Problem


def filtered(graph: MotifGraph, problem: Problem, language: DFA | NFA | str) -> MotifGraph:
    """Return the motifs that the language holds.

    An automaton reads blocks, and an expression reads characters.
    """
    rigid, tokens = problem.query.rigid, problem.sequences.alphabet.kind == "tokens"
    gaps = sorted_set(graph.gap).tolist() if rigid else [None]
    of_blocks: list[Sequence[Any]]
    of_gaps: list[Sequence[Any]]
    if isinstance(language, str):
        dfa = _compile(language, graph)
        of_blocks = [format_block(block) for block in graph.vocabulary]
        of_gaps = [format_gap(gap, tokens=tokens) for gap in gaps]
    elif isinstance(language, DFA | NFA):
        dfa = language if isinstance(language, DFA) else DFA.from_nfa(language)
        symbols = symbols_by_block(dfa.input_symbols, problem.sequences.alphabet)
        of_blocks = [[symbols.get(block, block)] for block in graph.vocabulary]
        of_gaps = [[format_gap(gap)] if rigid else [] for gap in gaps]
    else:
        raise InputError(
            "a filter is an automata-lib DFA or NFA over blocks, or a regular expression in a string"
        )
    codes = {symbol: code for code, symbol in enumerate(dfa.input_symbols)}
    sparse, accepting = _as_sparse_dfa(dfa, codes)
    # Each edge reads the word of its gap and that of its block. A first block has the empty word for a gap.
    words = encode_words([*of_blocks, *of_gaps, ""], codes)
    sorted_gaps = np.array(gaps if rigid else [0], np.int64)

    def step(states: Ints, edges: Ints) -> Ints:
        before = np.where(edges < graph.first_edge[1], len(gaps), sorted_gaps.searchsorted(graph.gap[edges]))
        for which in (len(of_blocks) + before, graph.block[edges].astype(np.int64)):
            read_words.for_steps(4 * len(edges))(sparse, words, which, states)
        return states

    return product(graph, step, accepting, problem.limits, name="the filter")


def _compile(pattern: str, graph: MotifGraph) -> DFA:
    # The whole motif is matched anyway, and automata-lib gives the anchors other meanings.
    bare = re.sub(r"^\^|(?<!\\)\$$", "", pattern)
    symbols = {*string.printable, *pattern, *"".join(map(format_block, graph.vocabulary))}
    try:
        return DFA.from_nfa(NFA.from_regex(bare, input_symbols=symbols))
    except (AutomatonException, RegexException, IndexError, ValueError) as error:
        raise InputError(
            f"the filter {pattern!r} is not a regular expression of automata-lib: {error}"
        ) from None


def _as_sparse_dfa(dfa: DFA, codes: dict[Any, int]) -> tuple[SparseDfa, Mask]:
    """Return the DFA in arrays, and which of its states accept. The initial state gets number 0."""
    states = list(dict.fromkeys([dfa.initial_state, *dfa.states]))
    numbers = {state: number for number, state in enumerate(states)}
    rows = [
        sorted((codes[symbol], numbers[target]) for symbol, target in dfa.transitions[state].items())
        for state in states
    ]
    symbols, targets = np.array(list(chain.from_iterable(rows)), np.int64).reshape(-1, 2).T.copy()
    sparse = SparseDfa(offsets_of(np.array([*map(len, rows)])), symbols, targets)
    return sparse, np.array([state in dfa.final_states for state in states])
