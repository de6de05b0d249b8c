"""How a kernel is called: its arguments lie in one frame of 64-bit words, where it also leaves its results.

A number takes one word, an array its address and its length, and a named tuple those of its fields.
The word after the results is set if a checked kernel has met a bad index.
"""

import ctypes
import struct
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from automotif.native.arrays import ELEMENT_TYPES
from automotif.native.checking import index_error
from automotif.native.source import Source, parameter_types, result_types

ENTRY = "automotif_kernel"
"""The name of the one function that an object file exports."""
BAD_INDEX = "automotif_bad_index"
"""The name of three words in which a checked kernel leaves a bad index, its bound and its line of source."""

_Entry = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_void_p)
"""The frame is passed as integers, as floats and as addresses, because numba does not cast between them."""
_address_of, _view_of = ctypes.addressof, ctypes.c_char.from_buffer


def bind(source: Source, engine: Any) -> Callable[..., Any]:
    """Return a stand-in for the function that runs its machine code. ctypes releases the GIL meanwhile."""
    address = engine.get_function_address(ENTRY)
    if not address:
        raise LookupError(f"the machine code lacks {source.function.__name__}")
    entry, layout = _Entry(address), _layout(source.function)
    results = struct.Struct("".join("d" if kind is float else "q" for kind in result_types(source.function)))
    parameters, count = struct.Struct(_formats(layout)), len(results.format)
    frame_type = ctypes.c_int64 * (len(parameters.format) + count + 1)

    def call(*arguments: Any) -> Any:
        words: list[Any] = []
        _flatten(arguments, layout, words)
        frame = frame_type()
        parameters.pack_into(frame, 0, *words)
        entry(frame, frame, frame)
        if frame[-1]:
            # Naming the engine here also keeps it, and so the code, loaded.
            raise _index_error(engine)
        values = results.unpack_from(frame, parameters.size)
        return values[0] if count == 1 else values or None

    return call


def _index_error(engine: Any) -> IndexError:
    index, stop, line = (ctypes.c_int64 * 3).from_address(engine.get_global_value_address(BAD_INDEX))
    return index_error(index, stop, ctypes.string_at(line).decode())


def _layout(annotated: Any) -> list[Any]:
    """Return for each parameter None for an integer, `float`, an array's dtype, or the layout of a tuple."""

    def layout_of(kind: Any) -> Any:
        if kind in ELEMENT_TYPES:
            return np.dtype(ELEMENT_TYPES[kind])
        return None if kind in (int, bool) else float if kind is float else _layout(kind)

    return [layout_of(kind) for kind in parameter_types(annotated)]


def _formats(layout: list[Any]) -> str:
    """Return the format of each word of the arguments, as `struct` names it."""
    return "".join(
        _formats(kind) if isinstance(kind, list) else "q" if kind is None else "d" if kind is float else "qq"
        for kind in layout
    )


def _flatten(values: Iterable[Any], layout: list[Any], words: list[Any]) -> None:
    for value, kind in zip(values, layout, strict=True):
        if kind is None:
            words.append(int(value))
        elif kind is float:
            words.append(value)
        elif isinstance(kind, list):
            _flatten(value, kind, words)
        elif value.dtype == kind and value.ndim == 1:
            try:
                # This is several times as quick as asking numpy, which counts when kernels are short.
                words += (_address_of(_view_of(value)), len(value))
            except (TypeError, ValueError):
                words += (_address_of_any(value, kind), len(value))
        else:
            raise _wrong_array(kind)


def _address_of_any(array: Any, kind: object) -> int:
    """Return the address of an array that may be empty or read-only."""
    if not array.flags.c_contiguous:
        raise _wrong_array(kind)
    return int(array.ctypes.data)


def _wrong_array(kind: object) -> TypeError:
    return TypeError(f"a kernel takes a flat, contiguous array of {kind} here")
