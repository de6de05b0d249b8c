"""Places on a genome: BED and narrowPeak, or lines such as `chr1:101-300`. `--genome` has their letters.

BED is defined in the hts-specs repository, and narrowPeak in the UCSC Genome Browser's page on formats.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from automotif.model.errors import InputError
from automotif.model.regions import Regions
from automotif.reading.formats.text_file import TextFile
from automotif.reading.genome import Genome, open_genome
from automotif.reading.messages import at_line, first_few, quoted, warn
from automotif.reading.records import Records
from automotif.reading.source import Loader
from automotif.reading.spans import numbered

_REGION = re.compile(
    r'"?(\S+?):([0-9][0-9,]{0,22})(?:-|–|\.\.)([0-9][0-9,]{0,22})(?:[:\s]?\(?([-+.]|-?1)\)?)?"?(?:\s.*)?'
)
_NO_PLACE = re.compile(r'"?#|(?:track|browser)(?:\s+[a-zA-Z]|\Z)|[\s,;"]*\Z')
_SEPARATOR = re.compile(r"\s*[,;]\s*|\s+")
_HEADING = re.compile(r"(?i)start|region|position|locus")
_NUMBER_CELL = re.compile(r'[\s,;:]"?-?[0-9][-+0-9.e]*(?:[\s,;"]|\Z)')
_STRAND, _SUMMIT = 5, 9
"""These columns count from 0."""
_MOST_DIGITS = 18


class _Place(NamedTuple):
    line: int
    chromosome: str
    start: int
    stop: int
    is_reverse: bool
    summit: int = -1
    """This counts from `start`, and is -1 where there is none."""


def read(file: TextFile, loader: Loader) -> Records:
    assert file.request.genome is not None
    places = list(_places(file))
    if not places:
        raise InputError(f"{file.source} is empty: it has no places")
    with open_genome(file.request.genome) as genome:
        regions = _regions(places, genome, file.request.width, file.source)
        loader.count(int((regions.stop - regions.start).sum()), file.source)
        texts = genome.slices(regions)
    spans = zip(places, regions.start.tolist(), regions.stop.tolist(), strict=True)
    names = [f"{at.chromosome}:{start + 1}-{stop}{'(-)' * at.is_reverse}" for at, start, stop in spans]
    return Records(file.source, "molecule", names, texts, [at.line for at in places], regions=regions)


def _places(file: TextFile) -> Iterator[_Place]:
    lines = enumerate(map(str.strip, file.text.split("\n")), 1)
    rows = ((number, line) for number, line in lines if not _NO_PLACE.match(line))
    for index, (number, line) in enumerate(rows):
        if place := _bed_row(number, line) or _region(number, line):
            yield place
        elif not index and _HEADING.search(line) and not _NUMBER_CELL.search(line):
            _check_header(line, at_line(file.source, number))
        else:
            raise InputError(
                f"{at_line(file.source, number)}: {quoted(line)} is no place; with --genome a line is "
                "a name, a start and an end, as in BED, or is like chr1:101-300"
            )


def _check_header(line: str, place: str) -> None:
    """Refuse a table that has a name, a start and an end, but would be misread as BED."""
    headings = _SEPARATOR.split(line.replace('"', "").lower())
    if {"abs_summit", "seqnames"}.intersection(headings):
        raise InputError(f"{place}: the tables of MACS and GRanges count from 1; give narrowPeak or BED")
    if "strand" in headings and headings.index("strand") != _STRAND:
        raise InputError(f"{place}: BED has the strand in column {_STRAND + 1}, after a name and a score")


def _bed_row(number: int, line: str) -> _Place | None:
    line = line.replace('"', "")
    cells = list(map(str.strip, line.split("\t"))) if "\t" in line else line.split()
    if len(cells) < 3:
        cells = _SEPARATOR.split(line)
    if len(cells) < 3 or not (_is_number(cells[1]) and _is_number(cells[2])) or _REGION.fullmatch(cells[0]):
        return None
    # In BED12 the tenth column counts blocks, and the twelfth has their starts, of which the first is 0.
    has_blocks = len(cells) >= 12 and cells[11].partition(",")[0] == "0" and _is_number(cells[6])
    has_summit = len(cells) > _SUMMIT and _is_number(cells[_SUMMIT]) and not has_blocks
    is_reverse = len(cells) > _STRAND and cells[_STRAND] == "-"
    summit = int(cells[_SUMMIT]) if has_summit else -1
    return _Place(number, cells[0], int(cells[1]), int(cells[2]), is_reverse, summit)


def _is_number(cell: str) -> bool:
    return cell.isdecimal() and len(cell) <= _MOST_DIGITS


def _region(number: int, line: str) -> _Place | None:
    if not (found := _REGION.fullmatch(line)):
        return None
    first, last = (int(end.replace(",", "")) for end in found.group(2, 3))
    return _Place(number, found[1], first - 1, last, found[4] in ("-", "-1"))


def _regions(places: list[_Place], genome: Genome, width: int | None, source: str) -> Regions:
    for place in places:
        if fault := _fault(place, genome, needs_summit=width is not None):
            raise InputError(f"{at_line(source, place.line)}: {fault}")
    lines, names, *columns = zip(*places, strict=True)
    start, stop, is_reverse, summit = map(np.array, columns)
    chromosomes, chromosome = numbered(names)
    if width is not None:
        size = np.array([genome.sizes[name] for name in chromosomes])[chromosome]
        width = min(width, 2 * int(size.max()) + 2)
        left = np.where(summit < 0, (start + stop) // 2, start + summit) - width // 2
        start, stop = np.maximum(left, 0), np.minimum(left + width, size)
        if (is_cut := stop - start < width).any():
            warn(
                f"{at_line(source, lines[is_cut.argmax()])}: --width reaches past an end of the chromosome, "
                f"so this place is shorter ({np.count_nonzero(is_cut):,} in all)"
            )
    return Regions(tuple(chromosomes), chromosome.astype(np.int64), start, stop, is_reverse)


def _fault(place: _Place, genome: Genome, *, needs_summit: bool) -> str | None:
    size = genome.sizes.get(place.chromosome)
    if size is None:
        alike = [name for name in genome.sizes if _bare(name) == _bare(place.chromosome)]
        return f"{genome.source} has no sequence {quoted(place.chromosome)}" + (
            f", but it has {quoted(alike[0])}; the two files must name their chromosomes alike"
            if alike
            else f"; its names are {first_few(list(genome.sizes), 3)}"
        )
    if place.start < 0:
        return "places such as chr1:101-300 count from 1, but this one starts at 0"
    if place.start > place.stop:
        return "the place ends before it starts"
    if place.stop > size:
        return (
            f"the place ends at {place.stop:,}, past the end of {quoted(place.chromosome)}, which has "
            f"{size:,} bases in {genome.source}; are the two files of the same assembly?"
        )
    if needs_summit and place.summit > place.stop - place.start:
        return "the summit in column 10 lies outside the peak; in narrowPeak it counts from the peak's start"
    return None


def _bare(chromosome: str) -> str:
    """Return what is the same in UCSC's and Ensembl's names for a chromosome."""
    name = chromosome.lower().removeprefix("chr")
    return "m" if name == "mt" else name
