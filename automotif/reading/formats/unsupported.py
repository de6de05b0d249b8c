"""Formats that would pass for plain lines or for FASTA, markup and all. Each is refused by name."""

import re
from itertools import pairwise
from typing import NamedTuple

from automotif.model.errors import InputError
from automotif.reading.alphabets import AUTO
from automotif.reading.formats.text_file import TextFile
from automotif.reading.messages import warn

_SAMPLE_LINES = 50
_CONVERT = "an unsupported format; convert it to FASTA or plain lines"
_FEATURES = "which holds places and no sequences; get those with bedtools getfasta -fi GENOME.fa -bed FILE"
_PLACES = "which holds places and no sequences; name the FASTA file that has those with --genome"
_MOTIFS = "which holds no sequences; give it to scan --motifs or discover --known"
_READS = "an unsupported format; get its reads with samtools fasta"
_STRETCHES = "which holds aligned stretches and no whole sequences; write those that you want as FASTA"


class _Format(NamedTuple):
    name: str
    advice: str
    starts: tuple[str, ...]
    """The first line begins with one of these. Only then is the pattern compiled, which takes a while."""
    pattern: str = ""


_BED = _Format("a BED file", _PLACES, ())
_REGIONS = _Format("a list of regions", _PLACES, ())
_SPADE = _Format(
    "a SPADE file",
    "which has an id, a time, a size and items in each row; write one item a row, with commas between the "
    "cells, and give --group-by 1 --order-by 2 --column 4",
    (),
)
_MARKED = (
    _Format(
        "a PIR file",
        _CONVERT,
        tuple(f">{kind};" for kind in ("P1", "F1", "D1", "DL", "DC", "RL", "RC", "N3", "N1", "XX")),
    ),
    _Format("a SAM file", _READS, ("@HD\tVN:", "@SQ\tSN:")),
    _Format("a VCF file", _CONVERT, ("##fileformat=VCF",)),
    _Format("a GFF file", _FEATURES, ("##gff-version",)),
    _Format("a MAF alignment", _STRETCHES, ("##maf",)),
    _Format("a report of EMBOSS", _CONVERT, ("########",), r"#+\n# Program: "),
    _Format("a MEGA alignment", _CONVERT, ("#mega", "#MEGA", "#Mega"), r"#....\s*\n"),
    _Format("a GCG sequence file", _CONVERT, ("!!NA_SEQUENCE", "!!AA_SEQUENCE")),
    _Format("a BLAST report", _STRETCHES, ("BLAST", "TBLAST", "# BLAST"), r"(?:# )?T?BLAST[NPX] [0-9]+\."),
    _Format("a profile of HMMER", _CONVERT, ("HMMER3/", "HMMER2.0 ")),
    _Format("a GFA graph", _CONVERT, ("H\tVN:Z:",)),
    _Format("a PDB structure", _CONVERT, ("HEADER    ",), r".{10}\S"),
    _Format("a file of MEME motifs", _MOTIFS, ("MEME version ",), r".{13}[0-9]"),
    _Format("an RTF document", _CONVERT, ("{\\rtf",)),
    _Format("an HTML or XML document", _CONVERT, ("<",), r"(?i:<\?xml |<!doctype |<html[ >])"),
    _Format(
        "a JSON file",
        _CONVERT,
        ("{", "["),
        r'\{\s*"[^"\n]*"\s*:|\[\s*(?:\{\s*"|\[\s*["0-9]|"[^"\n]*"\s*[,\]])',
    ),
    _Format("a Git LFS pointer", _CONVERT, ("version https://git-lfs",)),
)
_WITH_TABS = {
    r"\S+\t[0-9]+\t\S+\t[0-9]+\t[0-9]+\t(?:\*|(?:[0-9]+[MIDNSHP=X])+)\t": _Format("a SAM file", _READS, ()),
    r"(?:[^\t]+\t){3}[0-9]+\t[0-9]+\t\S+\t[-+.?]\t[012.](?:\t|\Z)": _Format(
        "a GFF or GTF file", _FEATURES, ()
    ),
    r"\S+(?:\t[0-9]+){3}\t[-+]\t\S+(?:\t[0-9]+){6}": _Format("a PAF file", _STRETCHES, ()),
    r"\S+\t[0-9]+\t\S+\t[ACGTN]+\t\S+\t[0-9.]+\t\S+\t(?:\.|\S*=)": _Format("a VCF file", _CONVERT, ()),
}
"""Every row of the format matches its pattern, so it is known even without its header."""
_MAF_BLOCK = r"(?m)^a(?:[ \t].*)?\n+s\s+\S+\s+[0-9]+\s+[0-9]+\s+[-+]\s+[0-9]+\s+\S"
_WIGGLE = ("fixedStep chrom=", "variableStep chrom=")
_NAMED_CHROMOSOME = r"(?i:chr|scaffold|contig)\S+|N[CTWZ]_\S+"
_BARE_CHROMOSOME = r"[0-9]{1,2}[LR]?|[XYZW]|MT?|[IVX]+"
_REGION = r'"?([^\s:]+):[0-9][0-9,]*(?:-|–|\.\.)([0-9][0-9,]*)(?:[:\s]?\(?(?:[-+.]|-?1)\)?)?"?'
_BED_FILE = r"(?i)\.(?:bed(?:[0-9]+|graph|pe)?|bdg|(?:narrow|broad|gapped)peak)(?:\.(?:gz|bz2|xz))?\Z"


