"""A graph with a solution marked. The forest that remains is drawn solid."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclecut.drawing.svg import ACCENT, FAINT, INK, Canvas, text_width
from cyclecut.errors import InputError
from cyclecut.runtime.graphs.graph import Graph, Mask

MOST_VERTICES, MOST_EDGES, LABELLED_UP_TO = 1000, 20_000, 60
ROUNDS, MARGIN = 150, 16.0


class Style(NamedTuple):
    fill: str
    stroke: str
    text: str


STYLES = {
    "always": Style(ACCENT, ACCENT, "white"),
    "sometimes": Style("#fdba74", ACCENT, INK),
    "never": Style("white", INK, INK),
    "undecided": Style("#e2e8f0", FAINT, INK),
}
Roles = Mapping[int, str] | None


def _styles(taken: Mask, roles: Roles) -> list[Style]:
    """Without roles, the one solution stands for all."""
    if roles is None:
        return [STYLES["always" if is_taken else "never"] for is_taken in taken]
    return [STYLES.get(roles.get(v, ""), STYLES["undecided"]) for v in range(len(taken))]


def require_drawable(graph: Graph) -> None:
    if graph.size > MOST_VERTICES or len(graph.edges) > MOST_EDGES:
        raise InputError(
            f"SVG is for up to {MOST_VERTICES:,} vertices and {MOST_EDGES:,} edges; "
            "write DOT instead, and lay it out with Graphviz"
        )


def _positions(graph: Graph) -> NDArray[np.float64]:
    """Stress majorisation from classical scaling, with edges about one unit long."""
    import networkx

    size = graph.size
    distances = np.full((size, size), np.inf)
    for v, lengths in networkx.all_pairs_shortest_path_length(networkx.Graph(graph.edges.tolist())):
        distances[v, list(lengths)] = list(lengths.values())
    distances[np.isinf(distances)] = distances[np.isfinite(distances)].max(initial=0) + 1.5
    np.fill_diagonal(distances, 0)
    centring = np.eye(size) - 1 / size
    values, vectors = np.linalg.eigh(-0.5 * centring @ distances**2 @ centring)
    points = np.random.default_rng(0).normal(0, 0.05, (size, 2))
    points[:, : min(size, 2)] += (vectors * np.sqrt(np.abs(values)))[:, ::-1][:, :2]
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    solver = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, hermitian=True)
    for _ in range(ROUNDS):
        apart = np.hypot(*(column[:, None] - column for column in points.T))
        pulls = weights * distances / (apart + 1e-9)
        points = solver @ (pulls.sum(axis=1)[:, None] * points - pulls @ points)
    # Turn the picture so that as many edges as possible are level or upright.
    plane = points @ np.array([1, 1j])
    turn = np.angle(((plane[graph.edges[:, 0]] - plane[graph.edges[:, 1]]) ** 4).sum()) / 4
    plane = plane * np.exp(-1j * turn)
    return np.column_stack([plane.real, plane.imag])


def _spread(points: NDArray[np.float64], distance: float) -> NDArray[np.float64]:
    """Push points apart until no two are closer than `distance`."""
    plane = points @ np.array([1, 1j])
    while True:
        between = plane[:, None] - plane
        np.fill_diagonal(between, 2 * distance)
        close, other = np.nonzero(abs(between) < distance)
        if not len(close):
            return np.column_stack([plane.real, plane.imag])
        offsets = between[close, other] + 1e-6 * (np.exp(1j * close) - np.exp(1j * other))
        np.add.at(plane, close, offsets * (1.1 * distance / abs(offsets) - 1) / 3)
        plane *= 1.005  # A crowd that pushing cannot resolve thins out.


def graph_svg(graph: Graph, taken: Mask, roles: Roles = None) -> str:
    require_drawable(graph)
    labelled = graph.size <= LABELLED_UP_TO
    radius = (
        max([11.0, *(text_width(name, 11) / 2 + 3 for name in graph.names)]) if labelled else 6.0
    )
    points = _positions(graph) if graph.size else np.zeros((1, 2))
    points -= points.min(axis=0)
    points *= (3.6 * radius + 4) * max(1, 1.3 * np.sqrt(graph.size) / (1 + points.max()))
    points = _spread(points, 2 * radius + 5)
    points -= points.min(axis=0)
    at = [(x, y) for x, y in (points + MARGIN + radius).tolist()]
    canvas, previous, styles = Canvas(), None, _styles(taken, roles)
    for u, v in graph.edges.tolist():
        (x0, y0), (x1, y1), bend = at[u], at[v], 0.25 * ((u, v) == previous)
        via = ((x0 + x1) / 2 + bend * (y1 - y0), (y0 + y1) / 2 - bend * (x1 - x0))
        if taken[u] or taken[v]:
            canvas.arc(at[u], via, at[v], FAINT, stroke_dasharray="2 3")
        else:
            canvas.arc(at[u], via, at[v], stroke_width=2.2)
        previous = u, v
    for v, name in enumerate(graph.names):
        if graph.loops[v]:
            canvas.circle((at[v][0], at[v][1] - 1.2 * radius), 0.7 * radius, "none", FAINT)
        canvas.circle(at[v], radius, styles[v].fill, styles[v].stroke, tip=name)
        if labelled:
            canvas.text(at[v], name, styles[v].text, 11)
    width, height = points.max(axis=0) + 2 * (MARGIN + radius)
    if roles is not None:
        right = MARGIN
        for role in (role for role, style in STYLES.items() if style in styles):
            right = canvas.legend(right, height + 4, role, *STYLES[role][:2]) + MARGIN
        width, height = max(width, right), height + 24
    return canvas.finish(
        width, height, f"{graph.size} vertices, {taken.sum()} of them in the solution"
    )


def _dot_string(name: object) -> str:
    text = "".join(c if c.isprintable() else " " for c in str(name))
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'


def graph_dot(graph: Graph, taken: Mask, roles: Roles = None) -> Iterator[str]:
    yield "graph {\n"
    for v, (name, (fill, _, text)) in enumerate(
        zip(graph.names, _styles(taken, roles), strict=True)
    ):
        style = f', style=filled, fillcolor="{fill}", fontcolor="{text}"' * (fill != "white")
        yield f"  {v} [label={_dot_string(name)}{style}];\n"
    for u, v in graph.edges_among(np.ones_like(taken)):
        style = f' [style=dashed, color="{FAINT}"]' * bool(taken[u] or taken[v])
        yield f"  {u} -- {v}{style};\n"
    yield "}\n"
