"""Compiles kernels with numba into one object file that needs neither numba nor Python to run."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import count
from typing import Any

import numba
import numpy as np
from llvmlite import binding, ir
from numba.extending import intrinsic, overload, register_jitable

from automotif.search.native.calling import ELEMENT_TYPES, parameter_types, result_count
from automotif.search.native.hints import prefetch

# Once a kernel is inlined into its entry, where arrays have no owner, its reference counting folds away.
# Without checks for a zero divisor it cannot raise either.
_OPTIONS = {"forceinline": True, "error_model": "numpy"}
_RUNTIME_NAMES = ("Py", "_Py", "numba_", "NRT_")
_ENTRY = numba.void(numba.types.CPointer(numba.int64), numba.types.CPointer(numba.types.voidptr))


def object_code(functions: Sequence[Callable[..., Any]], machine: Any) -> bytes:
    """It has a C function of each kernel's name, which takes the frame that `calling` describes."""
    whole = binding.parse_assembly("")
    for function in functions:
        # The linker takes only those internal functions that the entry still uses.
        whole.link_in(_module(function))
    whole.link_in(_stand_ins(whole))
    return bytes(machine.emit_object(whole))


def _stand_ins(module: Any) -> Any:
    """Numba's entries can report an exception to Python. No kernel raises, so those calls become traps."""

    def wanted(values: Iterable[Any]) -> list[str]:
        return [each.name for each in values if each.is_declaration and each.name.startswith(_RUNTIME_NAMES)]

    lines = ["declare void @llvm.trap()"]
    lines += (
        f"define void @{name}() {{ call void @llvm.trap() unreachable }}" for name in wanted(module.functions)
    )
    lines += (f"@{name} = global i8 0" for name in wanted(module.global_variables))
    return binding.parse_assembly("\n".join(lines))


def _module(function: Callable[..., Any]) -> Any:
    _register(function)
    compiled = numba.cfunc(_ENTRY, error_model="numpy")(_entry(function))
    module = binding.parse_assembly(compiled.inspect_llvm())
    for value in (*module.functions, *module.global_variables):
        if value.name == compiled.native_name:
            value.name = function.__name__
        elif not value.is_declaration:
            value.linkage = "internal"
    return module


def _entry(function: Callable[..., Any]) -> Callable[..., None]:
    """A function that unpacks the frame and calls the kernel. Numba needs that spelled out."""
    names: dict[str, Any] = {"kernel": function, "carray": numba.carray, "np": np}
    words = count()
    call = f"kernel({', '.join(_arguments(function, words, names))})"
    results = [f"numbers[{next(words)}]" for _ in range(result_count(function))]
    exec(f"def entry(numbers, addresses):\n    {', '.join(results) or '_'} = {call}", names)
    entry: Callable[..., None] = names["entry"]
    return entry


def _arguments(annotated: Any, words: Iterator[int], names: dict[str, Any]) -> Iterator[str]:
    for kind in parameter_types(annotated):
        if kind in (int, bool):
            yield f"{kind.__name__}(numbers[{next(words)}])"
        elif kind in ELEMENT_TYPES:
            element = ELEMENT_TYPES[kind].__name__
            yield f"carray(addresses[{next(words)}], numbers[{next(words)}], np.{element})"
        else:
            names[kind.__name__] = kind
            yield f"{kind.__name__}({', '.join(_arguments(kind, words, names))})"


@cache
def _register(function: Callable[..., Any]) -> None:
    """Let compiled code call this function, and the plain functions that it calls in turn."""
    for name in function.__code__.co_names:
        if inspect.isfunction(helper := function.__globals__.get(name)) and helper is not prefetch:
            _register(helper)
    register_jitable(**_OPTIONS)(function)


def _prefetch_instruction(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), ir.IntType(8).as_pointer())
        for_reading_data_to_keep = [ir.IntType(32)(flag) for flag in (0, 3, 1)]
        kind = ir.FunctionType(ir.VoidType(), [address.type, *[ir.IntType(32)] * 3])
        instruction = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        builder.call(instruction, [address, *for_reading_data_to_keep])
        return context.get_dummy_value()

    return numba.void(array, numba.int64), emit


_prefetch = intrinsic(_prefetch_instruction)
overload(prefetch, jit_options=_OPTIONS)(lambda array, index: lambda array, index: _prefetch(array, index))
