"""Hill climbing over the structure of a PWM, by the moves that EM cannot make in small steps.

A move proposes PWMs with other strands, another symmetry or other spacers. Each proposal gets a few steps of
EM, and the best replaces the current fit if its Bayes factor is higher. To add a move, list it in `_moves`.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from automotif.discovery import priors
from automotif.discovery.dataset import Dataset
from automotif.discovery.e_step import FEWEST_SITES, Fit
from automotif.discovery.em import is_progress, run_em
from automotif.discovery.extra_block import with_extra_block
from automotif.discovery.m_step import column_gains
from automotif.discovery.matrix import BASES, reverse_complement
from automotif.discovery.positions import ANY_POSITION
from automotif.discovery.pwm import GappedPwm, VariableSpacer
from automotif.model.alphabet import complement
from automotif.model.arrays import Floats

Move = Callable[[Fit], Iterator[GappedPwm]]

_TRIAL_STEPS, _FULL_STEPS = 5, 20
"""A proposal has the first number of EM steps to beat the current fit, and the second once it has."""
_STRAND_BIAS = 1.3
"""One strand alone is tried if it has this many times the sites of the other. Less costs more trials."""
_LEAST_SYMMETRY = 0.4
"""A palindrome is tried if the PWM agrees this well with its reverse complement, where 1 is fully."""
_SLACK = 2
"""A fixed spacer is tried this much shorter and longer."""
_NEW_LENGTH_WEIGHT = 0.1
"""A new length of a spacer starts with this weight, where the old ones have 1 together."""
_CLEARANCE = 3
"""A new spacer is tried only more than this many columns from any other, old or tried."""


def search_models(fit: Fit, dataset: Dataset, *, may_use_both: bool) -> Fit:
    """Return the best fit after two passes over the moves, or once all in a row have made no progress."""
    moves, idle = _moves(dataset, may_use_both), 0
    for move in moves * 2:
        trials = [run_em(pwm, dataset, _TRIAL_STEPS, to_beat=fit.log_bayes_factor) for pwm in move(fit)]
        best = max(trials, key=lambda trial: trial.log_bayes_factor, default=fit)
        idle += 1
        if best.log_bayes_factor > fit.log_bayes_factor and best.sites >= FEWEST_SITES:
            if is_progress(best, fit):
                idle = 0
            fit = run_em(best.pwm, dataset, _FULL_STEPS)
        if idle == len(moves):
            break
    return fit


def _moves(dataset: Dataset, may_use_both: bool) -> list[Move]:
    def add_block(fit: Fit) -> Iterator[GappedPwm]:
        return with_extra_block(fit.pwm, dataset)

    def switch_strands(fit: Fit) -> Iterator[GappedPwm]:
        return _switch_strands(fit, dataset.usual_length)

    if may_use_both:
        return [switch_strands, add_block, _vary_spacer, _switch_symmetry, _fix_spacer]
    return [add_block, _vary_spacer, _fix_spacer]


def _switch_strands(fit: Fit, length: int) -> Iterator[GappedPwm]:
    """Propose both strands for a PWM on one, or the strand with clearly more sites for a PWM on both."""
    pwm = fit.pwm
    if not pwm.both_strands:
        yield replace(pwm, both_strands=True)
    elif not pwm.palindromic:
        forward, backward = fit.counts.by_spacing.reshape(2, -1).sum(axis=1)
        if max(forward, backward) > _STRAND_BIAS * min(forward, backward):
            oriented = pwm if forward > backward else pwm.reverse_complement(length)
            yield replace(oriented, both_strands=False)


def _switch_symmetry(fit: Fit) -> Iterator[GappedPwm]:
    """Propose to let the halves of a palindrome differ, or to make a palindrome of another PWM."""
    pwm = fit.pwm
    if pwm.palindromic:
        # EM would keep the symmetry for ever, unless one half is first blurred a little.
        blur = 0.2 * (np.arange(pwm.width) >= pwm.width / 2)[:, None]
        yield replace(pwm, matrix=(1 - blur) * pwm.matrix + blur / BASES, palindromic=False)
    elif len(pwm.spacers) <= 1:
        yield from _palindromes(fit)


def _palindromes(fit: Fit) -> Iterator[GappedPwm]:
    """Yield the counted columns, folded about the two axes where their halves agree best.

    Fold n pairs column i with column n - i.
    """
    pwm, counts = fit.pwm, fit.counts.letters + 0.5
    matrix, is_key = counts / counts.sum(axis=1, keepdims=True), np.pad(pwm.is_key, fit.flank)
    bias = (matrix - 1 / BASES) * np.where(is_key, 1, 0.5)[:, None]
    agreement = np.sum(
        [np.convolve(bias[:, code], bias[:, complement(code)]) for code in range(BASES)], axis=0
    )
    folds = np.argsort(-agreement, kind="stable")
    if pwm.spacers:
        # The variable spacer of a palindrome must lie on its axis.
        at_spacer = 2 * (pwm.spacers[0].column + fit.flank) - 1
        folds = folds[abs(folds - at_spacer) <= 2 * _SLACK]
    folds, key = folds[:2], np.flatnonzero(is_key)
    for fold in folds[agreement[folds] > _LEAST_SYMMETRY * np.square(bias[is_key]).sum()].tolist():
        # The palindrome covers the key columns and their partners, within the counts and the widest site.
        first = max(min(key[0], fold - key[-1]), 0, fold - len(is_key) + 1)
        first = max(first, (fold + 2 - priors.widest_site(BASES)) // 2)
        columns = np.arange(first, fold - first + 1)
        is_kept = is_key[columns] | is_key[columns[::-1]]
        if is_kept.sum() >= 4:
            trimmed = slice(is_kept.argmax(), len(columns) - is_kept.argmax())
            columns = columns[trimmed]
            yield replace(
                pwm,
                matrix=(matrix[columns] + reverse_complement(matrix[columns])) / 2,
                is_key=is_kept[trimmed],
                spacers=tuple(spacer._replace(column=len(columns) // 2) for spacer in pwm.spacers),
                both_strands=True,
                palindromic=True,
                positional=ANY_POSITION,
            )


def _vary_spacer(fit: Fit) -> Iterator[GappedPwm]:
    """Propose one length more at both ends of each variable spacer, and then new variable spacers."""
    pwm = fit.pwm
    for number, spacer in enumerate(pwm.spacers):
        if len(spacer.probabilities) + 2 <= priors.MOST_SPACER_LENGTHS:
            yield from _with_spacer(pwm.without_spacer(number), spacer.column, spacer.probabilities, 1)
    if len(pwm.spacers) < priors.most_variable_spacers(pwm.letters):
        for column in [pwm.width // 2] if pwm.palindromic else _weakest_columns(fit):
            yield from _with_spacer(pwm, column, np.ones(1), _SLACK)


def _weakest_columns(fit: Fit) -> Iterator[int]:
    """Yield a few columns around which the PWM gains least, as it would around a variable spacer."""
    pwm = fit.pwm
    gains = np.maximum(column_gains(fit)[fit.flank : fit.flank + pwm.width], 0) * pwm.is_key
    nearby = np.convolve(gains, [1, 2, 4, 4, 2, 1])[2 : 2 + pwm.width]
    # A spacer needs a segment that is worth something on either side.
    before = np.cumsum(gains) - gains
    is_open = np.minimum(before, gains.sum() - before) > 0.05 * gains.sum()

    def close_around(column: int) -> None:
        is_open[max(column - _CLEARANCE, 0) : column + _CLEARANCE + 1] = False

    for spacer in pwm.spacers:
        close_around(spacer.column)
    for _ in range(2 if pwm.is_nucleic else 4):
        if is_open.any():
            column = int(np.where(is_open, nearby, np.inf).argmin())
            close_around(column)
            yield column


def _with_spacer(pwm: GappedPwm, column: int, probabilities: Floats, slack: int) -> Iterator[GappedPwm]:
    """Yield the PWM with a spacer that has these lengths and `slack` more at both ends, if there is room.

    A spacer can only insert symbols, so columns around it are deleted to allow for the shorter lengths.
    """
    # A palindrome must keep an even width, to have the spacer on its axis.
    deleted = slack + (pwm.palindromic and (pwm.width - slack) % 2)
    first = column - deleted // 2
    if first < 1 or first + deleted >= pwm.width:
        return
    if any(first <= spacer.column <= first + deleted for spacer in pwm.spacers):
        return
    gone = np.arange(first, first + deleted)
    weights = np.pad(probabilities, (deleted, slack), constant_values=_NEW_LENGTH_WEIGHT)
    spacers = [VariableSpacer(at - deleted * (at > first), each) for at, each in pwm.spacers]
    spacers.append(VariableSpacer(first, weights / weights.sum()))
    yield replace(
        pwm,
        matrix=np.delete(pwm.matrix, gone, axis=0),
        is_key=np.delete(pwm.is_key, gone),
        spacers=tuple(sorted(spacers, key=lambda spacer: spacer.column)),
    )


def _fix_spacer(fit: Fit) -> Iterator[GappedPwm]:
    """Propose to fix each variable spacer at its commonest length."""
    for number, spacer in enumerate(fit.pwm.spacers):
        yield fit.pwm.with_spacer_lengthened(number, int(spacer.probabilities.argmax())).without_spacer(
            number
        )
