"""What a table of fields looks like: the evidence for and against its being an edge list.

Files and Python's lists are judged alike, so nothing here knows where the rows came from.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cyclecut.runtime.formats.tabular import is_number

Table = Sequence[Sequence[str]]

_THING = "(node|vertex|vertices|endpoint|end|id|name|user|person|gene|protein|actor|city|point)"
_FROM = re.compile(
    rf"(source|src|from|origin|start|tail|parent|sender|first){_THING}*|{_THING}+[1aui]"
)
_TO = re.compile(
    rf"(target|tgt|dst|dest|destination|to|end|head|child|receiver|second){_THING}*|{_THING}+[2bvj]"
)
#: Headers such as "node1 node2" are just as good as the names of two vertices.
NUMBERED = re.compile(rf"{_THING}+[12abuvij]")
_KEY = re.compile(r"(node|vertex)?(id|name|key|label|index)|node|vertex")
_RELATIONS = re.compile(r"pp|pd|pr|rc|cr|gl|pm|mp|interact.*|<?[-=]+>?|→")
_ZERO, _BIT = (
    re.compile(r"(?i)0(\.0*(e.00)?)?|false"),
    re.compile(r"(?i)[01](\.0*(e.00)?)?|false|true"),
)
_WORDS = {"": "0", "true": "1", "false": "0", "na": "0"}


# ---- Headers ----


def plain(field: str) -> str:
    return re.sub(r"[\W_]", "", field.lower())


def named_columns(fields: Sequence[str]) -> tuple[int, int] | None:
    """The columns of the two ends, if this row reads like a header that names them."""
    words = list(map(plain, fields))
    first, second = (
        next((i for i, word in enumerate(words) if role.fullmatch(word)), None)
        for role in (_FROM, _TO)
    )
    return None if first is None or second is None else (first, second)


def is_header(fields: Sequence[str]) -> bool:
    """Whether a row names the two ends, and could not be an edge such as `node1 node2`."""
    return bool(named_columns(fields)) and not NUMBERED.fullmatch(plain(fields[0]))


# ---- Adjacency matrices ----


class Matrix(NamedTuple):
    names: list[str]
    cells: Table
    #: On how many sides it has labels.
    labelled: int


def entries(cells: Sequence[str]) -> NDArray[np.float64] | None:
    """A row's numbers. Empty cells, NaN and infinity stand for no edge."""
    try:
        numbers = {c: float(_WORDS.get(c.lower(), c).replace(",", ".")) for c in set(cells)}
    except ValueError:
        return None
    values = np.array([numbers[cell] for cell in cells])
    return np.where(np.isfinite(values), values, 0.0)


def _distinct(fields: Sequence[str]) -> bool:
    return len(set(fields)) == len(fields)


def square_parts(rows: Table) -> Iterator[Matrix]:
    """The ways in which a table is square, with labels above it and beside it or without."""
    if not rows:
        return
    size, widths, heads = len(rows), set(map(len, rows)), [row[0] for row in rows]
    cornered = len(rows[0]) < size or not is_number(heads[0])
    if size > 1 and cornered and max(widths) <= size and _distinct(heads[1:]):
        places = {name: place for place, name in enumerate(rows[0][1 - size :], 1)}
        if places.keys() == set(heads[1:]):
            padded = ([*row, *[""] * (size - len(row))] for row in rows[1:])
            yield Matrix(heads[1:], [[row[places[v]] for v in heads[1:]] for row in padded], 2)
    if widths == {size} and heads[0]:
        yield Matrix(list(map(str, range(size))), rows, 0)
    if widths == {size - 1} and _distinct(rows[0]) and not is_header(rows[0]):
        yield Matrix(list(rows[0]), rows[1:], 1)
    if widths == {size + 1} and _distinct(heads):
        yield Matrix(heads, [row[1:] for row in rows], 1)


