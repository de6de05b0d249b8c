"""Runs kernels as plain Python until that has cost about as much as loading numba would.

So small inputs never import numba, and large ones lose no time. A kernel's numba signature is read
from its annotations, and its compiled form releases the GIL and is cached on disk.
"""

import gc
import importlib
import inspect
import logging
import os
import pkgutil
import tempfile
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, Generic, ParamSpec, TypeVar

from automotif.search.kernels.layout import I32, I64

P = ParamSpec("P")
R = TypeVar("R")

INTERPRETED_STEPS = 100_000
"""Loop steps that a process may interpret, at a few microseconds each."""

_log = logging.getLogger("automotif")
_lock = threading.RLock()
_kernels: list["Kernel[..., Any]"] = []
_steps_taken = 0


class Kernel(Generic[P, R]):
    """Decorates a kernel. Call it as `kernel.for_steps(n)(...)`, with a rough count of loop steps."""

    def __init__(self, function: Callable[P, R]) -> None:
        self.function = function
        self.compiled: Callable[P, R] | None = None
        _kernels.append(self)

    def for_steps(self, steps: int) -> Callable[P, R]:
        global _steps_taken
        _steps_taken += steps
        if _steps_taken <= INTERPRETED_STEPS:
            return self.function
        with _lock:
            if self.compiled is None:
                self.compiled = _load(self.function)
        return self.compiled


def _load(function: Callable[P, R]) -> Callable[P, R]:
    # Importing numba makes many objects and no garbage; collecting meanwhile adds a tenth of a second.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        compiled = _dispatcher(function)
    finally:
        if was_collecting:
            gc.enable()
    if compiled.stats.cache_misses:
        _compile_all()
    loaded: Callable[P, R] = compiled
    return loaded


def _compile_all() -> None:
    """One wait instead of a new one for each kind of query."""
    package = importlib.import_module(__package__)
    for module in pkgutil.iter_modules(package.__path__):
        importlib.import_module(f"{__package__}.{module.name}")
    for kernel in _kernels:
        kernel.compiled = _dispatcher(kernel.function)


@cache
def _dispatcher(function: Callable[..., Any]) -> Any:
    import numba
    from numba.core import event

    _register_helpers(function)
    signature = tuple(
        _numba_type(each.annotation) for each in inspect.signature(function).parameters.values()
    )
    dispatcher = numba.njit(nogil=True, error_model="numpy")(function)
    _enable_caching(dispatcher)

    class Announcer(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            _announce(is_cached=dispatcher.stats.cache_path is not None)

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        dispatcher.compile(signature)
    dispatcher.disable_compile()
    return dispatcher


@cache
def _announce(*, is_cached: bool) -> None:
    later = "later runs skip this" if is_cached else "set NUMBA_CACHE_DIR to a writable folder to keep it"
    _log.warning("Compiling the search for this machine, which takes some seconds; %s.", later)


def _enable_caching(dispatcher: Any) -> None:
    """Numba tries the package's folder and then the user's cache; a private temporary one comes last."""
    from numba.core import config

    try:
        dispatcher.enable_caching()
    except RuntimeError:
        folder = _private_folder()
        if folder is not None and str(folder) != config.CACHE_DIR:
            config.CACHE_DIR = str(folder)
            _enable_caching(dispatcher)


def _private_folder() -> Path | None:
    """The cache holds code, so nobody else may be able to write to it."""
    try:
        folder = Path(tempfile.gettempdir()) / f"automotif-{os.getuid()}"
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
    except (OSError, AttributeError):
        return None
    return folder if status.st_uid == os.getuid() and not status.st_mode & 0o077 else None


@cache
def _register_helpers(function: Callable[..., Any]) -> None:
    """Let the compiled kernel call the plain functions that its source calls."""
    from numba.extending import register_jitable

    for name in function.__code__.co_names:
        helper = function.__globals__.get(name)
        if inspect.isfunction(helper):
            _register_helpers(helper)
            register_jitable(forceinline=True)(helper)


def _numba_type(annotation: Any) -> Any:
    from numba import types

    known = {int: types.int64, bool: types.boolean, I32: types.int32[::1], I64: types.int64[::1]}
    if annotation in known:
        return known[annotation]
    fields = [_numba_type(field) for field in annotation.__annotations__.values()]
    return types.BaseTuple.from_types(fields, annotation)
