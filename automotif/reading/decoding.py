"""From bytes to text with one kind of line end and one form of accents."""

import codecs
import re
import unicodedata

from automotif.model.errors import InputError
from automotif.reading.binary import refuse_binary_format
from automotif.reading.messages import at_position, quoted, warn

_SAMPLE_SIZE = 4096
# The mark of little-endian UTF-32 begins with that of UTF-16, so it is tried first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_CONTROL_BYTES = bytes([*range(1, 7), *range(14, 27), *range(28, 32)])
_UTF8_LETTER = rb"[\xc2\xc3][\x80-\xbf]|[\xe0-\xf4][\x80-\xbf]{2}"
_OTHER_SCRIPT = rb"[\x80-\xff]{4}|(?:[\x81-\x84][\x40-\xfc]){2}"


def decode(data: bytes, source: str) -> str:
    refuse_binary_format(data, source)
    text = _tidy(_to_text(data, source))
    if "\0" in text:
        raise InputError(
            f"{at_position(source, text, text.index(chr(0)))}: a NUL byte, so this is a binary file, not text"
        )
    return text


def _to_text(data: bytes, source: str) -> str:
    sample = data[:_SAMPLE_SIZE]
    encoding = _declared_encoding(sample) or _unmarked_utf16(sample)
    if encoding is None and _is_binary(sample.replace(b"\n\0", b"\n")):
        raise InputError(f"{source} is a binary file, not text")
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        before = _tidy(data[: error.start].decode(encoding or "utf-8"))
        place = at_position(source, before, len(before))
        if encoding is not None:
            raise InputError(f"{place}: the text is not valid {encoding.upper()}, as it began") from None
        return _windows_text(data, error.start, place)


def _declared_encoding(sample: bytes) -> str | None:
    return next((name for mark, name in _BYTE_ORDER_MARKS.items() if sample.startswith(mark)), None)


def _unmarked_utf16(sample: bytes) -> str | None:
    """Return the kind of UTF-16 of a sample without a byte-order mark.

    Every other byte of Latin text is 0 in it.
    """
    even, odd = sample[0::2], sample[1::2]
    for name, low, high in (("utf-16-le", even, odd), ("utf-16-be", odd, even)):
        if len(high) > 1 and high.count(0) > 0.7 * len(high) and not _is_binary(low):
            return name
    return None


def _is_binary(sample: bytes) -> bool:
    controls = len(sample) - len(sample.translate(None, _CONTROL_BYTES + b"\0"))
    return controls > 2 + len(sample) // 20


def _windows_text(data: bytes, first_odd_byte: int, place: str) -> str:
    """Decode as Windows-1252 with a warning, since no file declares it, or refuse if that is unlikely."""
    text = data.decode("cp1252", "replace")
    if "\ufffd" in text or re.search(_UTF8_LETTER, data) or re.search(_OTHER_SCRIPT, data):
        raise InputError(
            f"{place}: the encoding is mixed or unsupported, or the file is binary; save text as UTF-8"
        )
    warn(
        f"{place} is not UTF-8, so the file is read as Windows-1252; "
        f"if {quoted(text[first_odd_byte])} is wrong there, save it as UTF-8"
    )
    return text


def _tidy(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        # The databases of HH-suite (ffindex) and MMseqs2 end each entry with one NUL.
        text = text.replace("\n\0", "\n").replace("\0>", "\n>").removesuffix("\0")
    # `cat` leaves the byte-order mark of each file in the middle, and DOS ends a file with Ctrl-Z.
    return unicodedata.normalize("NFC", text.replace("\ufeff", "").removesuffix("\x1a"))
