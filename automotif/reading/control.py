"""The sequences of `--control` and `--absent-from`, which are read in the input's alphabet."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from automotif.model.alphabet import Alphabet, Symbol
from automotif.model.arrays import offsets_of
from automotif.model.notation import as_block
from automotif.model.sequences import Sequences
from automotif.model.times import Times
from automotif.reading.alphabets import nucleic_kind, sample_of
from automotif.reading.assembly import unique_names
from automotif.reading.messages import warn
from automotif.reading.objects import as_sequences

_CASE_SHARE_IN_PROSE = 0.2
_CONSEQUENCES = {
    "--control": "motifs will seem more significant than they are",
    "--absent-from": "it may not rule out the motifs that it should",
}


def compared_with(sequences: Sequences, given: object, option: str) -> Sequences | None:
    """Return what was given for the option, as one set that spells its symbols as `sequences` does.

    `given` is None, a collection of sequences, or a list of `Sequences`, which add up. The codes are still
    the set's own: `Sequences.codes_in` gives those of the input.
    """
    if given is None:
        return None
    several = given if isinstance(given, list | tuple) else []
    parts = []
    for each in several if any(isinstance(each, Sequences) for each in several) else [given]:
        parts.append(as_sequences(each, sequences.alphabet.kind))
        point_out_unlike_control(sequences, parts[-1], option)
    return _joined(parts, sequences.alphabet)


def point_out_unlike_control(sequences: Sequences, control: Sequences, option: str = "--control") -> None:
    if difference := _difference(sequences, control):
        warn(f"{option} {difference}, so {_CONSEQUENCES[option]}")


def _spelled(symbols: tuple[Symbol, ...], alphabet: Alphabet) -> tuple[Symbol, ...]:
    """Spell tokens as the alphabet does. One input may have a number where another has a string or name."""
    return tuple(as_block(symbols, alphabet)) if alphabet.kind == "tokens" else symbols


def _joined(parts: Sequence[Sequences], alphabet: Alphabet) -> Sequences:
    spellings = [_spelled(part.alphabet.symbols, alphabet) for part in parts]
    if spellings == [parts[0].alphabet.symbols]:
        return parts[0]
    symbols = sorted(set(chain(*spellings)), key=lambda symbol: (isinstance(symbol, str), symbol))
    unknown = sorted({symbol for part in parts for symbol in part.alphabet.unknown}, key=str)
    code_of = {symbol: code for code, symbol in enumerate(symbols + unknown)}
    code_type = np.min_scalar_type(len(code_of) - 1)
    codes = [
        np.array([code_of[symbol] for symbol in spelling + part.alphabet.unknown], code_type)[part.codes]
        for part, spelling in zip(parts, spellings, strict=True)
    ]
    names = [name for part in parts for name in part.names]
    return Sequences(
        Alphabet(alphabet.kind, tuple(symbols), tuple(unknown)),
        unique_names(names, range(1, len(names) + 1)),
        np.concatenate(codes),
        offsets_of(np.concatenate([part.lengths for part in parts])),
        any(part.gaps_removed for part in parts),
        times=Times.joined([part.times for part in parts]),
    )


def _difference(sequences: Sequences, control: Sequences) -> str | None:
    alphabet = sequences.alphabet
    if alphabet.kind != "tokens":
        is_nucleic = alphabet.is_nucleic or nucleic_kind(sequences) is not None
        if alphabet.kind == "text":
            theirs = sample_of(control)
            foreign = {symbol for symbol in set(theirs) if symbol not in alphabet.codes}
            recased = sum(theirs.count(symbol) for symbol in foreign if symbol.swapcase() in alphabet.codes)
            if recased > (0 if is_nucleic else _CASE_SHARE_IN_PROSE) * len(theirs):
                return "differs from the input in letter case, which counts in text (see --alphabet)"
            if is_nucleic and _thymine_or_uracil(sequences) | _thymine_or_uracil(control) == {"T", "U"}:
                return "and the input mix T and U, which differ in text (see --alphabet)"
        elif (nucleic_kind(control) is not None) != is_nucleic:
            return f"{'does not look' if is_nucleic else 'looks'} like DNA or RNA, unlike the input"
    if alphabet.numbers_items_unlike(control.alphabet):
        return "gives the same numbers to other items than the input does"
    if not any(symbol in alphabet.codes for symbol in _spelled(control.alphabet.symbols, alphabet)):
        return "has no symbol in common with the input"
    return None


def _thymine_or_uracil(sequences: Sequences) -> set[str]:
    return {"T", "U"}.intersection(sample_of(sequences).upper()) if nucleic_kind(sequences) else set()
