"""`--label COLUMN=VALUE` divides the sequences of a table or a log in two."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from automotif.model.arrays import Mask
from automotif.model.errors import InputError
from automotif.reading.messages import first_few, quoted

_VALUES_NAMED = 6


class Label(NamedTuple):
    column: str
    value: str
    is_negated: bool
    """If so, the sequences without the value are the input."""


class Labelled(NamedTuple):
    has_value: Mask
    """Each sequence has an entry."""
    values: list[str]
    """These are all the values of the column, for a message."""


def parse_label(text: object) -> Label | None:
    """
    >>> parse_label("outcome != a=b")
    Label(column='outcome', value='a=b', is_negated=True)
    """
    if text is None:
        return None
    if not isinstance(text, str) or not (found := re.fullmatch(r"\s*([^=]*?[^=!\s])\s*(!?)=(.*)", text)):
        raise InputError(f"--label takes COLUMN=VALUE, such as outcome=failed, not {quoted(str(text))}")
    return Label(found[1], found[3].strip(), bool(found[2]))


def are_input(label: Label, parts: Sequence[Labelled], is_kept: Mask) -> Mask:
    """Return which of the kept sequences the label makes the input. Neither side may be empty."""
    has_value: Mask = np.concatenate([part.has_value for part in parts])[is_kept]
    what = f"{quoted(label.value)} in the column {quoted(label.column)}"
    if not has_value.any():
        values = sorted({value for part in parts for value in part.values})
        raise InputError(f"--label: no sequence has {what}, which holds {first_few(values, _VALUES_NAMED)}")
    if has_value.all():
        raise InputError(f"--label: every sequence has {what}, so there are no others to compare them with")
    return ~has_value if label.is_negated else has_value
