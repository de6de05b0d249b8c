"""Slices of a FASTA file, read through its index by pyfaidx.

An index beside the file is used if it is up to date. Otherwise one is made and kept in the cache, so nothing
is ever written to the genome's folder.
"""

import hashlib
import logging
import os
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from automotif.model.errors import InputError
from automotif.model.printable import printable
from automotif.model.regions import Regions
from automotif.native import cache
from automotif.reading.source import is_bgzf_block, label_of

_log = logging.getLogger("automotif")

_COMPLEMENT = str.maketrans("ACGTURYKMBVDHacgturykmbvdh", "TGCAAYRMKVBHDtgcaayrmkvbhd")
_HEAD_SIZE = 1 << 10
_SLOW_TO_INDEX = 1 << 25
"""From this many bytes on, the user is told why there is a wait."""
_DAMAGE = (OSError, ValueError, IndexError, RuntimeError, AssertionError, struct.error, zlib.error)
"""pyfaidx and Biopython raise all these for a damaged file or index."""


class Genome:
    def __init__(self, index: Any, source: str) -> None:
        self._index, self.source = index, source
        self.sizes: dict[str, int] = {name: record.rlen for name, record in index.index.items()}

    def slices(self, regions: Regions) -> list[str]:
        """Return the letters of each region on its strand.

        They are fetched from left to right, so that a compressed block is unpacked once.
        """
        order = np.lexsort((regions.start, regions.chromosome))
        columns = (regions.chromosome, regions.start, regions.stop, regions.is_reverse)
        texts = [""] * len(order)
        for row, (chromosome, start, stop, is_reverse) in zip(
            order.tolist(), np.column_stack(columns)[order].tolist(), strict=True
        ):
            texts[row] = self._slice(regions.chromosomes[chromosome], start, stop, is_reverse)
        return texts

    def _slice(self, chromosome: str, start: int, stop: int, is_reverse: bool) -> str:
        try:
            text: str = self._index.from_file(chromosome, start + 1, stop) if start < stop else ""
        except _DAMAGE:
            text = ""
        if len(text) != stop - start or ">" in text:
            raise InputError(
                f"{self.source} is damaged at {printable(chromosome)}:{start + 1}-{stop}, "
                "or the .fai beside it is the index of another file"
            )
        return text.translate(_COMPLEMENT)[::-1] if is_reverse else text


@contextmanager
def open_genome(path: str) -> Iterator[Genome]:
    from pyfaidx import Faidx, FastaIndexingError

    source, file = f"--genome {label_of(path)}", Path(path)
    suffixes = _index_suffixes(file, source)
    status = file.stat()
    key = hashlib.sha256(repr((file.resolve(), status.st_size, status.st_mtime_ns)).encode()).hexdigest()
    with TemporaryDirectory() as folder:
        missing = []
        for suffix in suffixes:
            copy = Path(folder, key + suffix)
            if known := _index_beside(file, suffix) or cache.fetch(copy.name):
                copy.write_bytes(known)
                os.utime(copy, ns=(status.st_mtime_ns,) * 2)
            else:
                missing.append(copy)
        if missing and status.st_size >= _SLOW_TO_INDEX:
            _log.info("Indexing %s. Later runs use the same index.", label_of(path))
        try:
            index = Faidx(path, Path(folder, f"{key}.fai"), gzi_indexname=Path(folder, f"{key}.gzi"))
        except (FastaIndexingError, *_DAMAGE) as error:
            task = "be indexed as FASTA" if missing else "be read with the index beside it"
            is_clear = isinstance(error, FastaIndexingError | ValueError)
            cause = printable(str(error)) if is_clear else "it is damaged or cut short"
            raise InputError(f"{source} cannot {task}: {cause}") from None
        with index:
            for copy in missing:
                cache.store(copy.name, copy.read_bytes())
            yield Genome(index, label_of(path))


def _index_suffixes(file: Path, source: str) -> list[str]:
    """Return the indexes that the file needs, or refuse one that cannot be read in slices."""
    try:
        if file.exists() and not file.is_file():
            raise InputError(f"{source} must be a FASTA file, and not a folder or a pipe")
        with file.open("rb") as stream:
            head = stream.read(_HEAD_SIZE)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {source}: {getattr(error, 'strerror', None) or error}") from None
    if not head.strip():
        raise InputError(f"{source} is empty")
    is_bgzf = is_bgzf_block(head.ljust(_HEAD_SIZE))
    if not is_bgzf and not head.lstrip().startswith((b">", b";")):
        if head.startswith((b"\x1f\x8b", b"BZh", b"\xfd7zXZ")):
            raise InputError(f"{source} cannot be read in slices: unpack it, or compress it with bgzip")
        raise InputError(f"{source} is not FASTA: it does not begin with '>'")
    if is_bgzf != (file.suffix.lower() in (".gz", ".bgz")):
        raise InputError(f"{source} must have a name that ends in .gz if it is compressed, and only then")
    return [".fai", ".gzi"] if is_bgzf else [".fai"]


def _index_beside(file: Path, suffix: str) -> bytes | None:
    index = file.with_name(file.name + suffix)
    with suppress(OSError):
        if index.stat().st_mtime_ns >= file.stat().st_mtime_ns:
            return index.read_bytes()
    return None
