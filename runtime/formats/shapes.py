"""Exact structures that make a table something other than an edge list.

Files and Python's lists are judged alike, so nothing here knows where the rows came from.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclecut.runtime.formats.columns import Table, pairs_in, plain
from cyclecut.runtime.formats.spreadsheet import UNUSABLE
from cyclecut.runtime.formats.tabular import is_number
from cyclecut.runtime.graphs.graph import Indices

_RELATIONS = re.compile(
    r"pp|pd|pr|rc|cr|gl|pm|mp|(interact|activat|inhibit|bind|regulat).*|<?[-=]+>?|→"
)
_SOURCE = re.compile(r"(?i)source|src|from|origin|start")
_WORDS = {"true": "1", **dict.fromkeys(("", "false", "na", "-", "–", "—"), "0")}
MOST_COPIES = 10**7


class Matrix(NamedTuple):
    names: list[str]
    cells: Table
    #: On how many sides it has labels.
    labelled: int


def entries(cells: Sequence[str]) -> NDArray[np.float64] | None:
    """A row's numbers. Empty cells, dashes, NaN and infinity stand for no edge."""
    try:
        written = {c: "0" if c.startswith(UNUSABLE) else _WORDS.get(c.lower(), c) for c in {*cells}}
        numbers = {cell: float(value.replace(",", ".")) for cell, value in written.items()}
    except ValueError:
        return None
    values = np.array([numbers[cell] for cell in cells])
    return np.where(np.isfinite(values), values, 0.0)


def copies(values: NDArray[Any]) -> NDArray[np.int64]:
    """The edges that each nonzero entry stands for in a multigraph. Entries that are no counts,
    being fractions or huge, stand for two edges if they are above 1."""
    counts = np.maximum(values.real, 1).astype(np.float64)
    are_counts = counts.sum() <= MOST_COPIES and not (counts % 1).any()
    return np.asarray(counts if are_counts else 1 + (counts > 1), dtype=np.int64)


def unmatched(pairs: Indices) -> tuple[int, int] | None:
    """Some pair (u, v) that lacks its mirror image."""
    u, v = pairs.astype(np.int64).T
    lonely = np.flatnonzero(~np.isin(u << 32 | v, v << 32 | u))
    return (int(u[lonely[0]]), int(v[lonely[0]])) if len(lonely) else None


def one_way(pairs: Indices) -> Indices:
    """Each edge of a list that has them all in both directions."""
    once: Indices = pairs[pairs[:, 0] <= pairs[:, 1]]
    return once


def distinct(fields: Sequence[str]) -> bool:
    return len(set(fields)) == len(fields)


def _respelt(label: str) -> str:
    """R writes `New York` above a column as `New.York`, and `7` as `X7`."""
    return re.sub(r"^x(?=\d)", "", plain(label))


def square_parts(rows: Table) -> Iterator[Matrix]:
    """The ways in which a table is square, with labels above it and beside it or without."""
    size, widths, heads = len(rows), set(map(len, rows)), [row[0] for row in rows]
    if size > 1 and (len(rows[0]) < size or not is_number(heads[0])) and max(widths) <= size:
        for fold in (str, _respelt):
            places = {fold(name): place for place, name in enumerate(rows[0][1 - size :], 1)}
            if sorted(places) == sorted(beside := list(map(fold, heads[1:]))):
                padded = ([*row, *[""] * (size - len(row))] for row in rows[1:])
                yield Matrix(heads[1:], [[row[places[v]] for v in beside] for row in padded], 2)
    if widths == {size} and heads[0]:
        yield Matrix(list(map(str, range(size))), rows, 0)
    if widths == {size - 1} and distinct(rows[0]) and not _SOURCE.match(heads[0]):
        yield Matrix(list(rows[0]), rows[1:], 1)
    if widths == {size + 1} and distinct(heads):
        yield Matrix(heads, [row[1:] for row in rows], 1)


