"""The background: an interpolated Markov model that also follows the local composition, as in a CpG island.

The probabilities after a context are smoothed towards those after the next shorter one, as in the
hierarchical Dirichlet model of MacKay and Peto (1995). The marginal likelihood chooses the order and the
pseudocounts.

One table holds all orders. A context of n letters has the row (letters**n - 1) / (letters - 1) + its code.
The first symbols of a sequence, and those after an unknown one, use the rows of shorter contexts.
"""

from dataclasses import dataclass, replace

import numpy as np

from automotif.discovery.dirichlet import log_marginal_of_rows
from automotif.discovery.matrix import BASES
from automotif.model.arrays import Floats
from automotif.native.arrays import F32, F64, U8, uninitialized
from automotif.native.kernel import kernel
from automotif.native.logarithm import vector_log

FORBIDDEN = -1e4
"""This stands for the surprisal of an unknown symbol. It sinks any site with a key column there."""

_HIGHEST_NUCLEIC_ORDER, _HIGHEST_PROTEIN_ORDER = 5, 2
"""Either gives a table of some thousand entries."""
_PSEUDOCOUNTS = [4.0**power for power in range(1, 8)]
"""These totals are tried for each order. A larger one keeps a context closer to the shorter context."""
_LEAST_GAIN = 3.0
"""One more order must gain this many nats, and so must following the local composition."""
_WINDOWS = (8.0, 32.0, 128.0, 512.0)
_WINDOW_WEIGHTS = (0.1, 0.3, 1.0, 3.0)
"""Each window is tried with each of these weights, where the overall composition has the weight 1."""
_SAMPLE_PIECES, _PIECE_SIZE = 16, 2048
"""Each such trial is a pass over the symbols, so they are made on a sample."""


@dataclass(frozen=True, eq=False)
class Background:
    order: int
    transitions: Floats
    """Each context has a row with the probabilities of the next letter. The first row is the composition."""
    fitting_cost: float
    """The log likelihood of the training symbols exceeds their log marginal likelihood by this much."""
    window: float = 1.0
    """The local composition is a moving average that forgets exponentially, over about this many symbols."""
    local_weight: float = 0.0
    """One recent symbol has this weight against the overall composition. At 0 the model is a plain chain."""

    @property
    def letters(self) -> int:
        return int(self.transitions.shape[1])

    @property
    def composition(self) -> Floats:
        shares: Floats = self.transitions[0]
        return shares

    def surprisal(self, codes: U8) -> tuple[F32, float]:
        """Return the surprisal of each symbol, and the sum over the known ones."""
        values, recent = uninitialized(len(codes), np.float32), np.zeros(self.letters)
        total = _fill_surprisal.for_steps(len(codes))(
            codes, self.order, self.transitions.ravel(), self.window, self.local_weight, recent, values
        )
        return values, total

    def kmer_probabilities(self, length: int) -> Floats:
        """Return the probability of every k-mer of this length, without regard to the local composition."""
        probabilities = np.ones(1)
        for known in range(length):
            rows = self.letters ** min(known, self.order)
            first = (rows - 1) // (self.letters - 1)
            next_letter = self.transitions[first : first + rows]
            probabilities = (probabilities.reshape(-1, rows, 1) * next_letter).ravel()
        return probabilities

    def refitted(self, codes: U8, highest_order: int | None = None) -> "Background":
        """Return a background whose chain is fitted to these symbols. The window and its weight are kept."""
        chain = _fit_chain(codes, self.letters, highest_order)
        return replace(chain, window=self.window, local_weight=self.local_weight)


def fit_background(codes: U8, letters: int) -> Background:
    """Return the best chain for these symbols, with the best window, if any pays."""
    plain = _fit_chain(codes, letters, None)
    if len(codes) > _SAMPLE_PIECES * _PIECE_SIZE:
        starts = np.linspace(0, len(codes) - _PIECE_SIZE, _SAMPLE_PIECES).astype(int)
        codes = codes[starts[:, None] + np.arange(_PIECE_SIZE)].ravel()
    local = (
        replace(plain, window=size, local_weight=weight / size)
        for size in _WINDOWS
        for weight in _WINDOW_WEIGHTS
    )
    return min([plain, *local], key=lambda each: each.surprisal(codes)[1] + _LEAST_GAIN * (each is not plain))


