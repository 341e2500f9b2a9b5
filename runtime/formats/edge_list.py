"""Edge lists, CSV and TSV: two names a row, perhaps below a title and a header."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, count, islice

import numpy as np

from cyclecut.runtime.formats.tabular import (
    BLANKS,
    NUMBER,
    PREAMBLE_LINES,
    Row,
    delimiter_of,
    rows_of,
)
from cyclecut.runtime.formats.text import Text, shorten
from cyclecut.runtime.graphs import sizes
from cyclecut.runtime.graphs.graph import Graph

_THING = "(node|vertex|vertices|endpoint|end|id|name|user|person|gene|protein|actor|city|point)"
_FROM = re.compile(
    rf"(source|src|from|origin|start|tail|parent|sender|first){_THING}*|{_THING}+[1aui]"
)
_TO = re.compile(
    rf"(target|tgt|dst|dest|destination|to|end|head|child|receiver|second){_THING}*|{_THING}+[2bvj]"
)
#: Headers such as "node1 node2" are just as good as the names of two vertices.
_NUMBERED = re.compile(rf"{_THING}+[12abuvij]")
_DIRECTED = re.compile(r"(?im)^\s*(#\s*directed\s+graph|%\s*asym\b)")
HEAD_ROWS = 60


def _plain(field: str) -> str:
    return re.sub(r"[\W_]", "", field.lower())


def _named_columns(fields: list[str]) -> tuple[int, int] | None:
    """The columns of the two ends, if this row reads like a header that names them."""
    plain = list(map(_plain, fields))
    found = [
        next((i for i, field in enumerate(plain) if role.fullmatch(field)), None)
        for role in (_FROM, _TO)
    ]
    return None if found[0] is None or found[1] is None else (found[0], found[1])


def _shape(name: str) -> str:
    return "0" if NUMBER.fullmatch(name) else "a" if len(name) == 1 else re.sub(r"\d+", "0", name)


class _Reader:
    def __init__(self, text: Text) -> None:
        self.text, self.delimiter = text, delimiter_of(text)
        self.columns = (0, 1)
        self.type_column: int | None = None

    def _recurs(self, row: Row, columns: Iterable[int]) -> bool:
        """Whether one of these fields is a vertex further down."""
        names = {row[1][i] for i in columns if i < len(row[1])}
        later = (fields for number, fields in rows_of(self.text, self.delimiter) if number > row[0])
        if all(self.text.content.count(name) < 2 for name in names):
            return False
        return any(
            not names.isdisjoint(fields[: max(columns) + 1])
            for fields in later
            if fields != row[1] or self.text.options.multigraph
        )

    def _ambiguous(self, row: Row) -> Exception:
        cause = f"{shorten(' '.join(row[1]))} could be a header or an edge"
        return self.text.error(f"{cause}; say --header or --no-header", row[0])

    def _explicit_header(self, head: list[Row]) -> int | None:
        """The place of a header that names its columns."""
        for index, row in enumerate(head[: PREAMBLE_LINES + 1]):
            columns = _named_columns(row[1])
            if columns is None or (
                self.delimiter == BLANKS and index and len(row[1]) > len(head[-1][1])
            ):
                continue
            if not self.text.options.header:
                shapes = {_shape(field) for _, fields in head[index + 1 :] for field in fields}
                like_the_rest = all(_shape(row[1][i]) in shapes for i in columns)
                numbered = all(_NUMBERED.fullmatch(_plain(row[1][i])) for i in columns)
                if (numbered and like_the_rest) or any(
                    self._recurs(r, (0, 1)) for r in head[:index]
                ):
                    return None
                if self._recurs(row, columns):
                    if self.delimiter == BLANKS:
                        self.text.note("read as an edge; --header skips it", row[0])
                        return None
                    raise self._ambiguous(row)
            self.columns = columns
            plain = list(map(_plain, row[1]))
            self.type_column = plain.index("type") if "type" in plain else None
            return index
        return None

    def _is_preamble(self, row: Row, below: list[Row]) -> bool:
        """Whether a leading row is a title or a header, rather than an edge on its own."""
        number, fields = row
        body = [fields for _, fields in below[min(PREAMBLE_LINES, len(below) // 2) :]]
        if fields[:1] == fields[1:2]:
            return False  # A loop forces its vertex, so it must never be mistaken.
        if body and not fields[0] and all(other[0] for other in body):
            return True  # The header of a table with an index.
        if not body or self._recurs(row, (0, 1) if len(fields) <= len(body[-1]) + 1 else (0,)):
            return False
        if len(fields) > 2 and fields[2].startswith(("{", "#")):
            return False
        if len(fields) not in {len(other) for other in body}:
            return not all(map(NUMBER.fullmatch, fields)) or len(fields) == 1
        wordy = [  # Columns that hold numbers everywhere but here.
            not NUMBER.fullmatch(field)
            and all(len(other) > column and NUMBER.fullmatch(other[column]) for other in body)
            for column, field in enumerate(fields)
        ]
        if any(wordy[2:]) or (any(wordy) and not any(map(NUMBER.fullmatch, fields))):
            return True
        shapes = {_shape(field) for other in body for field in other[:2]}
        if not any(_shape(field) in shapes for field in fields[:2]):
            if self.delimiter not in (BLANKS, "\t") or self.text.suffix == ".tsv":
                raise self._ambiguous(row)
            self.text.note("read as an edge that touches no other; --header skips it", number)
        return False

    def _preamble(self, head: list[Row]) -> int:
        """How many leading rows are not edges."""
        if self.text.options.header is False or not head:
            return 0
        if (index := self._explicit_header(head)) is not None:
            return index + 1
        skipped = 0
        if self.text.options.header:
            usual = Counter(len(fields) for _, fields in head).most_common(1)[0][0]
            skipped = next(i for i, (_, fields) in enumerate(head) if len(fields) == usual) + 1
        else:
            while skipped < PREAMBLE_LINES and self._is_preamble(
                head[skipped], head[skipped + 1 :]
            ):
                self.text.note(
                    "skipped as a title or header; --no-header reads it", head[skipped][0]
                )
                skipped += 1
        if skipped and _plain("".join(head[skipped - 1][1][1:2])) in ("weight", "value", "cost"):
            raise self.text.error(
                "the second column holds weights, not an edge's other end", head[skipped - 1][0]
            )
        # A table that starts with an empty cell has an index or a margin in its first column.
        first = next((i for i, field in enumerate(head[max(skipped - 1, 0)][1][:2]) if field), 2)
        self.columns = (first, first + 1)
        return skipped

    def _check_extras(self, row: Row, usual: int) -> None:
        """Between blanks, a further word could as well be a part of a name, or a third vertex."""
        number, fields = row
        if fields[2].startswith(("{", "#", "%")) or len(fields) == usual:
            return
        if len(fields) > 3 or not NUMBER.fullmatch(fields[2]):
            raise self.text.error(
                f"this row has {len(fields)} words where others have {usual}; quote names with "
                "spaces, or name the --delimiter or the --format",
                number,
            )

    def _ends(self, rows: Iterable[Row], usual: int) -> Iterator[str]:
        # Without quotes, a row of just two fields needs no second look.
        bare = self.columns == (0, 1) and '"' not in self.text.content
        return chain.from_iterable(
            row[1] if bare and len(row[1]) == 2 and row[1][0] else self._pair(row, usual)
            for row in rows
        )

    def _pair(self, row: Row, usual: int) -> list[str]:
        number, fields = row
        pair = [fields[column] for column in self.columns if column < len(fields)]
        if len(pair) < 2 or not all(pair):
            found = shorten(self.delimiter.join(fields))
            raise self.text.error(f"an edge needs two names, but this row is {found}", number)
        if len(fields) > 2 and self.delimiter == BLANKS:
            self._check_extras(row, usual)
        if self.type_column and "".join(fields[self.type_column :][:1]).lower() == "directed":
            self.text.require_undirected("this edge is marked as directed", number)
        if "\n" in pair[0] or "\n" in pair[1]:
            raise self.text.error("a name holds a line break; is a quote left open?", number)
        return pair

    def read(self) -> Graph:
        text = self.text
        if declared := _DIRECTED.search(text.content, 0, 4096):
            line = text.content.count("\n", 0, declared.end()) + 1
            text.require_undirected("the file says that its graph is directed", line)
        rows = rows_of(text, self.delimiter)
        head = list(islice(rows, HEAD_ROWS))
        skipped = self._preamble(head)
        body: Iterable[Row] = chain(head[skipped:], rows)
        if skipped:  # Joined files repeat their header.
            body = (row for row in body if row[1] != head[skipped - 1][1])
        widths = Counter(len(fields) for _, fields in head[skipped:])
        usual = min(widths, key=lambda width: (-widths[width], width), default=2)

        numbers = defaultdict[str, int](count().__next__)
        ends = map(numbers.__getitem__, self._ends(body, usual))
        pairs = np.fromiter(islice(ends, 2 * sizes.MAX_EDGES + 2), dtype=np.int32)
        sizes.require_at_most(len(pairs) // 2, sizes.MAX_EDGES, "edges", text.name)
        sizes.require_at_most(len(numbers), sizes.MAX_VERTICES, "vertices", text.name)
        if not numbers:
            text.note("there are no edges in this file")
        counts = [[str(len(numbers) - unused), str(len(pairs) // 2 - 1)] for unused in range(3)]
        if head and not skipped and head[0][1] in counts:
            remark = "read as an edge, though it may count vertices and edges; --header skips it"
            text.note(remark, head[0][0])
        return Graph.from_edges(list(numbers), pairs, multigraph=text.options.multigraph)


def read_edge_list(text: Text) -> Graph:
    return _Reader(text).read()
