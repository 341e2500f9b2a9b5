"""What all readers do last: from names and ends to a graph."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import count, islice

import numpy as np

from cyclecut.errors import InputError
from cyclecut.runtime.formats.edge_weights import Disagreement, aligned, as_attribute
from cyclecut.runtime.formats.numbers import Notation
from cyclecut.runtime.formats.text import Text, shorten
from cyclecut.runtime.graphs import sizes
from cyclecut.runtime.graphs.graph import Graph, Indices
from cyclecut.runtime.graphs.weights import Ends

#: The number of a line, or a function that finds it, which takes long.
Line = int | Callable[[], int] | None
#: By the place of an edge in its file, the text of its weight.
Written = dict[int, tuple[str, Line]]


def spelling(name: str) -> str:
    """The same for names that Unicode holds to be equivalent."""
    return unicodedata.normalize("NFC", name)


def _merge_spellings(text: Text, names: list[str], ends: Indices, declared: int) -> list[str]:
    """Renumbers the ends. Vertices that the file declares one by one stay apart."""
    firsts: dict[str, int] = {}
    same = np.array([firsts.setdefault(spelling(name), v) for v, name in enumerate(names)])
    if len(firsts) == len(names):
        return names
    twin = int(np.flatnonzero(same != np.arange(len(names)))[0])
    outcome = "two vertices" if twin < declared else "one vertex"
    text.note(f"{shorten(names[twin])} has two Unicode spellings, which are read as {outcome}")
    same[:declared] = np.arange(declared)
    kept, numbers = np.unique(same, return_inverse=True)
    ends[:] = numbers[ends]
    return [names[v] for v in kept]


def with_edge_weights(
    text: Text, graph: Graph, pairs: Indices, weights: Written, is_table: bool = False
) -> Graph:
    """Keep the weights that were asked for. Outside tables, `--decimal` only explains commas."""
    if not (name := text.options.edge_weights) or not (weights or not len(pairs)):
        return graph
    cells, places = [cell for cell, _ in weights.values()], list(weights)
    text.require_values(cells)
    has_mark = is_table or any("," in cell for cell in cells)
    notation, listed = Notation(cells, text.options.decimal if has_mark else None), pairs[places]
    values, place = dict[str, object](), 0
    try:
        for place, cell in enumerate(cells):
            if cell not in values:
                values[cell] = notation.weight(cell, Ends(graph.names[v] for v in listed[place]))
        found = aligned(graph, listed, [values[cell] for cell in cells])
    except InputError as error:
        _, line = weights[places[error.place if isinstance(error, Disagreement) else place]]
        raise text.error(error.cause, line() if callable(line) else line) from None
    return replace(graph, edge_attributes={name: as_attribute(graph, found)})


def assemble(
    text: Text,
    ends: Iterable[str],
    declared: Sequence[str] = (),
    weights: Written | None = None,
    is_table: bool = True,
) -> Graph:
    """Vertices are numbered as declared, and then as the ends first name them."""
    names, pairs = numbered(text, ends, declared)
    graph = Graph.from_edges(names, pairs, multigraph=text.options.multigraph)
    return graph if weights is None else with_edge_weights(text, graph, pairs, weights, is_table)


def assemble_numerals(text: Text, ends: Indices) -> Graph:
    """The same for names that are small numbers, several times as fast."""
    sizes.require_at_most(len(ends) // 2, sizes.MAX_EDGES, "edges", text.name)
    places = np.arange(len(ends), dtype=np.int32)
    table = np.full(ends.max() + 1, len(ends), dtype=np.int32)
    np.minimum.at(table, ends, places)
    numerals = ends[table[ends] == places]
    table[numerals] = places[: len(numerals)]
    names = list(map(str, numerals.tolist()))
    return Graph.from_edges(names, table[ends], multigraph=text.options.multigraph)


def numbered(text: Text, ends: Iterable[str], declared: Sequence[str]) -> tuple[list[str], Indices]:
    numbers = defaultdict[str, int](count(len(declared)).__next__, zip(declared, count()))
    if len(numbers) < len(declared):
        twice = next(name for v, name in enumerate(declared) if numbers[name] != v)
        raise text.error(f"two vertices have the name {shorten(twice)}")
    found = np.fromiter(islice(map(numbers.__getitem__, ends), 2 * sizes.MAX_EDGES + 2), np.int32)
    sizes.require_at_most(len(found) // 2, sizes.MAX_EDGES, "edges", text.name)
    sizes.require_at_most(len(numbers), sizes.MAX_VERTICES, "vertices", text.name)
    names = list(numbers)
    text.require_values(names)
    letters = "".join(names)
    if "\n" in letters or "\r" in letters:
        raise text.error("a vertex name holds a line break")
    if not letters.isascii():
        names = _merge_spellings(text, names, found, len(declared))
    return names, found.reshape(-1, 2)


class Document:
    """A graph as the formats that declare their vertices give it."""

    def __init__(self, text: Text) -> None:
        self.text = text
        self.ids: list[str] = []
        self.ends: list[str] = []
        self.attributes = defaultdict[str, dict[int, str]](dict)
        self.has_edge_weights = False
        self.edge_weights: Written = {}

    def weigh_latest(self, value: object, line: Line = None) -> None:
        """Give the latest edge its value of the attribute that the user asked for, if any."""
        if value is None or value == "":
            return
        first, _ = self.edge_weights.setdefault(len(self.ends) // 2 - 1, (str(value), line))
        if first != str(value):
            cause = f"this edge has two weights, {shorten(first)} and {shorten(str(value))}"
            raise self.text.error(cause, line() if callable(line) else line)

    def describe_latest(self, attribute: str, value: str) -> None:
        self.attributes[attribute][len(self.ids) - 1] = value

    def graph(self, *, closed: bool = True, labels: Sequence[str] = ()) -> Graph:
        """If `closed`, edges must keep to the declared vertices. The first of `labels` that tells
        all vertices apart names them."""
        graph = replace(
            assemble(self.text, self.ends, self.ids, self.edge_weights, is_table=False),
            attributes=dict(self.attributes),
        )
        if closed and graph.size > len(self.ids):
            stray = shorten(str(graph.names[len(self.ids)]))
            raise self.text.error(f"an edge ends at {stray}, which is not among the nodes")
        note_repeats(self.text, graph, len(self.ends) // 2)
        if self.has_edge_weights:
            note_edge_weights(self.text)
        names = next(filter(None, (_names_from(graph, label) for label in labels)), None)
        return replace(graph, names=names) if names else graph


def note_repeats(text: Text, graph: Graph, listed: int) -> None:
    """For formats in which an edge stands once, so that a repeat is likely to be meant."""
    if not text.options.multigraph and listed > len(graph.edges) + graph.loops.sum():
        text.note("repeated edges are merged; with --multigraph they are cycles of length 2")


def note_edge_weights(text: Text, line: int | None = None) -> None:
    if not text.options.edge_weights:
        remark = (
            "the edges' weights are ignored; a spec that takes edges gets them by --edge-weights"
        )
        text.note(remark, line)


def _names_from(graph: Graph, attribute: str) -> list[Hashable] | None:
    values = graph.attributes.get(attribute, {})
    fit = {value for value in values.values() if value and not {"\n", "\r"} & set(value)}
    return [values[v] for v in range(graph.size)] if len(fit) == graph.size else None


def renamed(text: Text, graph: Graph, attribute: str) -> Graph:
    if (names := _names_from(graph, attribute)) is None:
        known = ", ".join(graph.attributes)[:200] or "none"
        cause = f"{shorten(attribute)} does not give each vertex a one-line name of its own"
        raise text.error(f"{cause}; the file's attributes are: {known}")
    return replace(graph, names=names)


def note_diagonal(text: Text, pairs: Indices) -> None:
    if loops := np.count_nonzero(pairs[:, 0] == pairs[:, 1]):
        text.note(f"{loops} diagonal entries are read as loops")
