"""Transition diagrams as DOT text."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import pydot

from automotif.construction.states import State
from automotif.drawing.diagram import Drawn, Edge
from automotif.drawing.rows import Point, Route, Rows

Attributes: TypeAlias = dict[str, Any]

FONT = "DejaVu Sans,Verdana,sans-serif"
_INK = '"#1f2933"'
_FAINT = '"#6b7785"'
_ACCENT = '"#c2410c"'
_ACCENT_FILL = '"#ffedd5"'
_SPACE_BETWEEN_PARTS = 22
_POINTS_IN_INCH = 72


def to_dot(parts: Sequence[Drawn], prefix: str, *, in_rows: bool, comment: str) -> str:
    """The automata from left to right, one under the other. Every id in the SVG starts with `prefix`.

    With `in_rows` the text holds the place of everything, and otherwise Graphviz lays it out.
    """
    layout: Attributes = (
        {"layout": "nop2"} if in_rows else {"rankdir": "LR", "nodesep": 0.25, "ranksep": 0.35}
    )
    graph = pydot.Dot(quoted(prefix), id=quoted(prefix), comment=quoted(comment), pad=0.2, **layout)
    text: Attributes = {"fontname": quoted(FONT), "fontsize": 14, "fontcolor": _INK, "color": _INK}
    graph.set_node_defaults(shape="circle", style="filled", fillcolor="white", margin=0.03, **text)
    graph.set_edge_defaults(arrowsize=0.7, **text)
    top = 0.0
    numbered = list(enumerate(parts, 1))
    # Graphviz stacks the parts from the bottom up.
    for number, part in numbered if in_rows else reversed(numbered):
        rows = Rows(part, top) if in_rows else None
        stem = f"r{number}s" if len(parts) > 1 else "s"
        area: pydot.Graph = graph
        if len(parts) > 1 and not in_rows:
            # An unseen frame keeps the automata from mingling.
            area = pydot.Subgraph(f"cluster_{stem}", id=quoted(f"{prefix}-{stem}"), peripheries=0, margin=12)
            graph.add_subgraph(area)
        _add_states(area, part, rows, prefix, stem)
        _add_edges(area, part, rows, prefix, stem)
        _add_start_arrow(area, part, rows, prefix, stem)
        top = rows.bottom - _SPACE_BETWEEN_PARTS if rows else top
    return graph.to_string()


def quoted(text: str) -> str:
    r"""Text that DOT shows as it stands. pydot alone would cut `a:b`, and take `<a>` or `\N` as markup."""
    escaped = text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;").replace("\n", "\\n")
    return f'"{escaped}"'


def svg_id(prefix: str, *numbers: int, stem: str = "s") -> str:
    """The id of the state with this number or, given two numbers, of the edge between those states."""
    return "-".join([prefix, *(f"{stem}{number}" for number in numbers)])


def _add_states(graph: pydot.Graph, part: Drawn, rows: Rows | None, prefix: str, stem: str) -> None:
    for state, number in part.numbers.items():
        style = _state_style(part, state)
        if rows:
            # A second border is drawn 4 points outside the first.
            width = (2 * rows.radius - 8 * ("peripheries" in style)) / _POINTS_IN_INCH
            style |= {
                "pos": f'"{_xy(rows.places[number])}"',
                "width": f"{width:.3f}",
                "height": f"{width:.3f}",
            }
            style |= {"shape": "circle", "fixedsize": "shape"}
        graph.add_node(pydot.Node(f"{stem}{number}", id=quoted(svg_id(prefix, number, stem=stem)), **style))


def _add_edges(graph: pydot.Graph, part: Drawn, rows: Rows | None, prefix: str, stem: str) -> None:
    states = list(part.numbers)
    for index, edge in enumerate(part.edges()):
        style = _edge_style(part, edge, states) | (_along(rows.routes[index]) if rows else {})
        name = svg_id(prefix, edge.source, edge.target, stem=stem) + "-epsilon" * edge.is_epsilon
        graph.add_edge(pydot.Edge(f"{stem}{edge.source}", f"{stem}{edge.target}", id=quoted(name), **style))


def _add_start_arrow(graph: pydot.Graph, part: Drawn, rows: Rows | None, prefix: str, stem: str) -> None:
    start = f"{stem}-start"
    heading: Attributes = {"shape": "plaintext", "style": '""', "width": 0, "height": 0, "fontsize": 18}
    heading["label"] = f"<{part.heading}>" if part.heading else '""'
    arrow: Attributes = {"weight": 100}
    if rows:
        tip = rows.places[0] - rows.radius
        heading["pos"] = f'"{_xy(tip - (54 if part.heading else 26))}"'
        arrow = {"pos": _along(Route([tip - 24, tip - 24, tip - 7, tip - 7], tip, tip))["pos"]}
    graph.add_node(pydot.Node(quoted(start), id=quoted(f"{prefix}-{start}"), **heading))
    graph.add_edge(pydot.Edge(quoted(start), f"{stem}0", id=quoted(f"{prefix}-{start}-arrow"), **arrow))


def _state_style(part: Drawn, state: State) -> Attributes:
    label = part.label(state)
    style: Attributes = {"label": quoted(label)}
    if len(label) > 4 or "\n" in label:
        style |= {"shape": "box", "style": '"rounded,filled"', "margin": '"0.1,0.06"'}
    if state in part.automaton.final_states:
        style["peripheries"] = 2
    if state in part.marked_states:
        style |= {"color": _ACCENT, "fillcolor": _ACCENT_FILL}
    return style


def _edge_style(part: Drawn, edge: Edge, states: list[State]) -> Attributes:
    if edge.is_epsilon:
        return {"label": '"ε"', "style": "dashed", "color": _FAINT, "fontcolor": _FAINT}
    style: Attributes = {"label": quoted(part.name_symbols(edge.labels))}
    if (states[edge.source], states[edge.target]) in part.marked_edges:
        style |= {"color": _ACCENT, "fontcolor": _ACCENT, "penwidth": 2}
    return style


def _along(route: Route) -> Attributes:
    return {"pos": f'"e,{_xy(route.tip)} {" ".join(map(_xy, route.curve))}"', "lp": f'"{_xy(route.label)}"'}


def _xy(point: Point) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"