def _fit_chain(codes: U8, letters: int, highest_order: int | None) -> Background:
    """Return the plain chain whose order and pseudocounts have the highest marginal likelihood."""
    if highest_order is None:
        highest_order = _HIGHEST_NUCLEIC_ORDER if letters == BASES else _HIGHEST_PROTEIN_ORDER
    counts = _context_counts(codes, letters, highest_order)
    # Each list has an entry for each order. A gain is in log marginal likelihood, over order 0.
    tables, gains, costs = [(counts[0] + 1) / (counts[0].sum() + letters)], [0.0], [0.0]
    for seen in counts[1:]:
        shorter = np.tile(tables[-1], (letters, 1))
        log_marginal = log_marginal_of_rows.for_steps(seen.size * len(_PSEUDOCOUNTS))
        marginal, mass = max(
            (log_marginal(seen.ravel(), shorter.ravel(), letters, mass), mass) for mass in _PSEUDOCOUNTS
        )
        tables.append((seen + mass * shorter) / (seen.sum(axis=1, keepdims=True) + mass))
        marginal -= _LEAST_GAIN
        gains.append(gains[-1] + marginal - (seen * np.log(shorter)).sum())
        costs.append(costs[-1] + (seen * np.log(tables[-1])).sum() - marginal)
    order = int(np.argmax(gains))
    return Background(order, np.concatenate(tables[: order + 1]), float(costs[order]))


def _context_counts(codes: U8, letters: int, order: int) -> list[Floats]:
    """Return, for each length of context, how often each letter follows each context."""
    rows = letters ** np.arange(order + 1)
    flat = np.zeros(rows.sum() * letters)
    _count_contexts.for_steps(len(codes))(codes, letters, order, flat)
    tables = np.split(flat.reshape(-1, letters), np.cumsum(rows)[:-1])
    for length in reversed(range(order)):
        tables[length] += tables[length + 1].reshape(letters, -1, letters).sum(axis=0)
    return tables


@kernel("discovery")
def _count_contexts(codes: U8, letters: int, order: int, counts: F64) -> None:
    """Count each letter once, under the longest context that it has."""
    context, first_row, rows, most_rows = 0, 0, 1, letters**order
    for at in range(len(codes)):
        code = int(codes[at])
        if code >= letters:
            context, first_row, rows = 0, 0, 1
            continue
        counts[(first_row + context) * letters + code] += 1
        context, first_row, rows = _advanced(context * letters + code, first_row, rows, letters, most_rows)


@kernel("discovery")
def _fill_surprisal(
    codes: U8, order: int, transitions: F64, window: float, local_weight: float, recent: F64, surprisal: F32
) -> float:
    """Write the surprisal of each symbol, given those before it, and return the sum over the known ones.

    `recent` is zeroed room for the moving average of each letter, relative to its overall frequency. The
    chain's probability of a letter is multiplied by one plus that average, and normalised again.
    """
    letters = len(recent)
    context, first_row, rows, most_rows = 0, 0, 1, letters**order
    decay, total = 1 - 1 / window, 0.0
    for at in range(len(codes)):
        code = int(codes[at])
        if code >= letters:
            context, first_row, rows = 0, 0, 1
            surprisal[at] = 1
            if code > letters:
                for letter in range(letters):
                    recent[letter] = 0
            continue
        row, whole = (first_row + context) * letters, 0.0
        own = transitions[row + code] * (1 + recent[code])
        for letter in range(letters):
            whole += transitions[row + letter] * (1 + recent[letter])
            recent[letter] *= decay
        recent[code] += local_weight / transitions[code]
        surprisal[at] = whole / own
        context, first_row, rows = _advanced(context * letters + code, first_row, rows, letters, most_rows)
    # The logarithms have a loop of their own, which gives vector instructions.
    for at in range(len(codes)):
        surprisal[at] = vector_log(float(surprisal[at])) if codes[at] < letters else FORBIDDEN
    for at in range(len(codes)):
        total += surprisal[at] if codes[at] < letters else 0.0
    return total


def _advanced(context: int, first_row: int, rows: int, letters: int, most_rows: int) -> tuple[int, int, int]:
    """Return the longer context, cut to the order, with the first row and the size of its table."""
    if rows < most_rows:
        return context, first_row + rows, rows * letters
    return context % rows, first_row, rows
