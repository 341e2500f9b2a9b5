"""Tables that are no edge lists: adjacency matrices, adjacency lists and SIF."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from cyclecut.runtime.formats import shapes
from cyclecut.runtime.formats.assembly import (
    Written,
    assemble,
    note_diagonal,
    note_edge_weights,
    numbered,
    with_edge_weights,
)
from cyclecut.runtime.formats.columns import pairs_in
from cyclecut.runtime.formats.shapes import one_way, unmatched
from cyclecut.runtime.formats.tabular import BLANKS, Row, delimiter_of, rows_of
from cyclecut.runtime.formats.text import Text, shorten
from cyclecut.runtime.graphs.graph import Graph, Indices

#: The second line of the adjacency lists that NetworkX writes.
NETWORKX_BANNER = re.compile(r"#.*\n# GMT \w{3} \w{3} ")


def matrix_entries(text: Text, rows: Sequence[Row], width: int) -> tuple[Indices, Written]:
    """The row and the column of each edge. An entry is its weight if weights are asked for, and
    otherwise in a multigraph the number of parallel edges."""
    places, numbers = [np.empty((0, 2), dtype=np.int32)], [np.empty(0)]
    for u, (line, cells) in enumerate(rows):
        text.require_values(cells)
        own = shapes.entries(cells)
        if own is None or len(own) != width:
            raise text.error(f"a row of this adjacency matrix needs {width} numbers", line)
        near = np.flatnonzero(own)
        places.append(np.column_stack([np.full_like(near, u), near]).astype(np.int32))
        numbers.append(own[near])
    pairs, values = np.concatenate(places), np.concatenate(numbers)
    if text.options.edge_weights == "weight":
        return pairs, {i: (rows[u][1][v], rows[u][0]) for i, (u, v) in enumerate(pairs.tolist())}
    if text.options.multigraph:
        copies = shapes.copies(values)
        if (copies != np.maximum(values, 1)).any():
            text.note("the entries are no counts of edges, so each above 1 is read as two edges")
        return np.repeat(pairs, copies, axis=0), {}
    if (values != 1).any() and not text.options.edge_weights:
        note_edge_weights(text)
    return pairs, {}


def matrix_edges(text: Text, names: Sequence[str], rows: Sequence[Row]) -> tuple[Indices, Written]:
    """Each edge of a square matrix once."""
    if len(rows) != len(names):
        raise text.error(f"the matrix has {len(rows)} rows for {len(names)} vertices")
    pairs, weights = matrix_entries(text, rows, len(names))
    note_diagonal(text, pairs)
    if lonely := unmatched(pairs):
        u, v = lonely
        cause = (
            f"this adjacency matrix has the entry {names[u]} {names[v]} without its mirror image"
        )
        text.require_undirected(cause, rows[u][0])
        return pairs, weights
    if weights:  # Both triangles must agree.
        with_edge_weights(text, Graph.from_edges(names, pairs), pairs, weights, is_table=True)
    upper = np.flatnonzero(pairs[:, 0] <= pairs[:, 1])
    return pairs[upper], {
        i: weights[place] for i, place in enumerate(upper.tolist() if weights else ())
    }


def matrix_rows(text: Text, delimiter: str) -> list[Row]:
    """Below any title, and with empty cells in their places. Too many rows give none."""
    rows = rows_of(replace(text, name=f"{text.name}.tsv"), delimiter)
    head = list(islice(rows, 5))
    width = max((len(fields) for _, fields in head), default=0)
    head += islice(rows, width + 2)
    while len(head) > 1 and len(head[0][1]) == 1 and width > 2:
        del head[0]
    return [] if next(rows, None) else head


def _ends_with_totals(matrix: shapes.Matrix) -> bool:
    rows = [row for cells in matrix.cells if (row := shapes.entries(cells)) is not None]
    if len(rows) < max(len(matrix.names), 3) or not rows[-1].any():
        return False
    values = np.array(rows)
    inner, right, bottom = values[:-1, :-1], values[:-1, -1], values[-1, :-1]
    named = re.search(r"(?i)total|sum|^all$", matrix.names[-1])
    return bool(named and np.allclose([inner.sum(axis=1), inner.sum(axis=0)], [right, bottom]))


def read_matrix(text: Text) -> Graph:
    rows = matrix_rows(text, delimiter_of(text))
    table = [fields for _, fields in rows]
    matrix = shapes.as_matrix(table) or next(shapes.square_parts(table), None)
    if matrix is None:
        raise text.error("an adjacency matrix must be square, but for its labels", 1)
    lines = [line for line, _ in rows[len(rows) - len(matrix.names) :]]
    if matrix.labelled and _ends_with_totals(matrix):
        text.note("the last row and column hold totals, and are ignored", lines.pop())
        matrix = shapes.Matrix(matrix.names[:-1], [row[:-1] for row in matrix.cells[:-1]], 2)
    pairs, weights = matrix_edges(
        text, matrix.names, list(zip(lines, map(list, matrix.cells), strict=True))
    )
    return assemble(text, (matrix.names[v] for v in pairs.ravel().tolist()), matrix.names, weights)


def list_rows(text: Text) -> list[Row]:
    """A vertex and its neighbours in each row, without the punctuation of `1: [2, 3]`."""
    if not has_colons(text):
        rows = list(rows_of(text, delimiter_of(text)))
        # Where most vertices have their rows to themselves, the delimiter is not told.
        marks = [mark for mark in ",;" if any(mark in fields[0] for _, fields in rows)]
        lone = marks and all(len(fields) == 1 for _, fields in rows) and not text.options.delimiter
        return list(rows_of(text, marks[0])) if lone else rows
    return [
        (line, re.findall(r"[^\s,;\[\]]+", " ".join(words).replace(":", " ", 1)))
        for line, words in text.records(("#", "%"))
    ]


def has_colons(text: Text) -> bool:
    lines = [" ".join(words) for _, words in islice(text.records(("#", "%")), 100)]
    return bool(lines) and all(re.fullmatch(r"[^\s:,;\[\]]+ ?:( [^:]*)?", line) for line in lines)


def read_adjacency_list(text: Text) -> Graph:
    """Each edge stands at both its ends, or always at the earlier or always at the later one."""
    rows = [(line, [field for field in fields if field]) for line, fields in list_rows(text)]
    lines: dict[str, int] = {}
    for line, fields in rows:
        if not fields or lines.setdefault(fields[0], line) != line:
            cause = "an adjacency list needs one row for each vertex; do the names hold blanks?"
            raise text.error(cause, line)
    ends = (end for _, (u, *others) in rows for v in others for end in (u, v))
    names, pairs = numbered(text, ends, list(lines))
    if len(names) > len(rows) and NETWORKX_BANNER.match(text.content):
        cause = f"{shorten(names[len(rows)])} has no row in this adjacency list"
        raise text.error(f"{cause}; do the names hold blanks, or is the file truncated?")
    inner = pairs[pairs[:, 1] < len(rows)]
    if (lonely := unmatched(inner)) is None:
        pairs = one_way(pairs)
    elif (inner[:, 0] < inner[:, 1]).any() and (inner[:, 0] > inner[:, 1]).any():
        u, v = (names[end] for end in lonely)
        cause = f"in this adjacency list {u} lists {v}, but {v} does not list it"
        text.require_undirected(cause, lines[u])
    return Graph.from_edges(names, pairs, multigraph=text.options.multigraph)


def _is_sif_header(rows: list[Row]) -> bool:
    """Its relation and its pair of names occur nowhere else."""
    first = rows[0][1]
    alone = all(set(first[:3]).isdisjoint(fields) for _, fields in rows[1:])
    return len(rows) > 1 and alone and bool(pairs_in(first[:3:2]))


def read_sif(text: Text) -> Graph:
    """Cytoscape's rows of a vertex, a relation and any number of neighbours."""
    tabbed = re.search(r"\S *\t\s*?\S", text.content)
    delimiter = delimiter_of(text) if text.options.delimiter else "\t" if tabbed else BLANKS
    rows = list(rows_of(text, delimiter))
    if rows and _is_sif_header(rows):
        text.note("skipped as a header", rows.pop(0)[0])
    ends, lone = [], []
    for line, fields in rows:
        if len(fields) == 2 or not all(fields):
            raise text.error("a SIF row needs a vertex, a relation and a neighbour", line)
        if len(fields) > 1 and re.fullmatch(r"[-=]+>|<[-=]+|→", fields[1]):
            text.require_undirected("this is an arrow", line)
        lone += fields[:1] * (len(fields) == 1)
        ends += [end for v in fields[2:] for end in (fields[0], v)]
    names, pairs = numbered(text, ends, [])
    return Graph.from_edges(
        [*dict.fromkeys(names + lone)], pairs, multigraph=text.options.multigraph
    )
