"""The letters of DNA, RNA or protein sequences, without the layout around them."""

import string
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from automotif.model.arrays import Ints

BASES = "ACGTU"
NOT_BASES = "EFIJLOPQZ*"
RESIDUES = string.ascii_letters + "*?"
LAYOUT = "".join(filter(str.isspace, map(chr, range(128)))) + string.digits + "-.~"
"""Spacing, position numbers and alignment gaps."""

_LAYOUT_BYTES = LAYOUT.encode()
_COUNT_SIZE = 1 << 18


class Letters:
    """The sequences end to end as bytes, in their own letter case and without a final stop sign."""

    def __init__(self, texts: Sequence[str]) -> None:
        pieces = [_as_bytes(text).translate(None, _LAYOUT_BYTES).removesuffix(b"*") for text in texts]
        self.sizes: Ints = np.fromiter(map(len, pieces), np.int64, len(pieces))
        self.data: Ints = np.frombuffer(b"".join(pieces), np.uint8)

    def __len__(self) -> int:
        return len(self.data)

    @cached_property
    def census(self) -> Ints:
        """How often each byte occurs. In pieces, because `bincount` widens its input to 8 bytes."""
        census = np.zeros(256, np.int64)
        for start in range(0, len(self), _COUNT_SIZE):
            census += np.bincount(self.data[start : start + _COUNT_SIZE], minlength=256)
        return census

    def count(self, letters: str) -> int:
        """How many of the letters, in either case, there are."""
        return int(self.census[list(set((letters.upper() + letters.lower()).encode()))].sum())

    def share(self, letters: str) -> float:
        """The same as a fraction. X is left out of the whole: it is a mask in every alphabet."""
        return self.count(letters) / max(1, len(self) - self.count("X?"))

    @property
    def lowercase_count(self) -> int:
        return int(self.census[ord("a") : ord("z") + 1].sum())

    @property
    def are_residues(self) -> bool:
        return self.count(RESIDUES) == len(self)

    @property
    def distinct_bases(self) -> int:
        return sum(self.count(base) > 0 for base in BASES)

    @property
    def base_share(self) -> float:
        return self.share(BASES + "N")

    @property
    def are_plainly_bases(self) -> bool:
        """Beyond doubt, also where the format does not say that they are a molecule."""
        return self.base_share >= 0.9 and self.distinct_bases >= 3


def _as_bytes(text: str) -> bytes:
    # Text copied from a web page is spaced with no-break spaces.
    return text.encode() if text.isascii() else "".join(text.split()).encode(errors="surrogatepass")