def _is_adjacency(matrix: Matrix) -> bool:
    """A short edge list with weights is square too, so a small table needs more evidence."""
    rows = [row for cells in matrix.cells if (row := entries(cells)) is not None]
    if len(rows) < (size := len(matrix.names)):
        return False
    if matrix.labelled == 2 and (size > 4 or not any(map(is_number, matrix.names))):
        return True
    values = np.array(rows)
    binary, symmetric = bool(np.isin(values, (0, 1)).all()), bool((values == values.T).all())
    hollow = not values.diagonal().any()
    if size == 1:
        return hollow and matrix.labelled != 1
    if size == 2:
        repeats = tuple(matrix.names) in map(tuple, matrix.cells)
        framed = matrix.labelled == 2 or (matrix.labelled == 1 and binary and not repeats)
        return framed and hollow and symmetric
    if binary or (symmetric and (hollow or size > 3)) or (hollow and not matrix.labelled):
        return True
    return size > 4 and (hollow or 3 * int(np.count_nonzero(values)) < 2 * values.size)


def as_matrix(rows: Table) -> Matrix | None:
    return next(filter(_is_adjacency, square_parts(rows)), None)


# ---- Adjacency lists and SIF ----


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


def _lists_by_place(rows: Table) -> bool:
    """Whether row i has the neighbours of vertex i, and its first two fields say otherwise."""
    pairs = {frozenset(row[:2]) for row in rows}
    for first in (0, 1):
        lists = {str(v): row for v, row in enumerate(rows, first)}
        simple = all(u not in near and _distinct(near) for u, near in lists.items())
        if simple and _mirrored(lists):
            return pairs != {frozenset((u, v)) for u, near in lists.items() for v in near}
    return False


def is_sif(rows: Table) -> bool:
    """The second field is one of a few relations, and the vertices stand on both sides of it."""
    linked = [row for row in rows if len(row) > 1]
    if not linked or any(len(row) == 2 or is_number(row[1]) for row in linked):
        return False
    relations = Counter(row[1] for row in linked)
    left, right = {row[0] for row in rows}, {v for row in linked for v in row[2:]}
    if not relations.keys().isdisjoint(left | right):
        return False
    if all(map(_RELATIONS.fullmatch, relations)):
        return True
    few = 3 * len(relations) <= len(linked) and relations[linked[0][1]] > 1
    return few and not left.isdisjoint(right) and not any(map(is_number, right))


# ---- Doubts about the first two columns ----


def _likeness(a: Sequence[str], b: Sequence[str]) -> float:
    return len(set(a) & set(b)) / len({*a, *b})


def _counts(column: Sequence[str], start: int) -> bool:
    return all(field == str(number) for number, field in enumerate(column, start))


def _is_sorted(column: Sequence[str]) -> bool:
    """As the times of a log are."""
    return all((len(a), a) <= (len(b), b) for a, b in pairwise(column))


def _could_be_ends(a: Sequence[str], b: Sequence[str]) -> bool:
    whole = [all(map(str.isdigit, column)) for column in (a, b)]
    wordy = [not any(map(is_number, column)) for column in (a, b)]
    loops = sum(u == v for u, v in zip(a, b, strict=True))
    return (all(whole) or all(wordy)) and 10 * loops <= len(a)


def _better_columns(rows: Table) -> tuple[int, int] | None:
    """Two columns that look more like the ends than the first two do."""
    columns = list(zip(*(row for row in rows if len(row) > 2), strict=False))[:40]
    if not columns or 2 * len(columns[0]) < len(rows):
        return None
    first, second = columns[:2]
    keyed, own = _distinct(first), _likeness(first, second)
    wordy = [not all(map(is_number, column)) for column in columns]
    for i, j in combinations(range(len(columns)), 2):
        rivals = (wordy[i] and wordy[j]) or (i > 0 and (keyed or j == 2))
        if j > 1 and rivals and _could_be_ends(columns[i], columns[j]):
            likeness = _likeness(columns[i], columns[j])
            enough = 0.2 if keyed or (_is_sorted(first) and not _is_sorted(columns[j])) else 0.7
            if (wordy[j] and i < 2 and likeness > own / 4) or likeness > max(4 * own, enough):
                return i, j
    if len(first) > 1 and _could_be_ends(second, columns[2]):
        steps = _distinct(second) and all(u != v for u, v in zip(first, second, strict=True))
        walks = steps and len(set(second) - set(first)) <= 1  # A path or a ring, in order.
        numbered = _counts(first, 0) and (len(set(columns[2])) > 1 or first[0] == second[0])
        if not walks and (numbered or (_counts(first, 1) and _likeness(second, columns[2]) > own)):
            return 1, 2
    if len(columns[0]) > 1 and not own and all(wordy[:3]):
        partners = len(set(zip(first, second, strict=True)))
        if len(set(second)) < len(set(columns[2])) and 3 * len(set(second)) <= len(first):
            return 0, 2  # A relation stands between them.
        if len(columns) > 3 and wordy[3] and partners == len(set(first)) < len(first):
            return 0, 2  # Each name has two words.
    return None


