"""Advice to the processor. It changes no result, and in plain Python it does nothing."""

from automotif.search.layout import I64


def prefetch(array: I64, index: int) -> None:
    """Start loading `array[index]` into the cache. Any index is safe."""