def refuse(file: TextFile) -> None:
    """Raise `InputError` if the file is in one of these formats."""
    if file.request.takes_lines_as_they_are or file.request.column is not None:
        return
    head, source, alphabet = file.head, file.source, file.request.alphabet
    if found := _marked(head) or (not head.startswith(">") and _by_structure(head, source, alphabet)):
        raise InputError(
            f"{source} is {found.name}, {found.advice}, or give --alphabet text to take its lines as they are"
        )


def _marked(head: str) -> _Format | None:
    return next(
        (form for form in _MARKED if head.startswith(form.starts) and re.match(form.pattern, head)), None
    )


def _by_structure(head: str, source: str, alphabet: str) -> _Format | None:
    if ("\ns " in head or "\ns\t" in head) and re.search(_MAF_BLOCK, head):
        return _Format("a MAF alignment", _STRETCHES, ())
    lines = head.split("\n", _SAMPLE_LINES)
    # The last of many is the rest of the head, or a line that the head may cut.
    lines = [line.strip() for line in (lines[:-1] if len(lines) > 10 else lines) if line.strip()]
    has_track = any(
        line.startswith(("track ", "browser ")) and ("=" in line or ":" in line) for line in lines[:5]
    )
    rows = [line for line in lines if not line.startswith(("#", "track ", "browser "))]
    if not rows:
        return None
    if rows[0].startswith(_WIGGLE):
        return _Format("a wiggle track", "which holds scores and no sequences; give the sequences", ())
    if "\t" in rows[0]:
        for pattern, form in _WITH_TABS.items():
            if all(re.match(pattern, row) for row in rows):
                return form
    if _are_regions(rows, alphabet):
        return _REGIONS
    if _is_spade(rows):
        if alphabet != "tokens":
            return _SPADE
        warn(f"each row of {source} is read as a sequence, but it looks like {_SPADE.name}, {_SPADE.advice}")
        return None
    return _BED if _is_bed(rows, has_track, source, alphabet) else None


def _are_regions(lines: list[str], alphabet: str) -> bool:
    """Tell whether the lines are like chr1:100-300. Verses and scores look alike, but have small numbers."""
    lines = lines[1:] if len(lines) > 1 and ":" not in lines[0] else lines
    if ":" not in lines[0]:
        return False
    regions = [region for line in lines if (region := re.fullmatch(_REGION, line))]
    if len(regions) < len(lines):
        return False
    return all(re.fullmatch(_NAMED_CHROMOSOME, region[1]) for region in regions) or (
        alphabet != "tokens"
        and any(re.fullmatch(_BARE_CHROMOSOME, region[1]) and len(region[2]) > 3 for region in regions)
    )


def _is_spade(lines: list[str]) -> bool:
    """Tell whether each row's third cell counts its items, and the times of each id rise."""
    rows = [line.split() for line in lines[0 if lines[0][0].isdecimal() else 1 :]]
    if len(rows) < 3 or not all(
        len(row) > 3 and row[1].isdecimal() and len(row[1]) < 20 and row[2] == str(len(row) - 3)
        for row in rows
    ):
        return False
    rises = [int(row[1]) < int(below[1]) for row, below in pairwise(rows) if row[0] == below[0]]
    return bool(rises) and all(rises)


def _is_bed(lines: list[str], has_track: bool, source: str, alphabet: str) -> bool:
    """Tell whether each row has a name, a start and an end. Tokens that are numbers need more evidence."""
    has_tabs = "\t" in lines[-1]
    rows = [[cell.strip(' "') for cell in line.split("\t" if has_tabs else None)] for line in lines]
    has_header = (
        len(rows[0]) > 2 and rows[0][1].lower() in ("start", "chromstart") and "chr" in rows[0][0].lower()
    )
    if len(rows) > 1 and (has_header or not _is_interval(rows[0])) and (has_header or len(rows) > 3):
        del rows[0]
    if not all(map(_is_interval, rows)):
        return False
    if has_track or has_header or re.search(_BED_FILE, source):
        return True
    if all(
        re.fullmatch(_NAMED_CHROMOSOME, row[0]) or (len(row) > 5 and row[5] in ("+", "-")) for row in rows
    ):
        return True
    if alphabet == "tokens" or len(set(map(len, rows))) > 1:
        return False
    if all(re.fullmatch(_BARE_CHROMOSOME, row[0]) for row in rows):
        return has_tabs or (len(rows[0]) <= 12 and max(int(row[2]) for row in rows) >= 1000)
    return has_tabs and (alphabet != AUTO or len(rows) == len(lines))


def _is_interval(row: list[str]) -> bool:
    are_numbers = len(row) > 2 and all(cell.isdecimal() and len(cell) < 20 for cell in row[1:3])
    return are_numbers and int(row[1]) <= int(row[2])
