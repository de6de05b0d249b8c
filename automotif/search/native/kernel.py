"""The decorator that decides how a kernel runs: as plain Python for little work, else as machine code."""

import threading
from collections.abc import Callable
from typing import Any, Generic, ParamSpec, TypeVar

from automotif.search.native.library import Library

P = ParamSpec("P")
R = TypeVar("R")

STEPS_BEFORE_LOADING = 20_000
"""Interpreting this many loop steps takes about as long as loading cached machine code."""
STEPS_BEFORE_COMPILING = 200_000
"""Under a second of interpreting, which is all that the papers' examples need."""

_lock = threading.Lock()
_functions: list[Callable[..., Any]] = []
_library = Library("automotif.search.kernels", _functions)
_steps_taken = 0


class Kernel(Generic[P, R]):
    """Call it as `kernel.for_steps(n)(...)`, with a rough count of its loop steps.

    A kernel takes ints, bools, `I32` and `I64` arrays and named tuples of those, and returns nothing,
    an int or a tuple of ints. It must not allocate or raise. It runs without the GIL.
    """

    def __init__(self, function: Callable[P, R]) -> None:
        self._function = function
        _functions.append(function)

    def for_steps(self, steps: int) -> Callable[P, R]:
        global _steps_taken
        with _lock:
            _steps_taken += steps
            if _steps_taken <= STEPS_BEFORE_LOADING:
                return self._function
            return _library.native(self._function, may_compile=_steps_taken > STEPS_BEFORE_COMPILING)
