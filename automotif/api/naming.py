"""`discover --known`: names each finding after the known motifs that it resembles."""

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from automotif.discovery.finding import Finding, Findings
from automotif.discovery.resemblance import KnownMotifs
from automotif.model.alphabet import Alphabet
from automotif.model.errors import InputError
from automotif.model.matrix import Matrix
from automotif.reading.motifs.files import read_motifs


def known_matrices(known: object, alphabet: Alphabet) -> list[Matrix]:
    """Return the matrices for this alphabet among a file's, or among some matrices or findings."""
    if not alphabet.is_molecule:
        raise InputError(
            f"--known compares matrices of DNA, RNA or protein, but the input is {alphabet.kind}"
        )
    motifs = read_motifs(known) if isinstance(known, str | os.PathLike) else known
    given: list[Any] = [
        each.to_matrix() if isinstance(each, Finding) else each
        for each in (motifs if isinstance(motifs, Iterable) else [motifs])
    ]
    if not given or not all(isinstance(each, Matrix) for each in given):
        raise InputError("--known takes matrices or findings, and no patterns")
    if matrices := [each for each in given if (each.kind != "protein") == alphabet.is_nucleic]:
        return matrices
    raise InputError(
        f"--known has no matrix for {'DNA or RNA' if alphabet.is_nucleic else 'protein'}, as the input is"
    )


def named(findings: Findings[Finding], matrices: list[Matrix]) -> Findings[Finding]:
    """Return the findings with `resembles` filled in.

    Even a finding on one strand of DNA is compared with both, as a database's choice of strand is arbitrary.
    """
    known = KnownMotifs(matrices, both_strands=findings.sequences.alphabet.kind == "dna")
    return replace(
        findings, _found=tuple(replace(each, resembles=known.resembling(each.matrix)) for each in findings)
    )
