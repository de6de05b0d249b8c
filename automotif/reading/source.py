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
"""By how many bytes a compressed file may be larger than what it holds."""
_MOST_LAYERS = 3
_COMPRESSION = re.compile(
    rb"(?P<gzip>\x1f\x8b)|(?P<bzip2>BZh[1-9](?:1AY&SY|\x17rE8P\x90))|(?P<xz>\xfd7zXZ\x00)"
)


class _Decompressor(Protocol):
    @property
    def eof(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: bytes, max_length: int, /) -> bytes: ...


def label_of(path: str) -> str:
    """What messages call this input."""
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
        self._check(len(data), source)
        self._room -= len(data)
        return data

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
            if stat.S_ISREG(status.st_mode):
                self._check(status.st_size - _PACKAGING, source)
            return self._drain(stream, source)

    def _drain(self, stream: BufferedIOBase, source: str) -> bytes:
        content = BytesIO()
        while chunk := stream.read1(_READ_SIZE):
            content.write(chunk)
            self._check(content.tell() - _PACKAGING, source)
        return content.getvalue()

    def _unpack(self, data: bytes, method: str, source: str) -> bytes:
        """Every stream of the file. `bz2.open` and `lzma.open` would skip a damaged one in silence."""
        packed, content = BytesIO(data), BytesIO()
        decompressor, damage = _decompressor(method)
        while chunk := packed.read(_FEED_SIZE):
            while chunk:
                if decompressor.eof:
                    if not (chunk := chunk.lstrip(b"\0")):
                        break
                    decompressor, _ = _decompressor(method)
                try:
                    content.write(decompressor.decompress(chunk, self._room + 1 - content.tell()))
                except damage:
                    raise InputError(f"{source} is a damaged {method} file") from None
                self._check(content.tell(), source)
                chunk = decompressor.unused_data
        if not decompressor.eof:
            raise InputError(f"{source} is a {method} file that is cut short")
        return content.getvalue()


def _standard_input() -> BufferedIOBase:
    if sys.stdin is None:
        raise OSError("it is closed")
    if hasattr(sys.stdin, "buffer"):
        return cast(BufferedIOBase, sys.stdin.buffer)
    return BytesIO(sys.stdin.read().encode())


def _decompressor(method: str) -> tuple[_Decompressor, type[Exception]]:
    """A decompressor for one stream, and what it raises on bad data."""
    if method == "gzip":
        import zlib

        return zlib.decompressobj(zlib.MAX_WBITS | 16), zlib.error
    if method == "bzip2":
        import bz2

        return bz2.BZ2Decompressor(), OSError
    import lzma

    return lzma.LZMADecompressor(), lzma.LZMAError
