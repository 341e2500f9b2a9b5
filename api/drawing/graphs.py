"""A graph with a solution marked."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress, cycle
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclecut.drawing.canvas import ACCENT, FAINT, INK, Canvas, text_width
from cyclecut.errors import InputError
from cyclecut.runtime.graphs.graph import Graph, Mask

MOST_VERTICES, MOST_EDGES, LABELLED_UP_TO, NAMED_UP_TO = 1000, 20_000, 60, 200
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
#: For a spec's choices, of which there are at most eight.
PALETTE = [ACCENT, "#2563eb", "#15803d", "#7e22ce", "#a16207", "#be185d", "#0f766e", "#475569"]
SOLID, DASHED, BOLD = range(3)
STROKES: dict[int, dict[str, Any]] = {
    SOLID: {"stroke_width": 2.2},
    DASHED: {"colour": FAINT, "stroke_dasharray": "2 3"},
    BOLD: {"stroke_width": 3.5},
}


@dataclass(frozen=True)
class Marking:
    """What is shown of a solution."""

    taken: Mask
    roles: Mapping[int, str] | None = None
    #: With a spec: each vertex's choice, and the taken edges with their lower end first.
    choices: Sequence[Hashable] | None = None
    edges: Sequence[tuple[int, int]] = ()

    def kinds(self) -> tuple[list[str], dict[str, Style]]:
        """Each vertex's kind, and the legend."""
        if self.roles is not None:
            kinds = [self.roles.get(v, "") for v in range(len(self.taken))]
            kinds = [kind if kind in STYLES else "undecided" for kind in kinds]
            return kinds, {kind: style for kind, style in STYLES.items() if kind in kinds}
        if self.choices is None:
            legend = {"taken": STYLES["always"], "kept": STYLES["never"]}
            return ["taken" if is_taken else "kept" for is_taken in self.taken], legend
        kinds = list(map(str, self.choices))
        left_out = Counter(compress(kinds, ~self.taken)).most_common(1)
        legend = {kind: STYLES["never"] for kind, _ in left_out}
        others = zip(sorted(set(kinds) - legend.keys()), cycle(PALETTE))
        return kinds, {kind: Style(colour, colour, "white") for kind, colour in others} | legend

    def strokes(self, pairs: Iterable[Sequence[int]]) -> Iterator[tuple[int, int, int]]:
        """Under a spec the taken edges stand out, and otherwise the forest that remains."""
        left = Counter(self.edges)
        for u, v in pairs:
            left[u, v] -= 1
            if self.choices is None:
                yield u, v, DASHED if self.taken[u] or self.taken[v] else SOLID
            else:
                yield u, v, BOLD if left[u, v] >= 0 else DASHED if self.edges else SOLID

    def notable(self) -> Mask:
        """The vertices to name if there is no room for all."""
        if self.roles is not None:
            return np.array([kind != "never" for kind in self.kinds()[0]])
        return self.taken if 2 * self.taken.sum() <= len(self.taken) else ~self.taken


def require_drawable(graph: Graph) -> None:
    if graph.size > MOST_VERTICES or len(graph.edges) > MOST_EDGES:
        raise InputError(
            f"SVG and TikZ are for up to {MOST_VERTICES:,} vertices and {MOST_EDGES:,} edges; "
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


def draw_graph(canvas: Canvas, graph: Graph, marking: Marking) -> str:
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
    previous, (kinds, legend) = None, marking.kinds()
    for u, v, stroke in marking.strokes(graph.edges.tolist()):
        (x0, y0), (x1, y1), bend = at[u], at[v], 0.25 * ((u, v) == previous)
        via = ((x0 + x1) / 2 + bend * (y1 - y0), (y0 + y1) / 2 - bend * (x1 - x0))
        canvas.arc(at[u], via, at[v], **STROKES[stroke])
        previous = u, v
    for v, name in enumerate(graph.names):
        if graph.loops[v]:
            canvas.circle((at[v][0], at[v][1] - 1.2 * radius), 0.7 * radius, "none", FAINT)
        canvas.circle(at[v], radius, *legend[kinds[v]][:2], tip=name)
        if labelled:
            canvas.text(at[v], name, legend[kinds[v]].text, 11)
    width, height = points.max(axis=0) + 2 * (MARGIN + radius)
    if not labelled and (notable := marking.notable()).sum() <= NAMED_UP_TO:
        for v in np.flatnonzero(notable).tolist():
            canvas.label((at[v][0] + 5, at[v][1] - 10), graph.names[v])
            width = max(width, at[v][0] + 9 + text_width(graph.names[v], 9))
    right = MARGIN
    for kind, style in legend.items():
        right = canvas.legend(right, height + 4, kind, *style[:2]) + MARGIN
    if marking.edges:
        canvas.line((right, height + 4), (right + 18, height + 4), **STROKES[BOLD])
        canvas.text((right + 26, height + 4), "taken edge", size=12, anchor="start")
        right += 110
    title = f"{graph.size} vertices, {marking.taken.sum()} of them in the solution"
    return canvas.finish(max(width, right), height + 24, title)


def _dot_string(name: object) -> str:
    text = "".join(c if c.isprintable() else " " for c in str(name))
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'


def graph_dot(graph: Graph, marking: Marking) -> Iterator[str]:
    kinds, legend = marking.kinds()
    yield "graph {\n"
    for v, name in enumerate(graph.names):
        fill, _, text = legend[kinds[v]]
        style = f', style=filled, fillcolor="{fill}", fontcolor="{text}"' * (fill != "white")
        yield f"  {v} [label={_dot_string(name)}{style}];\n"
    styles = {SOLID: "", DASHED: f' [style=dashed, color="{FAINT}"]', BOLD: " [penwidth=3]"}
    for u, v, stroke in marking.strokes(graph.edges_among(np.ones_like(marking.taken))):
        yield f"  {u} -- {v}{styles[stroke]};\n"
    yield "}\n"
