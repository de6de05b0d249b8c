"""The machine code of all kernels: from the cache if it is there, else compiled and put there.

Numba has a cache of its own, but to read it a process must import numba and start its compiler, which
takes longer than most searches. So numba only compiles, and llvmlite alone loads the result.
"""

import hashlib
import importlib
import logging
import pkgutil
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from automotif.search.native import cache
from automotif.search.native.calling import bind

_log = logging.getLogger("automotif")


class Library:
    """Not safe to share between threads without a lock. What it returns is."""

    def __init__(self, package: str, functions: Sequence[Callable[..., Any]]) -> None:
        self._package, self._functions = package, functions
        self._bound: dict[Callable[..., Any], Callable[..., Any]] = {}

    def native(self, function: Callable[..., Any], *, may_compile: bool) -> Callable[..., Any]:
        """The function as machine code, or as it is where that would take compiling and may not."""
        if function not in self._bound:
            if self._engine is None and may_compile:
                self._engine = self._load(self._compile())
            if self._engine is None:
                return function
            self._bound[function] = bind(function, self._engine)
        return self._bound[function]

    @cached_property
    def _engine(self) -> Any:
        code = cache.fetch(self._name)
        return None if code is None else self._load(code)

    @cached_property
    def _name(self) -> str:
        """It changes with all that the code depends on: the sources, LLVM and the processor."""
        import llvmlite

        digest = hashlib.sha256(repr((llvmlite.__version__, _processor())).encode())
        search = Path(__file__).parent.parent
        for source in sorted([search / "layout.py", *search.glob("*/*.py")]):
            digest.update(source.read_bytes())
        return f"kernels-{digest.hexdigest()[:24]}.bin"

    def _compile(self) -> bytes:
        """All kernels at once: one wait, and not a new one for each kind of query."""
        from automotif.search.native.compiling import object_code

        _log.warning("Compiling the search for this machine. That takes some seconds, and only once.")
        for module in pkgutil.iter_modules(importlib.import_module(self._package).__path__):
            importlib.import_module(f"{self._package}.{module.name}")
        code = object_code(self._functions, _target_machine())
        if not cache.store(self._name, code):
            _log.warning("No folder can keep the compiled search: set NUMBA_CACHE_DIR to a writable one.")
        return code

    @staticmethod
    def _load(code: bytes) -> Any:
        from llvmlite import binding

        engine = binding.create_mcjit_compiler(binding.parse_assembly(""), _target_machine())
        engine.add_object_file(binding.ObjectFileRef.from_data(code))
        engine.finalize_object()
        return engine


def _processor() -> tuple[str, str, str]:
    from llvmlite import binding

    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return binding.get_process_triple(), binding.get_host_cpu_name(), features


def _target_machine() -> Any:
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    triple, cpu, features = _processor()
    return binding.Target.from_triple(triple).create_target_machine(
        cpu=cpu, features=features, opt=3, jit=True
    )
