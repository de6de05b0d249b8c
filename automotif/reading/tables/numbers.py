"""Cells as exact numbers, with a decimal point or a decimal comma."""

import re
from decimal import Decimal, InvalidOperation

import numpy as np

from automotif.model.times import MOST_TICKS
from automotif.reading.spans import Spans
from automotif.reading.tables.cell_shapes import (
    MOST_DIGITS,
    CellShape,
    CellTimes,
    Interpretation,
    cell_error,
    text_at,
)

_NUMBER = (
    r"(?P<sign>[-+−]?)(?=.?0)(?P<whole>0*|0{{1,3}}(?:[{0}\s']000)+)"
    r"(?:[{1}](?P<part>0*))?(?P<power>[eE][-+]?0+)?"
)
"""This matches the shape of a number, once the signs for thousands and for decimals are filled in."""
_NOTATIONS = {".": _NUMBER.format(",", "."), ",": _NUMBER.format(".", ",")}
"""The keys are the decimal signs."""


def is_number(shape: CellShape) -> bool:
    return bool(_decimal_signs(shape))


def number_interpretations(
    cells: Spans, shapes: list[CellShape], *, has_semicolons: bool
) -> list[Interpretation]:
    """Return each way to read the whole column.

    A dot is a decimal point wherever it can be, except in a file with semicolons: those come from
    countries that write a thousand as `1.000`.
    """
    signs = set(_NOTATIONS)
    for shape in shapes:
        if not (signs := signs & _decimal_signs(shape)):
            raise cell_error(cells, shape.rows[0], "but other rows have another decimal sign")
    marked = [shape for shape in shapes if re.search("[.,]", shape.text)]
    if len(signs) == 1 or not marked:
        return [_as_numbers(cells, shapes, max(signs))]
    mark, other, name = (",", ".", "comma") if "," in marked[0].text else (".", ",", "dot")
    advice = "write the numbers without a sign for thousands, or with other than three decimals"
    readings = [
        _as_numbers(cells, shapes, mark)._replace(condition=f"the {name} marks decimals", advice=advice)
    ]
    if (mark == "," or has_semicolons) and not any(map(_has_fraction_of_one, marked)):
        readings.append(
            _as_numbers(cells, shapes, other)._replace(condition="it marks thousands", advice=advice)
        )
    return readings


def _decimal_signs(shape: CellShape) -> set[str]:
    return {sign for sign, pattern in _NOTATIONS.items() if re.fullmatch(pattern, shape.text)}


def _has_fraction_of_one(shape: CellShape) -> bool:
    """Tell whether there is a number such as `0.250`, whose dot or comma cannot mark thousands."""
    match = re.search("(?P<whole>0*)[.,]", shape.text)
    return match is not None and not shape.digits(match, "whole").all()


def _as_numbers(cells: Spans, shapes: list[CellShape], decimal_sign: str) -> Interpretation:
    """Return the whole parts and the fractions as integers, since floats would lose nanoseconds."""
    matches = list(filter(None, (re.fullmatch(_NOTATIONS[decimal_sign], shape.text) for shape in shapes)))
    decimals = max(len(match["part"] or "") for match in matches)
    if decimals > MOST_DIGITS or any(
        each["power"] or each["whole"].count("0") > MOST_DIGITS for each in matches
    ):
        return _as_any_numbers(cells, decimal_sign)
    wholes, parts = np.zeros((2, len(cells.starts)), np.int64)
    for shape, match in zip(shapes, matches, strict=True):
        sign = 1 if match["sign"] in "+" else -1
        wholes[shape.rows] = sign * shape.digits(match, "whole")
        parts[shape.rows] = sign * shape.digits(match, "part", decimals)
    return Interpretation([wholes, parts], time=CellTimes(wholes, parts, decimals, "number"))


def _as_any_numbers(cells: Spans, decimal_sign: str) -> Interpretation:
    to_plain = str.maketrans({".": None, ",": None, "'": None, "−": "-"} | {decimal_sign: "."})
    numbers = []
    for row in range(len(cells.starts)):
        try:
            numbers.append(Decimal("".join(text_at(cells, row).translate(to_plain).split())))
        except InvalidOperation:
            raise cell_error(cells, row, "which is too large a number") from None
    ranks = {number: rank for rank, number in enumerate(sorted(set(numbers)))}
    keys = np.fromiter(map(ranks.__getitem__, numbers), np.int64)
    if max(number.copy_abs() for number in ranks) >= MOST_TICKS // 2:
        return Interpretation([keys])
    wholes, parts = np.array([(int(number), int(number % 1 * 10**MOST_DIGITS)) for number in ranks]).T
    return Interpretation([keys], time=CellTimes(wholes[keys], parts[keys], MOST_DIGITS, "number"))
