"""From symbols to the numbers that stand for them."""

from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from automotif.model.alphabet import DNA_LETTERS, PROTEIN_LETTERS, RNA_LETTERS, Alphabet, AlphabetKind
from automotif.model.arrays import Ints
from automotif.reading.letters import Letters

_STANDARD = {"dna": DNA_LETTERS, "rna": RNA_LETTERS, "protein": PROTEIN_LETTERS}
_SYNONYMS = {"dna": {"U": "T"}, "rna": {"T": "U"}, "protein": {}}
_RARE_AMINO_ACIDS = {"O", "U"}


class Coded(NamedTuple):
    alphabet: Alphabet
    codes: Ints
    sizes: Ints


def code_text(texts: Sequence[str]) -> Coded:
    joined = "".join(texts)
    points: Ints
    if joined.isascii():
        points = np.frombuffer(joined.encode(), np.uint8)
    else:
        points = np.frombuffer(joined.encode("utf-32-le", "surrogatepass"), "<u4")
    is_used = np.zeros(int(points.max(initial=0)) + 1, np.bool_)
    is_used[points] = True
    used = np.flatnonzero(is_used)
    table = np.zeros(len(is_used), _code_type(len(used)))
    table[used] = np.arange(len(used))
    return Coded(Alphabet("text", tuple(map(chr, used.tolist()))), table[points], _sizes(texts))


def code_tokens(rows: Sequence[Sequence[Any]]) -> Coded:
    """The tokens are all strings, or all integers."""
    alphabet = Alphabet("tokens", tuple(sorted(set(chain.from_iterable(rows)))))
    codes = map(alphabet.codes.__getitem__, chain.from_iterable(rows))
    return Coded(alphabet, np.fromiter(codes, _code_type(len(alphabet))), _sizes(rows))


def code_molecules(parts: Sequence[Letters], kind: AlphabetKind, mask_lowercase: bool) -> Coded:
    used = np.flatnonzero(np.sum([part.census for part in parts], axis=0)).tolist()
    meanings = [_meaning(chr(byte), kind, mask_lowercase) for byte in used]
    symbols = set(_STANDARD[kind])
    if kind == "protein":
        symbols |= _RARE_AMINO_ACIDS.intersection(meanings)
    alphabet = Alphabet(kind, tuple(sorted(symbols)), tuple(sorted(set(meanings) - symbols)))
    table = np.zeros(256, np.uint8)
    table[used] = [(alphabet.symbols + alphabet.unknown).index(meaning) for meaning in meanings]
    codes = np.concatenate([table[part.data] for part in parts])
    return Coded(alphabet, codes, np.concatenate([part.sizes for part in parts]))


def _meaning(letter: str, kind: AlphabetKind, mask_lowercase: bool) -> str:
    capital = _SYNONYMS[kind].get(letter.upper(), letter.upper())
    is_masked = mask_lowercase and letter.islower() and (kind == "protein" or capital in _STANDARD[kind])
    return capital.lower() if is_masked else capital


def _code_type(symbol_count: int) -> np.dtype[Any]:
    return np.min_scalar_type(max(symbol_count - 1, 0))


def _sizes(rows: Sequence[Sequence[object]]) -> Ints:
    return np.fromiter(map(len, rows), np.int64, len(rows))
