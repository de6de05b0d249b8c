"""The last step for files and Python values alike: records become `Sequences`."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from automotif.model.alphabet import AlphabetKind
from automotif.model.arrays import offsets_of
from automotif.model.errors import InputError
from automotif.model.sequences import Sequences
from automotif.reading.alphabets import AUTO, choose_kind
from automotif.reading.coding import Coded, code_molecules, code_text, code_tokens
from automotif.reading.hints import hint_at_alphabet, hint_at_case, point_out_lookalikes
from automotif.reading.messages import first_few, warn
from automotif.reading.names import unique_names
from automotif.reading.records import Records


def assemble(inputs: Sequence[Records], alphabet: str, *, mask_lowercase: bool = False) -> Sequences:
    kind = choose_kind(inputs, alphabet)
    coded = _code(inputs, kind, mask_lowercase)
    ends = np.cumsum([len(records.texts) for records in inputs])
    for records, sizes in zip(inputs, np.split(coded.sizes, ends[:-1]), strict=True):
        if not sizes.any():
            raise InputError(f"{records.source} has only empty sequences")
        if kind == "text" and alphabet == AUTO:
            hint_at_alphabet(records)
        if kind == "text" and records.lines is not None:
            point_out_lookalikes(records)
        if kind == "tokens" and sizes.max() == 1:
            warn(f"every sequence in {records.source} is a single token; white space separates tokens")
    if kind == "text" and alphabet == AUTO and len(inputs) > 1:
        hint_at_case(inputs)
    if mask_lowercase and coded.codes.min() >= len(coded.alphabet):
        warn("--mask-lowercase leaves no letter to match: the input has none in upper case")
    return without_empty(coded, list(chain.from_iterable(records.names for records in inputs)))


def without_empty(coded: Coded, names: list[str]) -> Sequences:
    """Name the sequences, and skip the empty ones with one warning."""
    kept = np.flatnonzero(coded.sizes)
    if not len(kept):
        raise InputError("all the sequences are empty")
    if len(kept) < len(names):
        empty = [names[index] or str(index + 1) for index in np.flatnonzero(coded.sizes == 0).tolist()]
        warn(
            f"skipped {len(empty):,} empty sequence{'s' if len(empty) > 1 else ''} ({first_few(empty, 3)}); "
            f"the quorum is of the other {len(kept):,}"
        )
        names = [names[index] for index in kept.tolist()]
    unique = unique_names(names, (kept + 1).tolist())
    return Sequences(coded.alphabet, unique, coded.codes, offsets_of(coded.sizes[kept]))


def _code(inputs: Sequence[Records], kind: AlphabetKind, mask_lowercase: bool) -> Coded:
    if kind not in ("text", "tokens"):
        return code_molecules([records.letters for records in inputs], kind, mask_lowercase)
    if mask_lowercase:
        raise InputError(
            f"--mask-lowercase is for DNA, RNA and protein, but the input is read as {kind}; "
            "name the molecule with --alphabet"
        )
    if kind == "tokens":
        return code_tokens([text.split() for records in inputs for text in records.texts])
    return code_text([text for records in inputs for text in records.unwrapped()])