def _is_adjacency(matrix: Matrix) -> bool:
    """A short edge list with weights is square too, so a small table needs more than that."""
    rows = [row for cells in matrix.cells if (row := entries(cells)) is not None]
    if len(rows) < (size := len(matrix.names)):
        return False
    if matrix.labelled == 2 and (size > 4 or not any(map(is_number, matrix.names))):
        return True
    values = np.array(rows)
    binary, symmetric = bool(np.isin(values, (0, 1)).all()), bool((values == values.T).all())
    hollow = not values.diagonal().any()
    if size < 3:  # Without labels on both sides, two rows are as good as two edges.
        return hollow and symmetric and (matrix.labelled == 2 or size + matrix.labelled == 1)
    if binary or (symmetric and (hollow or size > 3)) or (hollow and not matrix.labelled):
        return True
    return size > 4 and (hollow or 3 * int(np.count_nonzero(values)) < 2 * values.size)


def as_matrix(rows: Table) -> Matrix | None:
    return next(filter(_is_adjacency, square_parts(rows)), None)


def is_bits(rows: Table) -> bool:
    """Three rows or more of nothing but zeros and ones, and wider than an edge."""
    bits = (re.fullmatch(r"(?i)([01](\.0*(e.00)?)?|true|false)?", v) for row in rows for v in row)
    return len(rows) > 2 and max(map(len, rows)) > 2 and all(bits)


def is_labelled_matrix(rows: Table) -> bool:
    """Labels above and beside some numbers, though they do not make an adjacency matrix."""
    beside, cells = [row[0] for row in rows[1:]], [row[1:] for row in rows[1:]]
    if len(beside) < 2 or not distinct(beside) or (width := max(map(len, cells))) < 3:
        return False
    above, bare_corner = rows[0][-width:], not rows[0][0] or len(rows[0]) == width
    shared = set(map(_respelt, above)) & set(map(_respelt, beside))
    numbers = all(entries([*row[:i], *row[i + 1 :]]) is not None for i, row in enumerate(cells))
    repeated = len(shared) >= max(3, len(beside) - 2) and not is_number(rows[0][0])
    two_mode = bare_corner and not any(map(is_number, beside)) and not pairs_in(["", *above])
    square = all(cells) and as_matrix(cells) is not None
    return (
        square
        or is_bits(cells)
        or (repeated and bare_corner)
        or (numbers and (repeated or two_mode))
    )


def _mirrored(lists: dict[str, Sequence[str]]) -> bool:
    arcs = Counter((u, v) for u, near in lists.items() for v in near)
    return all(arcs[v, u] == copies for (u, v), copies in arcs.items())


def is_adjacency_list(rows: Table) -> bool:
    """Each vertex begins one row, and either some row has no neighbour or all edges stand twice."""
    lists = {row[0]: row[1:] for row in rows}
    if len(lists) < len(rows) or max(map(len, rows), default=0) < 3:
        return False
    if not all(v in lists for near in lists.values() for v in near):
        return False
    loops = sum(u in near for u, near in lists.items())
    return not all(lists.values()) or (_mirrored(lists) and 2 * loops < len(rows))


def is_sif(rows: Table, ragged: bool) -> bool:
    """The second field is a known relation or always the same, or the rows cannot be edges."""
    linked = [row for row in rows if len(row) > 1]
    relations = {row[1] for row in linked}
    left, right = {row[0] for row in rows}, {v for row in linked for v in row[2:]}
    if not linked or any(len(row) == 2 or is_number(row[1]) for row in linked):
        return False
    alike = (len(relations) == 1 or ragged) and len(linked) > 2 and not left.isdisjoint(right)
    return relations.isdisjoint(left | right) and (
        all(map(_RELATIONS.fullmatch, relations)) or (alike and not any(map(is_number, right)))
    )


def other_structure(rows: Table) -> str | None:
    """Says what a whole table is, if it is exactly something that no reader takes."""
    if is_bits(rows):
        return "this is a matrix of zeros and ones, but no square adjacency matrix"
    two_lists = len(rows) == 2 and len(rows[0]) == len(rows[1]) > 4
    if two_lists and all(u != v and (u + v).isdigit() for u, v in zip(*rows, strict=True)):
        return "this has two rows of ends, which must be transposed into two columns"
    pairs = {frozenset(row[:2]) for row in rows}
    for first in (0, 1):
        lists = {str(v): row for v, row in enumerate(rows, first)}
        if all(u not in near and distinct(near) for u, near in lists.items()) and _mirrored(lists):
            same = pairs == {frozenset((u, v)) for u, near in lists.items() for v in near}
            return None if same else "this is an adjacency list, with a row for each vertex"
    return None
