"""Motifs as text, such as `ab*cd` and `CGG*{11}CCG`. Whatever is written here reads back."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from automotif.model.alphabet import Alphabet, Block, Symbol
from automotif.model.errors import InputError
from automotif.model.printable import printable
from automotif.model.span import Span
from automotif.model.token_names import with_names_joined

_ESCAPE = r"\\(?:x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)"
_STAR = r"\*(?:\{(?P<gap>[0-9]{1,18}(?::[0-9]{0,18})?)\})?"
_CHARACTER = re.compile(rf"(?P<star>{_STAR})|{_ESCAPE}|.", re.DOTALL)
_TOKEN = re.compile(rf"(?P<star>{_STAR})(?!\S)|(?:{_ESCAPE}|\S)+", re.DOTALL)
_STAR_AMONG_DIGITS = re.compile(rf"(?<=[0-9]){_STAR}|(?<!\S)\*(?:\{{[0-9:]+\}})?(?=-?[0-9])")
_NAMED_ESCAPES = {"t": "\t", "n": "\n", "r": "\r"}


def format_count(count: int) -> str:
    """Return the number with thousands separators, even past the 4,300 digits at which `str` gives up."""
    return f"{Decimal(count):,}"


def brief_count(count: int) -> str:
    """Return the number in a form that fits a message of one line.

    >>> brief_count(12345), brief_count(14 * 10**5000)
    ('12,345', 'about 1.4e+5001')
    """
    return format_count(count) if count < 10**100 else f"about {Decimal(count):.1e}"


def format_block(block: Block) -> str:
    if not isinstance(block, str):
        return " ".join(map(_format_token, block))
    text = printable(block.replace("\\", "\\\\").replace("*", "\\*"))
    return "\\" + text if text.startswith("{") else text


def format_gap(gap: int | Span | None, *, tokens: bool = False) -> str:
    """Return what stands between two blocks. A rigid gap has a length, and a pattern's may have a range."""
    star = "*" if gap is None else f"*{{{gap}}}"
    return f" {star} " if tokens else star


def format_motif(blocks: Sequence[Block], gaps: Sequence[int | Span | None] | None = None) -> str:
    """
    >>> format_motif(["CGG", "CCG"], [11]), format_motif([("to", "be"), ("not",)])
    ('CGG*{11}CCG', 'to be * not')
    """
    tokens = not isinstance(blocks[0], str)
    return format_block(blocks[0]) + "".join(
        format_gap(None if gaps is None else gaps[index], tokens=tokens) + format_block(block)
        for index, block in enumerate(blocks[1:])
    )


def parse_motif(text: str, alphabet: Alphabet) -> tuple[tuple[Block, ...], tuple[int, ...] | None]:
    """Return the blocks of a motif, and its gaps if it is rigid.

    >>> parse_motif("cgg*{11}ccg", Alphabet("dna", tuple("ACGT")))
    (('CGG', 'CCG'), (11,))
    """
    blocks, spans = parse_blocks(text, alphabet)
    lengths = tuple(span.low for span in spans if span is not None)
    if any(span and span.low != span.high for span in spans):
        raise InputError(f"in the motif '{printable(text)}', a rigid gap must be one number, as in *{{11}}")
    if 0 < len(lengths) < len(spans):
        raise InputError(f"the motif '{printable(text)}' must give the length of every gap, or of none")
    return blocks, lengths or None


def parse_blocks(text: str, alphabet: Alphabet) -> tuple[tuple[Block, ...], tuple[Span | None, ...]]:
    """Return blocks of plain symbols, and the range of each gap between them, or None for a bare `*`."""
    if (len(text) - len(text.rstrip("\\"))) % 2:
        raise InputError(f"the motif '{printable(text)}' ends in a lone backslash")
    if alphabet.kind == "tokens" and isinstance(alphabet.symbols[0], int) and not alphabet.token_names:
        # No number holds a star, so here it needs no spaces.
        text = _STAR_AMONG_DIGITS.sub(r" \g<0> ", text)
    words: list[list[str]] = [[]]
    gaps: list[Span | None] = []
    for match in (_TOKEN if alphabet.kind == "tokens" else _CHARACTER).finditer(text):
        if match["star"]:
            words.append([])
            gaps.append(_range(match["gap"], text) if match["gap"] else None)
        elif (match[0] == "{" and gaps and not words[-1] and alphabet.kind != "tokens") or (
            re.fullmatch(r"\*\{.*\}", match[0]) and match[0] not in alphabet.codes
        ):
            raise InputError(f"in the motif '{printable(text)}', a gap is *, *{{11}}, *{{0:3}} or *{{2:}}")
        else:
            words[-1].append(re.sub(_ESCAPE, _unescape, match[0], flags=re.DOTALL))
    if not all(words):
        raise InputError(f"the motif '{printable(text)}' has an empty block")
    blocks = [as_block(word, alphabet) for word in words]
    if alphabet.kind == "tokens":
        blocks = [with_names_joined(*typed, alphabet) for typed in zip(words, blocks, strict=True)]
    return tuple(blocks), tuple(gaps)


def _range(written: str, text: str) -> Span:
    ends = written.split(":")
    span = Span(int(ends[0]), int(ends[-1]) if ends[-1] else None)
    if span.low not in span:
        raise InputError(f"in the motif '{printable(text)}', the smaller number of a range comes first")
    return span


def as_block(symbols: Sequence[Symbol], alphabet: Alphabet) -> Block:
    """Return a block as a user wrote it, in the letter case, accent form and token type of the alphabet."""
    if alphabet.kind == "tokens":
        return tuple(_as_token(symbol, alphabet) for symbol in symbols)
    block = "".join(map(str, symbols))
    if alphabet.kind == "text":
        return block if alphabet.can_spell(block) else unicodedata.normalize("NFC", block)
    block = block.upper()
    return {"dna": block.replace("U", "T"), "rna": block.replace("T", "U")}.get(alphabet.kind, block)


def symbols_by_block(symbols: Iterable[Any], alphabet: Alphabet) -> dict[Block, Any]:
    """Return the symbol of a user's automaton that stands for each block that the alphabet can spell.

    Where several do, as `ACT` and `ACU` in DNA, the alphabet's own spelling is taken.
    """
    found: dict[Block, Any] = {}
    for symbol in sorted(symbols, key=repr):
        if alphabet.kind == "tokens" or isinstance(symbol, str):
            is_token = alphabet.kind == "tokens" and not isinstance(symbol, tuple)
            block = as_block((symbol,) if is_token else symbol, alphabet)
            if alphabet.can_spell(block) and (block not in found or block == symbol):
                found[block] = symbol
    return found


def _as_token(token: Symbol, alphabet: Alphabet) -> Symbol:
    if token in alphabet.codes:
        return token
    if token in alphabet.tokens_by_name:
        return alphabet.tokens_by_name[token]
    text = str(token)
    if isinstance(alphabet.symbols[0], int) and re.fullmatch(r"-?[0-9]{1,100}", text):
        return int(text)
    return unicodedata.normalize("NFC", text)


def _format_token(token: Symbol) -> str:
    text = printable(str(token).replace("\\", "\\\\").replace(" ", "\\ "))
    return "\\" + text if re.fullmatch(_STAR, text) else text


def _unescape(escape: re.Match[str]) -> str:
    body = escape[0][1:]
    if len(body) == 1:
        return _NAMED_ESCAPES.get(body, body)
    if int(body[1:], 16) > 0x10FFFF:
        raise InputError(f"{escape[0]} in the motif is not a character")
    return chr(int(body[1:], 16))
