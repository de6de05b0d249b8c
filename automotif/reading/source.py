"""The bytes of a file, a pipe or standard input, unpacked and within the input limit."""

import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from io import BufferedIOBase, BytesIO
from itertools import chain
from pathlib import Path
from typing import Protocol, cast

from automotif.model.errors import InputError, LimitError
from automotif.model.printable import printable

STANDARD_INPUT = "-"

_READ_SIZE = 1 << 20
_FEED_SIZE = 1 << 16
_PACKAGING = 1 << 12
"""A compressed file may be larger than its content by so many bytes."""
_MOST_LAYERS = 3
_COMPRESSION = re.compile(
    rb"(?P<gzip>\x1f\x8b)|(?P<bzip2>BZh[1-9](?:1AY&SY|\x17rE8P\x90))|(?P<xz>\xfd7zXZ\x00)"
)
_HAS_EXTRA_FIELDS = 4
_BGZF_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
"""This empty block ends a BGZF file, by section 4.1.2 of the SAM specification."""


class _Decompressor(Protocol):
    @property
    def eof(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: bytes, max_length: int, /) -> bytes: ...


def label_of(path: str) -> str:
    """Return the name by which messages call this input."""
    return "standard input" if path == STANDARD_INPUT else printable(path) or "''"


class Loader:
    """Loads inputs one after the other, and holds them to one limit together."""

    def __init__(self, max_input: int) -> None:
        self._max_input = max_input
        self._room = min(max_input, sys.maxsize - 1)

    def load(self, path: str) -> bytes:
        return whole(self.stream(path)[1])

    def stream(self, path: str) -> tuple[bytes, Iterator[bytes]]:
        """Return the first bytes of the content, and all of it in pieces, which are read on demand."""
        source = label_of(path)
        head, pieces = _peek(self._read(path, source))
        # Browsers and pipelines do compress a compressed file again.
        for _ in range(_MOST_LAYERS):
            if magic := _COMPRESSION.match(head):
                head, pieces = _peek(self._unpack(pieces, str(magic.lastgroup), source))
        return head, self._counted(pieces, source)

    def _counted(self, pieces: Iterator[bytes], source: str) -> Iterator[bytes]:
        size = 0
        for piece in pieces:
            size += len(piece)
            yield piece
        self.count(size, source)

    def count(self, size: int, source: str) -> None:
        """Add an input of this size to those that are held to the limit."""
        self._check(size, source)
        self._room -= size

    def has_room(self, size: int) -> bool:
        return size <= self._room

    def _check(self, size: int, source: str) -> None:
        if size > self._room:
            raise LimitError(
                f"{source} takes the input past the limit of {self._max_input:,} bytes, counted after "
                "decompression; raise it with --max-input"
            )

    def _read(self, path: str, source: str) -> Iterator[bytes]:
        try:
            with (
                nullcontext(_standard_input()) if path == STANDARD_INPUT else Path(path).open("rb") as stream
            ):
                if path != STANDARD_INPUT and stat.S_ISREG((status := os.fstat(stream.fileno())).st_mode):
                    self._check(status.st_size - _PACKAGING, source)
                size = 0
                while piece := stream.read1(_READ_SIZE):
                    size += len(piece)
                    self._check(size - _PACKAGING, source)
                    yield piece
        except (OSError, ValueError) as error:
            raise InputError(f"cannot read {source}: {getattr(error, 'strerror', None) or error}") from None

    def _unpack(self, pieces: Iterator[bytes], method: str, source: str) -> Iterator[bytes]:
        """Decompress every stream of the file.

        `bz2.open` and `lzma.open` would skip a damaged one in silence.
        """
        decompressor, damage = _decompressor(method)
        size, stream_head = 0, b""
        for chunk in (
            each[at : at + _FEED_SIZE] for each in pieces for at in range(0, len(each), _FEED_SIZE)
        ):
            while chunk:
                if decompressor.eof:
                    if not (chunk := chunk.lstrip(b"\0")):
                        break
                    (decompressor, _), stream_head = _decompressor(method), b""
                stream_head += chunk[: _PACKAGING - len(stream_head)]
                try:
                    content = decompressor.decompress(chunk, self._room + 1 - size)
                except damage:
                    raise InputError(f"{source} is a damaged {method} file") from None
                size += len(content)
                self._check(size, source)
                yield content
                chunk = decompressor.unused_data
        if not decompressor.eof:
            raise InputError(f"{source} is a {method} file that is cut short")
        if is_bgzf_block(stream_head) and not stream_head.startswith(_BGZF_END):
            raise InputError(
                f"{source} is a BGZF file that is cut short: its end marker is missing; "
                "if you know that it is whole, pipe it through zcat"
            )


def whole(pieces: Iterator[bytes]) -> bytes:
    """Return the pieces as one. `join` would hold the content twice."""
    content = BytesIO()
    content.writelines(pieces)
    return content.getvalue()


def _peek(pieces: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    head = b""
    while len(head) < _FEED_SIZE and (piece := next(pieces, None)) is not None:
        head += piece
    return head[:_FEED_SIZE], chain([head], pieces)


def is_bgzf_block(data: bytes) -> bool:
    """Tell whether this begins a gzip stream with the extra field BC, as bgzip writes it."""
    if not data.startswith(b"\x1f\x8b\x08") or not data[3] & _HAS_EXTRA_FIELDS:
        return False
    field = 12
    stop = field + int.from_bytes(data[field - 2 : field], "little")
    while field < stop and not data.startswith(b"BC\x02\0", field):
        field += 4 + int.from_bytes(data[field + 2 : field + 4], "little")
    return field < stop


def _standard_input() -> BufferedIOBase:
    if sys.stdin is None:
        raise OSError("it is closed")
    if hasattr(sys.stdin, "buffer"):
        return cast(BufferedIOBase, sys.stdin.buffer)
    return BytesIO(sys.stdin.read().encode())


def _decompressor(method: str) -> tuple[_Decompressor, type[Exception]]:
    """Return a decompressor for one stream, and what it raises on bad data."""
    if method == "gzip":
        import zlib

        return zlib.decompressobj(zlib.MAX_WBITS | 16), zlib.error
    if method == "bzip2":
        import bz2

        return bz2.BZ2Decompressor(), OSError
    import lzma

    return lzma.LZMADecompressor(), lzma.LZMAError
