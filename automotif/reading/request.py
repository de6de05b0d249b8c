"""How the user asked for the input to be read."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from numbers import Integral
from typing import Any, TypeAlias

from automotif.model.errors import InputError
from automotif.reading.alphabets import AUTO, check_name
from automotif.reading.labels import Label

Column: TypeAlias = str | int
"""A column is given by its heading, or by its number from 1."""


def columns_of(given: Any) -> tuple[Column, ...]:
    """Return None, one column or several as a tuple.

    A set has no order, so it is left for `Request` to refuse.
    """
    if isinstance(given, Iterable) and not isinstance(given, str | bytes | Set | Mapping):
        return tuple(given)
    return () if given is None else (given,)


@dataclass(frozen=True)
class Request:
    alphabet: str = AUTO
    column: Column | None = None
    group_by: tuple[Column, ...] = ()
    order_by: tuple[Column, ...] = ()
    is_alphabet_implied: bool = False
    """This is true if the alphabet was not given but taken over, as a control takes that of the input."""
    threads: int | None = None
    time_format: str | None = None
    genome: str | None = None
    width: int | None = None
    label: Label | None = None

    def __post_init__(self) -> None:
        check_name(self.alphabet)
        for option, column in self._options:
            is_number = isinstance(column, Integral) and not isinstance(column, bool)
            if not is_number and not (isinstance(column, str) and column.strip()):
                raise InputError(f"{option} takes the name or the number of a column, not {column!r}")
        if self.time_format is not None:
            if not isinstance(self.time_format, str) or "%" not in self.time_format:
                raise InputError(
                    "--time-format takes a format of strptime, such as '%d/%m/%Y %H:%M', "
                    f"not {self.time_format!r}"
                )
            if not self.order_by:
                raise InputError("--time-format needs --order-by, the column that holds the times")
        if self.width is not None and self.genome is None:
            raise InputError("--width cuts around the summits of places, so it needs --genome")
        if self.genome is not None and (self.column is not None or self.alphabet == "tokens"):
            other = "--alphabet tokens" if self.column is None else "--column"
            raise InputError(f"--genome reads the bases at places, so it cannot go with {other}")

    def check_without_defaults(self) -> None:
        """Refuse options that lack the columns which only XES has by default."""
        if self.order_by and not self.group_by:
            raise InputError("--order-by needs --group-by, the column that says whose event a row is")
        if self.group_by and self.column is None:
            raise InputError("--group-by needs --column, the column that holds the events")
        if self.label is not None and self.column is None:
            raise InputError("--label is for XES, or for a table whose sequences or events are in --column")

    @property
    def _options(self) -> list[tuple[str, Column]]:
        given = {
            "--column": () if self.column is None else (self.column,),
            "--group-by": self.group_by,
            "--order-by": self.order_by,
            "--label": () if self.label is None else (self.label.column,),
        }
        return [(option, column) for option, columns in given.items() for column in columns]

    @property
    def columns(self) -> list[tuple[str, str]]:
        """Return a pair of an option and a column's name or number for each column that is asked for."""
        return [(option, str(column).strip()) for option, column in self._options]

    @property
    def takes_lines_as_they_are(self) -> bool:
        return self.alphabet == "text" and not self.is_alphabet_implied
