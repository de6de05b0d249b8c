"""Some options of `scan` are for patterns only, and some for matrices. None is ignored in silence."""

from collections.abc import Mapping
from typing import Any

from automotif.model.errors import InputError

SCORING = ("pvalue", "background", "one_strand")
FOR_MATRICES = "is for matrices and findings, and not for a pattern"
FOR_PATTERNS = "is for patterns: a matrix has its own spacers, and --pvalue says how closely a site must fit"


def refuse_options(options: Mapping[str, Any], reason: str) -> None:
    """Refuse the first of these that was given. `both_strands` serves every kind of motif."""
    for name, value in options.items():
        if value is not None and value is not False and name != "both_strands":
            raise InputError(f"--{name.replace('_', '-')} {reason}")
