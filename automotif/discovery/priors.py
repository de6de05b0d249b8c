"""The prior on a gapped PWM, apart from its letters, whose prior is in `dirichlet.py`.

A cost is minus a log prior probability. The Bayes factor charges it for each discrete choice, which is what
corrects for the number of models that the search could have chosen. A new choice needs a cost here.
"""

import math
from functools import cache

import numpy as np

from automotif.discovery.matrix import BASES
from automotif.discovery.pwm import GappedPwm
from automotif.model.arrays import Floats

LONGEST_SKIP = 28
"""At most this many background columns lie between two key columns."""
MOST_SPACER_LENGTHS = 7
"""A variable spacer has at most this many lengths. Each one more makes scanning slower."""

_END = 0.1
"""After a key column the motif ends with this probability."""


@cache
def skip_costs(letters: int) -> Floats:
    """Return the cost of each number of background columns between two key columns.

    The bases of a site are mostly neighbours, or a spacer apart. The residues of a motif often have one or
    two free ones between them, and seldom many.
    """
    skip, power = (0.25, 1) if letters == BASES else (0.45, 2)
    weights = 1 / np.arange(1, LONGEST_SKIP + 1) ** power
    costs: Floats = -np.log(np.append(1 - _END - skip, skip * weights / weights.sum()))
    return costs


def widest_site(letters: int) -> int:
    return 36 if letters == BASES else 30


def most_variable_spacers(letters: int) -> int:
    return 1 if letters == BASES else 2


def structure_cost(pwm: GappedPwm) -> float:
    """Return the cost of the key columns, the variable spacers, the strands and the symmetry."""
    columns = np.flatnonzero(pwm.is_key)
    if pwm.palindromic:
        columns = columns[: len(columns) // 2 + 1]
    cost = float(skip_costs(pwm.letters)[np.minimum(np.diff(columns) - 1, LONGEST_SKIP)].sum()) - math.log(
        _END
    )
    # Each further spacer halves the probability, and has a column and a number of lengths to choose.
    cost += math.log(2) + len(pwm.spacers) * math.log(2 * len(columns) * MOST_SPACER_LENGTHS)
    if pwm.is_nucleic:
        # A PWM on both strands is the same model as its reverse complement, so it has two quarters.
        cost += math.log(2 if pwm.both_strands and not pwm.palindromic else 4)
    return cost


def log_marginal_of_extra_sites(sites: float, places: float, sequences: int) -> float:
    """Return their Poisson likelihood, averaged over a gamma prior whose mean is half a site a sequence."""
    length = places / sequences
    return (
        math.lgamma(sites + 0.5)
        - math.lgamma(0.5)
        + 0.5 * math.log(length)
        - (sites + 0.5) * math.log(length + places)
    )
