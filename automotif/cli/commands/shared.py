"""What several commands do in the same way."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields
from typing import Any, TypeVar

from automotif.model.limits import Limits
from automotif.model.options import whole_number

T = TypeVar("T")

MATCHING = ("gap", "total_gap", "delay", "mismatches", "block_mismatches", "rigid", "both_strands")


def interruptibly(work: Callable[[], T]) -> T:
    """Only the main thread hears Ctrl-C, and not while it is deep in a sort of millions of rows."""
    executor = ThreadPoolExecutor(1)
    try:
        return executor.submit(work).result()
    finally:
        executor.shutdown(wait=False)


def limits_of(options: Namespace) -> Limits:
    """Commas are taken, since messages and --help print the limits with them."""
    given = {field.name: getattr(options, field.name, None) for field in fields(Limits)}
    return Limits(
        **{
            name: whole_number(f"--{name.replace('_', '-')}", value.replace(",", ""), 1)
            for name, value in given.items()
            if value is not None
        }
    )


def chosen(options: Namespace, names: Sequence[str]) -> dict[str, Any]:
    return {name: getattr(options, name) for name in names}
