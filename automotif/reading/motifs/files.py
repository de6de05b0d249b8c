"""The public reader of motifs, with the formats that hold findings and named patterns."""

import json
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from automotif.model.errors import InputError
from automotif.model.limits import DEFAULT_LIMITS
from automotif.model.matrix import Matrix, matrix_of_finding
from automotif.model.named_pattern import NamedPattern
from automotif.reading.assembly import unique_names
from automotif.reading.decoding import decode
from automotif.reading.formats.text_file import Line
from automotif.reading.messages import at_line, quoted
from automotif.reading.motifs.database import jaspar_core
from automotif.reading.motifs.jaspar_homer import is_jaspar_or_homer, read_jaspar_or_homer
from automotif.reading.motifs.lines import LineError, records
from automotif.reading.motifs.meme import is_meme, read_meme
from automotif.reading.motifs.transfac import is_transfac, read_transfac
from automotif.reading.source import Loader, label_of

_FORMATS = (
    "a file of motifs is MEME, JASPAR, TRANSFAC, HOMER, the JSON Lines of discover, "
    "or patterns as FASTA or as name, tab, pattern"
)
_PATTERN_HEADINGS = ("pattern", "motif", "regex", "consensus", "sequence")


def read_motifs(path: str | os.PathLike[str]) -> list[Matrix | NamedPattern]:
    """Return the matrices or the named patterns of a file, in order. Each has a `name`, and `scan` takes it.

    The content tells the format: MEME, JASPAR, TRANSFAC, HOMER, the JSON Lines of `discover`, or patterns as
    FASTA or as name, tab, pattern. `"jaspar"` is JASPAR's core collection, unless a file has that name.

    >>> read_motifs("examples/known.jaspar")[0]
    <Matrix MA0139.2 CTCF: 15 columns of ACGT>
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"read_motifs takes a path, not {type(path).__name__}")
    name = os.fsdecode(path)
    if name.lower() == "jaspar" and not Path(name).is_file():
        return list(jaspar_core())
    source = label_of(name)
    text = decode(Loader(DEFAULT_LIMITS.max_input).load(name), source)
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1)]
    try:
        motifs = list(_parsed([line for line in lines if line[1] and line[1][0] != "#"], source))
    except LineError as error:
        number, reason = error.args
        raise InputError(f"{at_line(source, number)}: {reason}") from None
    if not motifs:
        raise InputError(f"{source} has no motifs")
    names = unique_names([each.name or Path(name).stem for each in motifs], range(len(motifs)))
    return [
        each if each.name == new else replace(each, name=new) for each, new in zip(motifs, names, strict=True)
    ]


def _parsed(lines: Sequence[Line], source: str) -> Iterator[Matrix | NamedPattern]:
    first = lines[0][1] if lines else ""
    if first.startswith('{"'):
        return (_finding(line, source) for line in lines)
    if is_meme(lines):
        return read_meme(lines)
    if is_transfac(lines):
        return read_transfac(lines)
    if is_jaspar_or_homer(lines):
        return read_jaspar_or_homer(lines)
    return _fasta(lines, source) if first.startswith(">") else _table(lines, source)


def _finding(line: Line, source: str) -> Matrix | NamedPattern:
    """Return a finding's matrix. One in tokens has none, and is its pattern. So is a motif of `run`."""
    number, text = line
    try:
        record: Any = json.loads(text)
        name = record["pattern"] if "pattern" in record else record["motif"]
        if not isinstance(name, str):
            raise TypeError
        if "matrix" not in record:
            return NamedPattern(name, name, at_line(source, number))
        shares = np.array(record["matrix"], np.float64)
        blocks = [shares[np.arange(start, stop)] for start, stop in record["block_columns"]]
        scores = [site["score"] for site in record["sites"]]
        return matrix_of_finding(
            name, record["letters"], blocks, record["spacers"], scores, record["both_strands"]
        )
    except json.JSONDecodeError as error:
        raise LineError(number, f"the JSON is damaged at character {error.colno}") from None
    except InputError as error:
        raise LineError(number, str(error)) from None
    except KeyError as error:
        raise LineError(number, f"the finding lacks its field {error}") from None
    except (IndexError, RecursionError, TypeError, ValueError):
        raise LineError(number, "this is not a finding as discover writes it") from None


def _fasta(lines: Sequence[Line], source: str) -> Iterator[NamedPattern]:
    for (number, heading), *rows in records(lines, ">")[1:]:
        if not rows:
            raise LineError(number, f"no pattern follows the name {quoted(heading[1:])}")
        pattern = "".join(text for _, text in rows)
        yield NamedPattern(" ".join(heading[1:].split()) or pattern, pattern, at_line(source, rows[0][0]))


def _table(lines: Sequence[Line], source: str) -> Iterator[NamedPattern]:
    for number, text in lines:
        name, *cells = (re.sub(r'^"(.*)"$', r"\1", cell.strip()) for cell in text.split("\t"))
        if not cells or not cells[0]:
            raise LineError(number, f"{quoted(text)} is not a name, a tab and a pattern; {_FORMATS}")
        if (
            number == lines[0][0]
            and name.lower() in ("motif", "pattern")
            and cells[0] in ("support", "sites")
        ):
            raise LineError(number, "this is a table of results: write them with --format jsonl instead")
        if number != lines[0][0] or cells[0].lower() not in _PATTERN_HEADINGS:
            yield NamedPattern(name, cells[0], at_line(source, number))
