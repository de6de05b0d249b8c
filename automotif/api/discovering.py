"""`discover`: what stands out in molecules, logs or text, with no parameters to guess."""

import logging
import os
import warnings
from collections.abc import Callable, Iterable
from typing import Any

from automotif.api.settings import use_threads
from automotif.discovery.finding import Findings
from automotif.discovery.kmer_tables import shortest_seed, too_short
from automotif.formats.wording import counted
from automotif.model.alphabet import PROTEIN_LETTERS
from automotif.model.errors import AutomotifWarning, InputError
from automotif.model.options import whole_number
from automotif.model.sequences import Sequences
from automotif.planner.strategy import log as planner_log
from automotif.reading.alphabets import nucleic_kind
from automotif.reading.control import compared_with
from automotif.reading.messages import BasesAsTextWarning
from automotif.reading.objects import as_sequences

_log = logging.getLogger("automotif")

_SHARE_WORTH_SAYING = 0.1
"""A warning is given if at least this share of the sequences cannot hold a motif."""
_FEWEST_RESIDUES, _BESIDE_RESIDUES = 15, "XU*"
"""Plain lines are protein if they have so many of its letters, and besides only these."""


def discover(
    sequences: Iterable[Any],
    *,
    top: int = 5,
    one_strand: bool = False,
    control: Iterable[Any] | None = None,
    known: str | os.PathLike[str] | Iterable[Any] | None = None,
    alphabet: str = "auto",
    threads: int | None = None,
) -> Findings[Any]:
    """Return what stands out in these sequences, best first.

    DNA, RNA and protein give a `Finding` for each family of sites. Tokens and text give an `EventFinding` for
    each pattern of events. If none is significant, the best candidate is given, and its `significant` is
    False.

    Args:
        sequences: What `read` returns, Biopython records, or strings in a list, a dict or a pandas Series.
        top: The most findings to give.
        one_strand: Take sites only on the given strand of DNA. RNA and protein have only that one.
        control: For molecules, sequences that give the background, and in which a finding must be rarer. For
            tokens and text, sequences that the findings tell the input from.
            Several results of `read` in a list add up.
        known: A file of matrices, `"jaspar"`, or what `read_motifs` returns. Each finding's `resembles`
            then names those that are like it.
        alphabet: As in `read`, but plain strings of bases or of amino acids are taken for those.
        threads: By default, all usable cores. The findings do not depend on it.
    """
    read = read_for_discovery(lambda: as_sequences(sequences, alphabet), alphabet)
    return discovered(read, control, known, top=top, one_strand=one_strand, threads=threads)


def discovered(
    sequences: Sequences,
    control: object,
    known: object,
    *,
    top: int | str,
    one_strand: bool,
    threads: int | str | None,
) -> Findings[Any]:
    """Do `discover` for sequences that have been read. `top` and `threads` may be as they were typed."""
    workers, most = use_threads(threads), whole_number("--top", top, 1)
    others = compared_with(sequences, control, "--control")
    # Each kind of input, and each option, waits only for its own modules.
    if known is not None:
        from automotif.api.naming import known_matrices, named

        matrices = known_matrices(known, sequences.alphabet)
    if not sequences.alphabet.is_molecule:
        from automotif.discovery.events.reporting import discover_events

        if one_strand:
            raise InputError(f"--one-strand is for DNA, but the input is {sequences.alphabet.kind}")
        method = "a beam search, because the order of events is judged against shuffles"
        planner_log.info(
            "Using %s.", method if others is None else "sequential covering, because there is a control"
        )
        return discover_events(sequences, others, top=most, threads=workers)
    from automotif.discovery.molecules import discover_motifs

    _point_out_short_sequences(sequences)
    planner_log.info(
        "Using k-mer seeds and expectation maximisation, because that serves every kind of molecule."
    )
    findings = discover_motifs(sequences, others, top=most, one_strand=one_strand, threads=workers)
    return findings if known is None else named(findings, matrices)


def _point_out_short_sequences(sequences: Sequences) -> None:
    is_short = too_short(sequences)
    if is_short.mean() < _SHARE_WORTH_SAYING:
        return
    least = shortest_seed(sequences.alphabet)
    unit = "bases" if sequences.alphabet.is_nucleic else "residues"
    cause = "too short" if (sequences.lengths[is_short] < least).all() else "too short, masked or unknown"
    warnings.warn(
        f"{int(is_short.sum()):,} of {counted(len(sequences), 'sequence')} cannot hold a motif, "
        f"being {cause}: discover needs at least {least} known {unit} in a sequence",
        AutomotifWarning,
        stacklevel=4,
    )


def read_for_discovery(read: Callable[[], Sequences], alphabet: str) -> Sequences:
    """Return what `read` gives, but plain lines of bases or of amino acids as those molecules."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", BasesAsTextWarning)
        sequences = read()
    if sequences.alphabet.kind != "text" or alphabet != "auto":
        return sequences
    if molecule := nucleic_kind(sequences):
        _log.info("The text is taken as %s, since its letters are bases.", molecule.upper())
        return as_sequences(sequences, molecule)
    symbols = set(sequences.alphabet.symbols)
    if len(symbols) >= _FEWEST_RESIDUES and symbols <= set(PROTEIN_LETTERS + _BESIDE_RESIDUES):
        _log.info("The text is taken as protein, since its letters are amino acids.")
        return as_sequences(sequences, "protein")
    if " " in symbols:
        _log.info("Each character is an event. For patterns of words, give --alphabet tokens.")
    return sequences
