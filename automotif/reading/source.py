"""The bytes of a file, a pipe or standard input, unpacked and within the input limit."""

import os
import re
import stat
import sys
from io import BufferedIOBase, BytesIO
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
        source = label_of(path)
        try:
            data = self._read(path, source)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot read {source}: {getattr(error, 'strerror', None) or error}") from None
        # Browsers and pipelines do compress a compressed file again.
        for _ in range(_MOST_LAYERS):
            if magic := _COMPRESSION.match(data):
                data = self._unpack(data, str(magic.lastgroup), source)
        self.count(len(data), source)
        return data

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

    def _read(self, path: str, source: str) -> bytes:
        if path == STANDARD_INPUT:
            return self._drain(_standard_input(), source)
        with Path(path).open("rb") as stream:
            status = os.fstat(stream.fileno())
            if stat.S_ISREG(status.st_mode) and status.st_size:
                self._check(status.st_size - _PACKAGING, source)
                # At once, which is quickest. A file may be longer than it said, though.
                return stream.read(status.st_size) + self._drain(stream, source)
            return self._drain(stream, source)

    def _drain(self, stream: BufferedIOBase, source: str) -> bytes:
        content = BytesIO()
        while chunk := stream.read1(_READ_SIZE):
            content.write(chunk)
            self._check(content.tell() - _PACKAGING, source)
        return content.getvalue()

    def _unpack(self, data: bytes, method: str, source: str) -> bytes:
        """Decompress every stream of the file.

        `bz2.open` and `lzma.open` would skip a damaged one in silence.
        """
        packed, content = BytesIO(data), BytesIO()
        decompressor, damage = _decompressor(method)
        stream_start = 0
        while chunk := packed.read(_FEED_SIZE):
            while chunk:
                if decompressor.eof:
                    if not (chunk := chunk.lstrip(b"\0")):
                        break
                    decompressor, _ = _decompressor(method)
                    stream_start = packed.tell() - len(chunk)
                try:
                    content.write(decompressor.decompress(chunk, self._room + 1 - content.tell()))
                except damage:
                    raise InputError(f"{source} is a damaged {method} file") from None
                self._check(content.tell(), source)
                chunk = decompressor.unused_data
        if not decompressor.eof:
            raise InputError(f"{source} is a {method} file that is cut short")
        if is_bgzf_block(data, stream_start) and not data.startswith(_BGZF_END, stream_start):
            raise InputError(
                f"{source} is a BGZF file that is cut short: its end marker is missing; "
                "if you know that it is whole, pipe it through zcat"
            )
        return content.getvalue()


def is_bgzf_block(data: bytes, start: int) -> bool:
    """Tell whether the gzip stream at `start` has the extra field BC, as bgzip writes it."""
    if not data.startswith(b"\x1f\x8b\x08", start) or not data[start + 3] & _HAS_EXTRA_FIELDS:
        return False
    field = start + 12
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
