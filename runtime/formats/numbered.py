"""Formats whose vertices are 1 … n: PACE `.gr`, DIMACS, METIS and Matrix Market."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import overload

import numpy as np

from cyclecut.errors import InputError
from cyclecut.runtime.formats.assembly import (
    Written,
    note_diagonal,
    note_edge_weights,
    with_edge_weights,
)
from cyclecut.runtime.formats.shapes import one_way, unmatched
from cyclecut.runtime.formats.text import ReadOptions, Text, shorten
from cyclecut.runtime.graphs import sizes
from cyclecut.runtime.graphs.graph import Graph, Indices

OTHER_PROBLEMS = {
    **dict.fromkeys(("cnf", "wcnf", "sat"), "a CNF formula"),
    **dict.fromkeys(("hs", "htd"), "a hypergraph"),
}


class Numerals(Sequence[str]):
    """The names "1" … "n", without storing them."""

    def __init__(self, size: int, first: int = 1) -> None:
        self._numbers = range(first, first + size)

    def __len__(self) -> int:
        return len(self._numbers)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        found = self._numbers[index]
        return str(found) if isinstance(found, int) else list(map(str, found))


def _header(
    text: Text, records: Iterator[tuple[int, list[str]]], shape: str
) -> tuple[int, list[str]]:
    first = next(records, None)
    if first is None:
        raise text.error(f"the header '{shape}' is missing", 1)
    return first


def _vertex(text: Text, word: str, line: int, size: int) -> int:
    return text.integer(word, "the vertex", line, size) - 1


def _pairs(ends: array[int]) -> Indices:
    return np.array(ends, dtype=np.int32).reshape(-1, 2)


def _graph(text: Text, size: int, pairs: Indices, weights: dict[int, str]) -> Graph:
    graph = Graph.from_edges(Numerals(size), pairs, multigraph=text.options.multigraph)
    return replace(graph, attributes={"weight": weights}) if weights else graph


def read_dimacs(text: Text) -> Graph:
    """`p tw n m` followed by bare edges, or `p edge n m` followed by `e u v`."""
    records = text.records(("c", "#", "%"))
    start, header = _header(text, records, "p tw VERTICES EDGES")
    header[1:1] = ["edge"] * (len(header) == 3)
    if header[1:2] and (stranger := OTHER_PROBLEMS.get(header[1].lower())):
        raise text.error(f"'p {header[1]}' begins {stranger}, which is not a graph", start)
    if len(header) != 4 or header[0] != "p":
        raise text.error(f"expected 'p tw VERTICES EDGES', not {shorten(' '.join(header))}", start)
    size = text.count(header[2], "vertices", start, sizes.MAX_VERTICES)
    promised = text.count(header[3], "edges", start, sizes.MAX_EDGES)
    ends, weights, weighted_edge = array("i"), dict[int, str](), None
    written = Written()
    for line, words in records:
        if words[0] == "a":
            text.require_undirected("this is an arc", line)
        if words[0] in ("e", "a"):
            del words[0]
        elif words[0] in ("n", "d", "v", "x"):  # A vertex's value, or how the graph was made.
            if words[0] == "n" and len(words) == 3 and header[1] not in ("max", "min"):
                weights[_vertex(text, words[1], line, size)] = words[2]
            continue
        if len(words) > 2:
            weighted_edge = weighted_edge or line
            if text.options.edge_weights == "weight":
                written[len(ends) // 2] = words[2], line
        if len(words) < 2:
            raise text.error("an edge needs two vertices; is the file truncated?", line)
        ends.extend((_vertex(text, words[0], line, size), _vertex(text, words[1], line, size)))
    pairs = _pairs(ends)
    # DIMACS files disagree on whether an edge listed in both directions counts once or twice.
    if len(pairs) == 2 * promised and unmatched(pairs) is None:
        pairs = one_way(pairs)
    else:
        text.require_count(len(pairs), promised, "edges", start)
    if weighted_edge:
        note_edge_weights(text, weighted_edge)
    return with_edge_weights(text, _graph(text, size, pairs, weights), _pairs(ends), written)


def _metis_lines(text: Text) -> Iterator[tuple[int, list[str]]]:
    """Line i lists the neighbours of vertex i, so here a blank line counts."""
    return (
        (number, line.split()) for number, line in text.lines() if not line.lstrip().startswith("%")
    )


def read_metis(text: Text) -> Graph:
    lines = _metis_lines(text)
    start, header = _header(text, (row for row in lines if row[1]), "VERTICES EDGES")
    flags = (header[2] if len(header) > 2 else "0").zfill(3)
    if not 2 <= len(header) <= 4 or len(flags) > 3 or flags.strip("01"):
        raise text.error("expected the METIS header 'VERTICES EDGES [FORMAT [WEIGHTS]]'", start)
    size = text.count(header[0], "vertices", start, sizes.MAX_VERTICES)
    promised = text.count(header[1], "edges", start, sizes.MAX_EDGES)
    count = text.count(header[3], "weights", start, 1000) if len(header) > 3 else 1
    skipped, step = int(flags[0]) + int(flags[1]) * count, 1 + int(flags[2])
    ends, numbers, weights = array("i"), array("q"), dict[int, str]()
    written = Written()
    for line, words in lines:
        if len(numbers) == size:
            if words:
                raise text.error(f"the METIS header promises only {size} vertices", line)
            continue
        if flags[1] == "1" and len(words) >= skipped > int(flags[0]):
            weights[len(numbers)] = words[int(flags[0])]
        if step > 1 and text.options.edge_weights == "weight":
            if len(words[skipped:]) % 2:
                raise text.error("each neighbour needs the weight of its edge behind it", line)
            cells = enumerate(words[skipped + 1 :: 2], len(ends) // 2)
            written |= {place: (cell, line) for place, cell in cells}
        for word in words[skipped::step]:
            ends.extend((len(numbers), _vertex(text, word, line, size)))
        numbers.append(line)
    pairs = _pairs(ends)
    lonely = unmatched(pairs)
    arcs = len(pairs) == promised and lonely  # As in PACE 2022.
    if len(pairs) != 2 * promised and not arcs:  # Otherwise only blank lines can be missing.
        text.require_count(len(numbers), size, "lines of METIS neighbours", start)
    if lonely:
        u, v = lonely
        cause = f"in this METIS file vertex {u + 1} lists {v + 1}, but {v + 1} does not list it"
        if not arcs:
            raise text.error(cause, numbers[u])
        text.require_undirected(cause, numbers[u])
    else:
        pairs = one_way(pairs)
        text.require_count(len(pairs), promised, "edges", start)
    if step > 1:
        note_edge_weights(text, start)
    return with_edge_weights(text, _graph(text, size, pairs, weights), _pairs(ends), written)


def is_metis(text: Text) -> bool:
    """METIS shares the ending `.graph` with edge lists. A file that nearly fits counts too."""
    lines = (words for _, words in _metis_lines(text))
    header = next(filter(None, lines), [])
    if not re.fullmatch(r"[0-9]{1,9} [0-9]{1,18}( [01]{1,3}( [0-9]{1,3})?)?", " ".join(header)):
        return False
    size, edges = map(int, header[:2])
    rows: list[list[str]] = []
    for words in islice(lines, size):
        if words and (not all(map(str.isdecimal, words)) or len(max(words, key=len)) > 18):
            return False
        rows.append(words)
    if len(list(islice(filter(None, lines), 2))) > 1 or not any(rows):
        return False
    if int("".join(header[2:3]) or 0):  # With weights, so it has to be consistent.
        with suppress(InputError):
            return bool(read_metis(Text(text.name, text.content, ReadOptions())))
        return len({len(words) for words in rows}) > 2
    if not all(0 < int(word) <= size for words in rows for word in words):
        return False
    entries, widths = sum(map(len, rows)), {len(words) for words in [header, *rows] if words}
    if widths == {2}:
        ambiguous = len(rows) == size and entries in (edges, 2 * edges) and _lists_others(rows)
        if ambiguous and text.options.header is None:
            raise text.error(
                "this is valid as METIS and as an edge list; say which with --format", 1
            )
        return False
    if entries in (edges, 2 * edges) and len(rows) == size:
        return len(widths) > 1 or _lists_others(rows)
    return len(widths) > 2 or (len(widths) > 1 and _lists_others(rows) and 2 * len(rows) > size)


def _lists_others(rows: list[list[str]]) -> bool:
    """Whether no row lists its own number, or a vertex twice."""
    return all(len({str(v), *words}) > len(words) for v, words in enumerate(rows, 1))


def _is_zero(text: Text, values: list[str], line: int) -> bool:
    try:
        return bool(values) and not any(float(value.lower().replace("d", "e")) for value in values)
    except ValueError:
        raise text.error(f"{shorten(' '.join(values))} is not a number", line) from None


def read_matrix_market(text: Text) -> Graph:
    """An adjacency matrix. A nonzero entry is an edge, and on the diagonal a loop."""
    banner = text.content.lstrip()[:200].split("\n")[0].lower().split()
    if (
        len(banner) < 5
        or not banner[0].endswith("matrixmarket")
        or banner[2] not in ("coordinate", "array")
    ):
        raise text.error("expected '%%MatrixMarket matrix coordinate FIELD SYMMETRY'", 1)
    records, dense, general = text.records(("%",)), banner[2] == "array", banner[4] == "general"
    start, header = _header(text, records, "ROWS COLUMNS ENTRIES")
    if len(header) != 3 - dense:
        written = shorten(" ".join(header))
        raise text.error(f"expected the size line 'ROWS COLUMNS ENTRIES', not {written}", start)
    if header[0] != header[1]:
        raise text.error("an adjacency matrix must be square, and this size line's is not", start)
    size = text.count(header[0], "vertices", start, sizes.MAX_VERTICES)
    offset = banner[4] == "skew-symmetric"
    cells = ((i, j) for j in range(size) for i in range(0 if general else j + offset, size))
    full = size * size if general else size * (size + 1 - 2 * offset) // 2
    promised = text.count(str(full) if dense else header[2], "entries", start, 2 * sizes.MAX_EDGES)
    is_weighted = text.options.edge_weights == "weight"
    if is_weighted and (banner[3] == "complex" or offset):
        raise text.error("a complex or skew-symmetric matrix gives an edge no one weight", 1)
    ends, found, values, weights = array("i"), 0, set[str](), Written()
    for found, (line, words) in enumerate(records, 1):
        if found > promised:
            raise text.error(f"the header promises only {promised} entries", line)
        if not dense and len(words) < 2:
            raise text.error("an entry needs a row and a column; is the file truncated?", line)
        cell = next(cells) if dense else [_vertex(text, word, line, size) for word in words[:2]]
        # A zero that a sparse matrix stores is the weight of an edge, if weights are asked for.
        is_stored = is_weighted and not dense and cell[0] != cell[1]
        if not _is_zero(text, words if dense else words[2:], line) or is_stored:
            if is_weighted and (dense or words[2:]):
                weights[len(ends) // 2] = words[-1], line
            ends.extend(cell)
            if len(values) < 2:
                values.add(words[-1])
    text.require_count(found, promised, "entries", start)
    pairs = _pairs(ends)
    if general and (lonely := unmatched(pairs)):
        u, v = lonely
        text.require_undirected(
            f"the matrix has the entry {u + 1} {v + 1} without its mirror image", start
        )
    elif general:
        pairs = one_way(pairs)
    note_diagonal(text, pairs)
    if banner[3] != "pattern" and len(values) > 1:
        note_edge_weights(text)
    return with_edge_weights(text, _graph(text, size, pairs, {}), _pairs(ends), weights)


def gr_lines(graph: Graph) -> Iterator[str]:
    loops = [[v, v] for v in np.flatnonzero(graph.loops).tolist()]
    yield f"p tw {graph.size} {len(graph.edges) + len(loops)}\n"
    yield from (f"{u + 1} {v + 1}\n" for u, v in graph.edges.tolist() + loops)
