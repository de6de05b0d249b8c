"""Seeds: the most enriched k-mers and spaced dyads.

As in STREME (Bailey, 2021), words that can be counted exactly say where to start a matrix. Each table ranks
its cells by a Poisson log likelihood ratio. The tables then take turns to give a seed, so that every shape is
tried. A seed that resembles an earlier one is passed over, as it would lead to the same motif.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from automotif.discovery.dataset import Dataset
from automotif.discovery.kmer_tables import KmerTable, nucleic_tables, protein_tables
from automotif.model.alphabet import complement
from automotif.model.arrays import Ints
from automotif.native.arrays import F32, F64, I64, uninitialized
from automotif.native.kernel import kernel

_RANKED_A_TABLE = 200
"""A table offers this many seeds. Most are shifted or mutated forms of its best, and are passed over."""
_LEAST_SCORE = 3.0
"""A cell that plainly scores less is given 0, which saves a logarithm for most cells."""
_ONE_STRAND_COST = math.log(2)
"""One strand must fit clearly better than two."""
_SIMILAR_FROM = 0.75
"""A seed resembles another if this share of its letters match at some shift."""
_LONGEST_WORD = 8
_LETTER_BITS = 5


class Seed(NamedTuple):
    score: float
    """This is the log likelihood ratio, less the logarithm of the number of seeds that it competed with."""
    offsets: tuple[int, ...]
    word: tuple[int, ...]
    """These are the codes of the letters at the offsets."""
    excess: float
    """It occurs this many times more than expected."""
    both_strands: bool
    palindromic: bool
    is_exact: bool
    has_variable_spacer: bool


def best_seeds(dataset: Dataset, count: int, tried: Sequence[Seed], *, may_use_both: bool) -> list[Seed]:
    """Return up to `count` seeds that resemble neither each other nor those `tried` in earlier rounds."""
    tables = nucleic_tables(dataset) if dataset.is_nucleic else protein_tables(dataset)
    rankings = [each for table in tables for each in _rankings(table, dataset.letters, may_use_both)]
    firsts = [(first, ranking) for ranking in rankings if (first := next(ranking, None))]
    firsts.sort(key=lambda each: -each[0].score)
    return _round_robin([chain([first], ranking) for first, ranking in firsts], count, tried)


def _rankings(table: KmerTable, letters: int, may_use_both: bool) -> Iterator[Iterator[Seed]]:
    """Yield the table's best seeds. Palindromes are few, so they also get a ranking of their own."""
    cells, shape = len(table.probabilities), (letters,) * (len(table.left) + len(table.right))
    # Counting down complements every digit of a cell, and transposing reverses the digits.
    reverse = np.arange(cells)[::-1].reshape(shape).T.ravel() if may_use_both else np.zeros(0, np.int64)
    scores, choices = np.zeros(cells), np.zeros(cells, np.int64)
    score_cells = _score_cells.for_steps(table.counts.size)
    score_cells(table.counts.ravel(), table.probabilities, table.places, reverse, scores, choices)

    def excess_of(spacers: Ints, cells: Ints) -> F64:
        excess: F64 = table.counts[spacers, cells] - table.probabilities[cells] * table.places[spacers]
        return excess

    def ranking(among: Ints, *, palindromic: bool) -> Iterator[Seed]:
        cost = math.log(len(among) * len(table.places))
        among = among[scores[among] > 0]
        among = among[np.argsort(-scores[among], kind="stable")[:_RANKED_A_TABLE]]
        spacers, both_strands = np.divmod(choices[among], 2)
        excesses = excess_of(spacers, among)
        if may_use_both:
            excesses += excess_of(spacers, reverse[among]) * both_strands * (reverse[among] != among)
        words = np.array(np.unravel_index(among, shape)).T
        fields = (each.tolist() for each in (scores[among] - cost, spacers, words, excesses, both_strands))
        left, right, is_exact, has_variable_spacer = table[3:]
        # Few of them are ever looked at, so each is made on demand.
        return (
            Seed(
                score,
                (*left, *(offset + spacer for offset in right)),
                tuple(word),
                excess,
                bool(both),
                palindromic,
                is_exact,
                has_variable_spacer,
            )
            for score, spacer, word, excess, both in zip(*fields, strict=True)
        )

    yield ranking(np.arange(cells), palindromic=False)
    if may_use_both and table.right and not table.has_variable_spacer:
        yield ranking(np.flatnonzero(reverse == np.arange(cells)), palindromic=True)


