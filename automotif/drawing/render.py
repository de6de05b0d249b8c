"""Images from DOT, by the Graphviz that the pygraphviz wheel carries."""

import os
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from automotif.drawing.dot import FONT
from automotif.drawing.figures import MOST_TRANSITIONS_WRITTEN, Figure
from automotif.model.errors import InputError, LimitError

IMAGE_FORMATS = ("png", "svg", "pdf")
NO_FONT = (
    "no system font was found, so PNG and PDF would show boxes: install one (fonts-dejavu-core), or use SVG"
)

# A slide needs about this resolution, and a long diagram is scaled down to stay within memory.
_PNG_OPTIONS = "-Gdpi=130 -Gsize=50,30"
_GRAPHVIZ = threading.RLock()
"""Graphviz keeps global state."""


def render(figure: Figure, format: str) -> bytes:
    """The figure as PNG, SVG or PDF."""
    _check_format(format)
    if figure.too_large:
        raise LimitError(f"{_too_large(figure)}: use its DOT text, or a smaller example")
    if not has_font() and format != "svg":
        raise InputError(NO_FONT)
    return _run_graphviz(figure.dot, format, "nop2" if figure.layout == "rows" else "dot")


def diagram_files(figures: Iterable[Figure], formats: Iterable[str]) -> tuple[dict[str, bytes], list[str]]:
    """The content of each file by name, DOT and images, and a line on each figure that lacks either."""
    wanted = [format for format in dict.fromkeys(formats) if format != "dot"]
    for format in wanted:
        _check_format(format)
    notes = []
    if set(wanted) - {"svg"} and not has_font():
        wanted = [format for format in wanted if format == "svg"]
        notes.append(NO_FONT)
    files = {}
    for figure in figures:
        if figure.transition_count > MOST_TRANSITIONS_WRITTEN:
            notes.append(f"{figure.name} ({figure.transition_count:,} transitions) is too large even for DOT")
            continue
        files[f"{figure.name}.dot"] = figure.dot.encode()
        if not figure.too_large:
            files.update({f"{figure.name}.{format}": render(figure, format) for format in wanted})
        elif wanted:
            notes.append(f"{_too_large(figure)}, so it has only its DOT file")
    return files, notes


def inline_svg(figure: Figure) -> str:
    """The SVG without its XML prologue, to stand inside HTML."""
    svg = render(figure, "svg").decode()
    return svg[svg.index("<svg") :]


@cache
def has_font() -> bool:
    """With no font every letter is the same box, so a narrow word is as wide as a wide one."""
    probe = f'graph {{ node [shape=plain, fontname="{FONT}"]; iiiiiiii; WWWWWWWW }}'
    with _muted_standard_error():
        lines = _run_graphviz(probe, "plain").decode().splitlines()
    return len({line.split()[4] for line in lines if line.startswith("node")}) > 1


@contextmanager
def _muted_standard_error() -> Iterator[None]:
    """On first use, the wheel's fontconfig complains about harmless settings of newer systems."""
    with _GRAPHVIZ, Path(os.devnull).open("wb") as sink:
        saved = os.dup(2)
        os.dup2(sink.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(saved, 2)
            os.close(saved)


def _run_graphviz(dot: str, format: str, engine: str = "dot") -> bytes:
    import pygraphviz

    with _GRAPHVIZ:
        graph = pygraphviz.AGraph(string=dot)
        image: bytes = graph.draw(format=format, prog=engine, args=_PNG_OPTIONS if format == "png" else "")
    return image


def _check_format(format: str) -> None:
    if format not in IMAGE_FORMATS:
        raise InputError(f"a diagram can be dot, png, svg or pdf, not {format!r}")


def _too_large(figure: Figure) -> str:
    return f"{figure.name} ({figure.state_count:,} states) is too large to lay out in seconds"