def _is_ragged_list(rows: Table) -> bool:
    """Each vertex begins at most one row, and the fields past the second look like vertices."""
    names, extras = {v for row in rows for v in row[:2]}, [v for row in rows for v in row[2:]]
    if not extras or not _distinct([row[0] for row in rows]) or not all(map(_distinct, rows)):
        return False
    widths, known = set(map(len, rows)), sum(v in names for v in extras) / len(extras)
    if len(widths) > 1:
        return known >= 0.5 or len(widths) > 2
    return known == 1 and (max(widths) > 3 or not is_number(extras[0]))


def _is_mostly_zeros(rows: Table) -> bool:
    """Whether a table is more like a part of a matrix than like edges with further columns."""
    pairs, width = {tuple(row[:2]) for row in rows}, max(map(len, rows))
    if width < 3 or len(rows) < 3:
        return len(rows) > 1 and all(_ZERO.fullmatch(cell) for row in rows for cell in row)
    if all(cell in ("0", "1") for row in rows for cell in row):
        return True
    cells = [cell for row in rows[:200] for cell in row[1:200]]
    zeros = sum(_ZERO.fullmatch(cell) is not None for cell in cells)
    small = sum(_BIT.fullmatch(row[1]) is not None for row in rows if len(row) > 1)
    odd = len(pairs) < len(rows) or width > 4 or ("0", "0") in pairs
    return odd and 3 * zeros >= len(cells) and 2 * small >= len(rows)


def _bare(name: str) -> str:
    return re.sub(r"^[\[({]+|(\.0+|[\])},;:]+)$", "", name)


def doubt_about_rows(rows: Table, headed: bool = False) -> str | None:
    """Why each of these rows may be about one vertex, rather than about one edge."""
    if _is_mostly_zeros(rows):
        return "this looks like a matrix, but not clearly like a square adjacency matrix"
    if not headed and (_lists_by_place(rows) or _is_ragged_list(rows)):
        return "this could be an adjacency list"
    return None


def doubt(rows: Table, header: Sequence[str] = ()) -> str | None:
    """Why the first two fields of these rows may not be the ends of edges."""
    if not (pairs := [row for row in rows if len(row) > 1]):
        return None
    first, second = [row[0] for row in pairs], [row[1] for row in pairs]
    apart, wide = set(first).isdisjoint(second), max(map(len, pairs)) > 2
    if found_doubt := doubt_about_rows(rows, bool(header)):
        return found_doubt
    if found := _better_columns(pairs):
        return f"the ends may be in columns {found[0] + 1} and {found[1] + 1}, or names hold blanks"
    if _distinct(first):
        keyed = bool(header) and _KEY.fullmatch(plain(header[0])) and not named_columns(header)
        if (keyed and apart) or (first == second and (keyed or (wide and len(pairs) > 2))):
            return "this looks like a table of vertices, not of edges"
        if apart and not wide and all(map(is_number, second)) and all("." in v for v in second):
            return None if any("." in u for u in first) else "the second column holds weights"
    if apart and (odd := set(map(_bare, first)) & set(map(_bare, second))):
        return f"the two columns write the name {min(odd)[:40]} in different ways"
    return None
