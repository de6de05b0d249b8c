"""How a kernel is called: its arguments lie in one frame of 64-bit words, where it also leaves its results.

A number takes one word, an array its address and its length, and a named tuple those of its fields.
"""

import ctypes
from collections.abc import Callable, Iterable
from typing import Any, get_args

import numpy as np

from automotif.search.layout import I32, I64

ELEMENT_TYPES: dict[Any, type] = {I32: np.int32, I64: np.int64}

_Entry = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p)
"""The frame is passed twice, as numbers and as addresses, because numba does not cast between them."""


def parameter_types(annotated: Any) -> list[Any]:
    """Of a function or a named tuple."""
    return [kind for name, kind in annotated.__annotations__.items() if name != "return"]


def result_count(function: Callable[..., Any]) -> int:
    kind = function.__annotations__["return"]
    return 0 if kind is None else len(get_args(kind)) or 1


def bind(function: Callable[..., Any], engine: Any) -> Callable[..., Any]:
    """A stand-in for the function that runs its machine code. ctypes releases the GIL meanwhile."""
    entry = _Entry(engine.get_function_address(function.__name__))
    # The code is unloaded with its engine.
    vars(entry)["engine"] = engine
    layout, results = _layout(function), result_count(function)

    def call(*arguments: Any) -> Any:
        words: list[int] = []
        _flatten(arguments, layout, words)
        frame = (ctypes.c_int64 * (len(words) + results))(*words)
        entry(frame, frame)
        return None if not results else frame[-1] if results == 1 else tuple(frame[-results:])

    return call


def _layout(annotated: Any) -> list[Any]:
    """For each parameter: None for a number, the dtype of an array, or the layout of a tuple."""
    return [
        None
        if kind in (int, bool)
        else np.dtype(ELEMENT_TYPES[kind])
        if kind in ELEMENT_TYPES
        else _layout(kind)
        for kind in parameter_types(annotated)
    ]


def _flatten(values: Iterable[Any], layout: list[Any], words: list[int]) -> None:
    for value, kind in zip(values, layout, strict=True):
        if kind is None:
            words.append(int(value))
        elif isinstance(kind, list):
            _flatten(value, kind, words)
        elif value.dtype == kind and value.ndim == 1 and value.flags.c_contiguous:
            words += (value.ctypes.data, len(value))
        else:
            raise TypeError(f"a kernel takes a flat, contiguous array of {kind} here")
