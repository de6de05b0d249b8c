"""The last step for files and Python values alike: records become `Sequences`."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, pairwise

import numpy as np

from automotif.model.alphabet import Alphabet, AlphabetKind
from automotif.model.arrays import Ints, Mask, offsets_of
from automotif.model.errors import InputError
from automotif.model.regions import Regions
from automotif.model.sequences import Sequences
from automotif.model.times import NO_TIMES, Times
from automotif.reading.alphabets import AUTO, MOLECULES, NUCLEIC, choose_kind
from automotif.reading.coding import Coded, code_molecules, code_text, code_tokens, split_into_tokens
from automotif.reading.hints import hint_at_alphabet, hint_at_case, hint_at_tokens, point_out_lookalikes
from automotif.reading.messages import first_few, quoted, warn
from automotif.reading.records import Records


def assemble(inputs: Sequence[Records], alphabet: str, *, mask_lowercase: bool = False) -> Sequences:
    return assemble_kept(inputs, alphabet, mask_lowercase=mask_lowercase)[0]


def assemble_kept(
    inputs: Sequence[Records], alphabet: str, *, mask_lowercase: bool
) -> tuple[Sequences, Mask]:
    """Return the sequences, and which of the records they are. Empty records are skipped."""
    if alphabet not in (AUTO, "tokens"):
        inputs = [_spelled_out(records, alphabet) for records in inputs]
    kind = choose_kind(inputs, alphabet)
    coded = _code(inputs, kind, mask_lowercase)
    ends = np.cumsum([len(records.names) for records in inputs])
    for records, sizes in zip(inputs, np.split(coded.sizes, ends[:-1]), strict=True):
        if not sizes.any():
            raise InputError(f"{records.source} has only empty sequences")
        _give_hints(records, sizes, kind, alphabet)
    if kind == "text" and alphabet == AUTO and len(inputs) > 1:
        hint_at_case(inputs)
    if mask_lowercase and coded.codes.min() >= len(coded.alphabet):
        warn("--mask-lowercase leaves no letter to match: the input has none in upper case")
    sequences = _without_empty(coded, list(chain.from_iterable(records.names for records in inputs)))
    times = Times.joined([records.times for records in inputs])
    sequences = replace(
        sequences,
        alphabet=_with_token_names(coded.alphabet, inputs),
        gaps_removed=kind in MOLECULES and any(records.letters.had_gaps for records in inputs),
        regions=_regions(inputs, np.flatnonzero(coded.sizes)),
        # A molecule's gaps and digits are dropped, which would part the other events from their times.
        times=times if times.ticks is None or len(times.ticks) == len(coded.codes) else NO_TIMES,
    )
    return sequences, coded.sizes > 0


def _regions(inputs: Sequence[Records], kept: Ints) -> Regions | None:
    parts = [records.regions for records in inputs if records.regions is not None]
    if 0 < len(parts) < len(inputs):
        other = next(records.source for records in inputs if records.regions is None)
        raise InputError(f"{other} holds sequences, so it cannot be read as one set with places on --genome")
    return Regions.joined(parts).only(kept) if parts else None


def _without_empty(coded: Coded, names: list[str]) -> Sequences:
    """Name the sequences, and skip the empty ones with one warning."""
    kept = np.flatnonzero(coded.sizes)
    if len(kept) < len(names):
        empty = [names[index] or str(index + 1) for index in np.flatnonzero(coded.sizes == 0).tolist()]
        warn(
            f"skipped {len(empty):,} empty sequence{'s' if len(empty) > 1 else ''} ({first_few(empty, 3)}); "
            f"the quorum is of the other {len(kept):,}"
        )
        names = [names[index] for index in kept.tolist()]
    unique = unique_names(names, (kept + 1).tolist())
    return Sequences(coded.alphabet, unique, coded.codes, offsets_of(coded.sizes[kept]))


def _spelled_out(records: Records, alphabet: str) -> Records:
    """Return tokens of one character as texts, for an alphabet that has no tokens."""
    if records.token_rows is None:
        return records
    tokens, sizes = records.token_rows
    if not all(isinstance(token, str) and len(token) == 1 for token in tokens.values):
        option = "--both-strands" if alphabet == NUCLEIC else f"--alphabet {alphabet}"
        raise InputError(f"{option} needs sequences of single characters, but {records.source} is tokens")
    joined = "".join(tokens.entries())
    texts = [joined[start:stop] for start, stop in pairwise(offsets_of(sizes).tolist())]
    return replace(
        records, content="text", texts=texts, token_rows=None, token_names={}, heading="", advice=None
    )


def _code(inputs: Sequence[Records], kind: AlphabetKind, mask_lowercase: bool) -> Coded:
    if kind in MOLECULES:
        return code_molecules([records.letters for records in inputs], kind, mask_lowercase)
    if mask_lowercase:
        raise InputError(
            f"--mask-lowercase is for DNA, RNA and protein, but the input is read as {kind}; "
            "name the molecule with --alphabet"
        )
    if kind == "text":
        return code_text([text for records in inputs for text in records.unwrapped()])
    parts = [[each.token_rows] if each.token_rows else split_into_tokens(each.texts) for each in inputs]
    return code_tokens(list(chain.from_iterable(parts)))


def _give_hints(records: Records, sizes: Ints, kind: AlphabetKind, alphabet: str) -> None:
    # Peptides repeat beside their proteins' ids, as events do, but an event is one letter at most.
    if records.advice and (kind not in MOLECULES or sizes.max() == 1):
        warn(records.advice)
    elif kind == "text" and alphabet == AUTO:
        hint_at_alphabet(records)
    elif kind == "tokens" and records.token_rows is None:
        hint_at_tokens(records, sizes)
    if kind == "text" and records.lines is not None:
        point_out_lookalikes(records)


def _with_token_names(alphabet: Alphabet, inputs: Sequence[Records]) -> Alphabet:
    """Add the names of SPMF's items. An ambiguous one gets its token added, so that a motif reads back."""
    names: dict[str, str] = {}
    for records in inputs:
        for token, name in records.token_names.items():
            if names.setdefault(token, name) != name:
                raise InputError(
                    f"{records.source} calls item {quoted(token)} {quoted(name)}, but an earlier file calls "
                    f"it {quoted(names[token])}; files that are read together must number their items alike"
                )
    names = {token: name for token, name in names.items() if token in alphabet.codes and name != token}
    if not names:
        return alphabet
    uses = Counter([*names.values(), *alphabet.symbols])
    pairs = [(token, name if uses[name] == 1 else f"{name}#{token}") for token, name in names.items()]
    return replace(alphabet, token_names=tuple(pairs))


def unique_names(names: Sequence[str], numbers: Iterable[int]) -> tuple[str, ...]:
    """Number the unnamed, and mark repeats. A name that the input gives once is never changed.

    >>> unique_names(["strand", "", "strand", "strand#2"], [1, 2, 3, 4])
    ('strand', '2', 'strand#3', 'strand#2')
    """
    if not any(names):
        return tuple(map(str, numbers))
    taken = set(names)
    if len(taken) == len(names) and "" not in taken:
        return tuple(names)
    unclaimed = taken - {""}
    copies: dict[str, int] = {}
    unique = []
    for given, number in zip(names, numbers, strict=True):
        name = stem = given or str(number)
        if given in unclaimed:
            unclaimed.remove(given)
        else:
            while name in taken:
                copies[stem] = copies.get(stem, 1) + 1
                name = f"{stem}#{copies[stem]}"
            taken.add(name)
        unique.append(name)
    return tuple(unique)
