"""From matrices and the options of `scan` to the thresholds that the scanner takes."""

import logging
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from automotif.discovery.finding import Finding
from automotif.model.arrays import Floats
from automotif.model.errors import InputError
from automotif.model.matrix import Matrix, parse_pvalue, passing_pvalues, point_out_short_matrices
from automotif.model.printable import printable
from automotif.model.scoring_matrix import UNITS_IN_A_BIT
from automotif.model.sequences import Sequences
from automotif.planner.strategy import log as planner_log
from automotif.reading.alphabets import nucleic_kind
from automotif.reading.batches import slices_of
from automotif.reading.messages import BasesAsTextWarning
from automotif.reading.objects import as_sequences
from automotif.results.matrix_sites import MatrixSites, occurrences_of
from automotif.sites.matrix_scanner import MatrixScanner, Threshold

_log = logging.getLogger("automotif")

_NAMES = {"dna": "DNA", "rna": "RNA"}


def read_for(matrices: Collection[Matrix], read: Callable[[], Sequences], alphabet: str) -> Sequences:
    """Return what `read` gives. Plain lines are taken as the molecule that the matrices are for."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", BasesAsTextWarning)
        sequences = read()
    if sequences.alphabet.kind == "text" and alphabet == "auto":
        is_protein = any(matrix.kind == "protein" for matrix in matrices)
        sequences = as_sequences(sequences, "protein" if is_protein else nucleic_kind(sequences) or "text")
    kind = sequences.alphabet.kind
    for matrix in matrices:
        if kind not in (("protein",) if matrix.kind == "protein" else ("dna", "rna")):
            raise InputError(
                f"the matrix {printable(matrix.name)} is for {_NAMES.get(matrix.kind, matrix.kind)}, "
                f"but the input is {_NAMES.get(kind, kind)}: see --alphabet"
            )
    return sequences


def matrix_sites(
    motif: Matrix | Finding, given: Iterable[Any], alphabet: str, threads: int, **options: Any
) -> MatrixSites:
    matrix = motif.to_matrix() if isinstance(motif, Finding) else motif
    sequences = read_for([matrix], lambda: as_sequences(given, alphabet), alphabet)
    scanner = MatrixScanner(sequences, thresholds_of({0: matrix}, sequences, **options), threads)
    sites = (site for part in scanner.sites("Scanning") for site in occurrences_of(part, sequences.names))
    return MatrixSites(matrix, tuple(sites))


def thresholds_of(
    matrices: Mapping[int, Matrix],
    sequences: Sequences,
    *,
    pvalue: float | str | None,
    background: str | None,
    both_strands: bool,
    one_strand: bool,
) -> dict[int, Threshold]:
    """Return what to look for with each matrix, and say what the user could not know of that."""
    level, kind = parse_pvalue(pvalue), sequences.alphabet.kind
    if background not in (None, "uniform", "input"):
        raise InputError(f"--background takes uniform or input, not {background!r}")
    if both_strands and (one_strand or kind == "protein"):
        raise InputError(f"--both-strands cannot go with {'--one-strand' if one_strand else 'protein'}")
    letters = _letter_counts(sequences) if background == "input" else None
    thresholds = {}
    for number, matrix in matrices.items():
        on_both = both_strands or (matrix.both_strands and kind == "dna" and not one_strand)
        if background is not None:
            matrix = replace(
                matrix, background=letters + letters[::-1] if letters is not None and on_both else letters
            )
        pvalues, name = passing_pvalues(matrix, level), printable(matrix.name)
        thresholds[number] = Threshold.of(matrix.scoring, on_both, pvalues)
        if level is None and matrix.shortfall is not None:
            bits = (matrix.scoring.best - len(pvalues) + 1) / UNITS_IN_A_BIT
            _log.info(f"{name} has its own threshold of {bits:.1f} bits, a p-value of {pvalues[-1]:.2g}.")
        if not matrix.scoring.is_exact:
            _log.info(f"The p-values of {name} are upper bounds: too much lies behind a spacer that varies.")
    if short := [number for number, each in thresholds.items() if each.budget < 0]:
        point_out_short_matrices({matrices[at].name: thresholds[at].scoring for at in short}, level)
    planner_log.info(
        "Using one table of k-mers as a filter for all matrices, because that reads the input once."
    )
    return thresholds


def _letter_counts(sequences: Sequences) -> Floats:
    """Return how often each standard letter occurs, plus one, since a score divides by it."""
    alphabet, codes = sequences.alphabet, sequences.codes
    size = len(alphabet.symbols + alphabet.unknown)
    counts = np.sum([np.bincount(codes[part], minlength=size) for part in slices_of(0, len(codes))], axis=0)
    return np.array([counts[alphabet.codes[letter]] + 1.0 for letter in alphabet.standard.symbols])
