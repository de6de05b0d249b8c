"""Tells when the background model cannot hold, because the sequences differ in which symbols they have.

Symbols that keep to the same sequences stand together more often than their frequencies explain, in whatever
order. Such pairs are counted, and again after the symbols are dealt out to the sequences anew.
"""

import numpy as np

from automotif.model.arrays import Ints, runs
from automotif.model.sequences import Sequences

_MOST_SEQUENCES = 10_000
_MOST_PLACES = 500_000
_MOST_SYMBOLS = 64
"""So many evenly spaced sequences and places of them are looked at. Rarer symbols count as one."""
_DEALS = 3
_LEAST_RATIO = 1.25
"""Pairs are in excess where they are more than so many times as frequent as expected."""
_LEAST_PAIRS = 20
"""The excess must pass twice that of any deal by this many, which chance does not bring about."""


def differ_in_composition(sequences: Sequences) -> bool:
    chosen = np.arange(0, len(sequences), 1 + len(sequences) // _MOST_SEQUENCES)
    sizes = np.minimum(sequences.lengths[chosen], _MOST_PLACES // len(chosen))
    codes = sequences.codes[runs(sequences.offsets[chosen], sizes)]
    is_known = codes < len(sequences.alphabet)
    codes, owners = codes[is_known], np.repeat(np.arange(len(chosen)), sizes)[is_known]
    if len(codes) <= _LEAST_PAIRS:
        return False
    symbols = np.minimum(np.argsort(np.argsort(-np.bincount(codes), kind="stable")), _MOST_SYMBOLS)[codes]
    rng = np.random.default_rng(0)
    by_chance = max(_excess_pairs(owners, rng.permutation(symbols)) for _ in range(_DEALS))
    return _excess_pairs(owners, symbols) > 2 * by_chance + _LEAST_PAIRS


def _excess_pairs(owners: Ints, symbols: Ints) -> float:
    """Pair each place with a random other one of its sequence, and return how many pairs are in excess."""
    width = int(symbols.max()) + 1
    counts = np.bincount(owners * width + symbols, minlength=(owners[-1] + 1) * width).reshape(-1, width)
    counts = counts[counts.sum(axis=1) > 1]
    shares, totals = counts / (counts.sum(axis=1, keepdims=True) - 1), counts.sum(axis=0)
    pairs = shares.T @ counts - np.diag(shares.sum(axis=0))
    return float(np.maximum(pairs - _LEAST_RATIO * np.outer(totals, totals / max(totals.sum(), 1)), 0).sum())