@kernel("discovery")
def _score_cells(
    counts: F32, probabilities: F64, places: F64, reverse: I64, scores: F64, choices: I64
) -> None:
    """Write each cell's best score over the spacers and the strands, and the choice that gives it.

    A choice is twice the spacer's index, plus one for both strands. `reverse` has the cell of each cell's
    reverse complement, and is empty if only one strand may be used.
    """
    cells = len(probabilities)
    for spacer in range(len(places)):
        table = counts[spacer * cells : (spacer + 1) * cells]
        for cell in range(cells):
            seen, expected = float(table[cell]), probabilities[cell] * places[spacer]
            # Two strands score at most the sum of their own scores, so one of them must have half.
            if not _may_reach(seen, expected, _LEAST_SCORE / 2):
                continue
            other = reverse[cell] if len(reverse) else -1
            has_partner = other >= 0 and other != cell
            score = _poisson_score(seen, expected) - (_ONE_STRAND_COST if has_partner else 0.0)
            if score > scores[cell]:
                scores[cell], choices[cell] = score, 2 * spacer + (other == cell)
            if has_partner:
                expected += probabilities[other] * places[spacer]
                score = _poisson_score(seen + float(table[other]), expected)
                if score > scores[cell]:
                    scores[cell], choices[cell] = score, 2 * spacer + 1


def _may_reach(seen: float, expected: float, score: float) -> bool:
    """Return whether a close estimate of `_poisson_score` reaches this. It takes no branch."""
    return (seen - expected) * abs(seen - expected) * 1.5 > score * (seen + 2 * expected)


def _poisson_score(seen: float, expected: float) -> float:
    """Return the log likelihood ratio of an enriched count, or 0 if it is small."""
    if seen < 2 or not _may_reach(seen, expected, _LEAST_SCORE):
        return 0.0
    return seen * math.log(seen / expected) - seen + expected


def _round_robin(rankings: list[Iterator[Seed]], count: int, tried: Sequence[Seed]) -> list[Seed]:
    """Return the next new seed of each ranking in turn, until there are `count`."""
    chosen: list[Seed] = []
    # A palindrome or a variable spacer starts another model, so only seeds of one kind are compared.
    earlier: dict[tuple[bool, bool], list[int]] = {}
    votes = uninitialized(128, np.int64)

    def of_its_kind(seed: Seed) -> list[int]:
        return earlier.setdefault((seed.palindromic, seed.has_variable_spacer), [])

    def is_new(seed: Seed) -> bool:
        ours, others = np.array(_packed(seed, False), np.int64), np.array(of_its_kind(seed), np.int64)
        matches = _most_matches.for_steps(len(others))(ours, others, votes)
        return matches < math.ceil(_SIMILAR_FROM * len(seed.word))

    for seed in tried:
        of_its_kind(seed).extend(_packed(seed, seed.both_strands))
    while rankings and len(chosen) < count:
        ranking = rankings.pop(0)
        if (found := next(filter(is_new, ranking), None)) is not None:
            chosen.append(found)
            of_its_kind(found).extend(_packed(found, found.both_strands))
            rankings.append(ranking)
    return chosen


def _packed(seed: Seed, with_reverse_complement: bool) -> list[int]:
    """Return each offset and its letter as one number, with -1 up to `_LONGEST_WORD` numbers a strand."""
    pairs, last = list(zip(seed.offsets, seed.word, strict=True)), seed.offsets[-1]
    padding = [-1] * (_LONGEST_WORD - len(pairs))
    packed = [(offset << _LETTER_BITS) + code for offset, code in pairs] + padding
    if with_reverse_complement:
        packed += [((last - offset) << _LETTER_BITS) + complement(code) for offset, code in pairs] + padding
    return packed


@kernel("discovery")
def _most_matches(seed: I64, others: I64, votes: I64) -> int:
    """Return the most letters that a packed seed shares with one of the others, at any shift.

    Each pair of equal letters votes for the shift that aligns them. `votes` is room for every shift.
    """
    most, middle = 0, len(votes) // 2
    for first in range(0, len(others), _LONGEST_WORD):
        for shift in range(len(votes)):
            votes[shift] = 0
        for ours in seed:
            for theirs in others[first : first + _LONGEST_WORD]:
                if ours >= 0 and theirs >= 0 and (ours - theirs) & ((1 << _LETTER_BITS) - 1) == 0:
                    shift = middle + ((ours - theirs) >> _LETTER_BITS)
                    votes[shift] += 1
                    most = max(most, votes[shift])
    return most
