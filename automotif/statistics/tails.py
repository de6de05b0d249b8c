"""Upper tails of the binomial and hypergeometric distributions, as natural logarithms.

A true site has a tail far below the least float, where the usual libraries return a logarithm of minus
infinity. So each tail is its first term, in log space, times a quickly falling series.
"""

import math
from collections.abc import Callable

import numpy as np

from automotif.model.arrays import Floats, Ints, Mask

_NEGLIGIBLE = 1e-12
"""A series starts at 1, and ends when its terms are below this."""
_TERMS_BETWEEN_CHECKS = 8
"""Checking less often saves array operations, and adds a few needless terms."""


def log_binomial_tail(k: Ints, n: int, log_p: Floats) -> Floats:
    """Return the log probability of `k` or more successes in `n` trials, for `k` from 1."""
    log_p = np.minimum(log_p, -1e-15)
    log_q = np.log(-np.expm1(log_p))
    # Up to the mean, the series for the other side falls faster: that of the failures.
    is_low = k <= n * np.exp(log_p)
    k = np.where(is_low, n - k + 1, k)
    log_p, log_q = np.where(is_low, log_q, log_p), np.where(is_low, log_p, log_q)
    odds = np.exp(log_p - log_q)
    series = _series(lambda at, odds: (n - at) / (at + 1) * odds, k, odds)
    return _complement_where(is_low, _log_choose(n, k) + k * log_p + (n - k) * log_q + np.log(series))


def binomial_divergence(share: Floats, chance: Floats) -> Floats:
    """Return the Kullback-Leibler divergence of a share of successes from their chance, in nats a trial.

    Times the trials, it is the log likelihood ratio, and minus the log of Chernoff's bound on the tail.
    """
    divergence: Floats = share * np.log(share / chance) + (1 - share) * np.log((1 - share) / (1 - chance))
    return divergence


def log_fisher_tail(k: Ints, n: int, other_k: Ints, other_n: int) -> Floats:
    """Return the log p-value of Fisher's exact test that `k` of `n` is a larger share than the other."""
    drawn = k + other_k
    is_low = k * other_n <= other_k * n
    # On the low side, count the other group's successes: one more than it has is one less for us.
    ours, theirs = np.where(is_low, other_n, n), np.where(is_low, n, other_n)
    at = np.where(is_low, other_k + 1, k)
    is_possible = at <= ours
    at = np.minimum(at, ours)
    first = _log_choose(ours, at) + _log_choose(theirs, np.minimum(drawn - at, theirs))
    tail = first - _log_choose(n + other_n, drawn) + np.log(_series(_fisher_ratio, at, ours, theirs, drawn))
    return np.where(is_possible & (drawn - at <= theirs), _complement_where(is_low, tail), 0.0)


def log_biased_fisher_tail(k: Ints, n: int, other_k: Ints, other_n: int, log_bias: Floats) -> Floats:
    """Return the same p-value, where chance gives the first group `exp(log_bias)` times the other's odds.

    That is the tail of Fisher's noncentral hypergeometric distribution. Its terms are summed outwards from
    the mode.
    """
    drawn, bias = k + other_k, np.exp(log_bias)

    def ratio(at: Floats, ours: Floats, theirs: Floats, drawn: Floats, bias: Floats) -> Floats:
        return bias * _fisher_ratio(at, ours, theirs, drawn)

    def log_term(at: Ints) -> Floats:
        term: Floats = _log_choose(n, at) + _log_choose(other_n, drawn - at) + (at - k) * log_bias
        return term

    def onwards(at: Ints, direction: Mask) -> Floats:
        """Return the sum of the terms from this one up or down, in units of this one."""
        ours, theirs = np.where(direction, n, other_n), np.where(direction, other_n, n)
        start = np.where(direction, at, drawn - at)
        return _series(ratio, start, ours, theirs, drawn, np.where(direction, bias, 1 / bias))

    peak, high = np.maximum(drawn - other_n, 0), np.minimum(drawn, n)
    while (peak < high).any():
        middle = (peak + high) // 2
        rises = ratio(middle, np.full(len(k), n), np.full(len(k), other_n), drawn, bias) > 1
        peak, high = np.where(rises, middle + 1, peak), np.where(rises, high, middle)
    up = np.ones(len(k), bool)
    log_whole = log_term(peak) + np.log(onwards(peak, up) + onwards(peak, ~up) - 1)
    is_low = k <= peak
    part = np.maximum(onwards(k, ~is_low) - is_low, 1e-300)
    return _complement_where(is_low, log_term(k) + np.log(part) - log_whole)


def _fisher_ratio(at: Floats, ours: Floats, theirs: Floats, drawn: Floats) -> Floats:
    """Return the probability of `at + 1` successes over that of `at`."""
    left_out: Floats = np.maximum(theirs - drawn + at, 0)
    return (ours - at) * (drawn - at) / ((at + 1) * (left_out + 1))


def _series(ratio: Callable[..., Floats], start: Ints, *parameters: Floats | Ints) -> Floats:
    """Return 1 + r(k) + r(k) r(k + 1) + ... for each row. No row's sum depends on the other rows."""
    total = np.ones(len(start))
    rows, at, term = np.arange(len(start)), start.astype(float), np.ones(len(start))
    parameters = tuple(parameter.astype(float) for parameter in parameters)
    while len(rows):
        added = np.zeros(len(rows))
        for _ in range(_TERMS_BETWEEN_CHECKS):
            term *= ratio(at, *parameters)
            added += term
            at += 1
        total[rows] += added
        going = np.flatnonzero(term > _NEGLIGIBLE)
        rows, at, term = rows[going], at[going], term[going]
        parameters = tuple(parameter[going] for parameter in parameters)
    return total


def _complement_where(is_low: Mask, log_tail: Floats) -> Floats:
    log_tail = np.minimum(log_tail, 0.0)
    log_tail[is_low] = np.log1p(-np.exp(np.minimum(log_tail[is_low], -1e-15)))
    return log_tail


def _log_choose(n: int | Ints, k: Ints) -> Floats:
    result: Floats = _log_factorial(np.asarray(n)) - _log_factorial(k) - _log_factorial(n - k)
    return result


def _log_factorial(values: Ints) -> Floats:
    table = np.zeros(int(values.max(initial=0)) + 1)
    table[values] = 1
    needed = np.flatnonzero(table)
    table[needed] = [math.lgamma(value + 1) for value in needed.tolist()]
    return table[values]
