"""Edge lists, CSV and TSV: two names a row, perhaps below a title and a header."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice, takewhile
from typing import TypeVar

import numpy as np

from cyclecut.runtime.formats import shapes
from cyclecut.runtime.formats.assembly import assemble, assemble_numerals, note_repeats
from cyclecut.runtime.formats.columns import Table, plain
from cyclecut.runtime.formats.doubts import doubt
from cyclecut.runtime.formats.headers import Heading, find_heading
from cyclecut.runtime.formats.tabular import (
    BLANKS,
    Row,
    delimiter_of,
    is_number,
    rows_of,
    without_remark,
    words_of,
)
from cyclecut.runtime.formats.text import Text, shorten
from cyclecut.runtime.formats.weight_column import WeightColumn
from cyclecut.runtime.graphs import sizes
from cyclecut.runtime.graphs.graph import Columns, Graph

T = TypeVar("T")

_DIRECTED = re.compile(r"(?im)^\s*(#\s*directed\s+graph|%\s*asym\b)")
KONECT = re.compile(r"\s*%\s*(sym|asym|bip)\b")
_KONECT_REPEATS = re.compile(r"\s*%\s*\w+ +(positive|multi|dynamic)")
#: How many rows tell a table's header and its usual width.
SAMPLE_ROWS = 500
#: What a printed list or a conversion to floats adds to a name.
_DECORATION = re.compile(r"^[\[({]+|(\.0+|[\])},;:]+)$")
_NUMERAL = r"(?:[1-9][0-9]{0,6}+|0)"
_NAME = r'[^\s"(,;|#%/=+:-][^\s"(,;|]*+'


class _Reader:
    def __init__(self, text: Text) -> None:
        self.text, self.delimiter = text, delimiter_of(text)
        head = list(islice(rows_of(text, self.delimiter), SAMPLE_ROWS))
        self.heading: Heading = find_heading(text, self.delimiter, head)
        self.konect = KONECT.match(text.content)
        # Below a CSV's header, `#red` is a name.
        named = self.heading.fields and self.delimiter != BLANKS and not text.options.comments
        self.hashes_are_names = bool(named and not self.heading.hidden)
        self.head, self.sample = head, list(islice(self._rows(), SAMPLE_ROWS))
        names = list(map(plain, self.heading.fields))
        self.type_column = names.index("type") if "type" in names else None
        widths = Counter(len(fields) for _, fields in self.sample)
        self.usual = min(widths, key=lambda width: (-widths[width], width), default=2)
        self.first_extra: Row | None = None
        self.weight_warning: str | None = None

    def _rows(self) -> Iterator[Row]:
        start, fields = self.heading.line, self.heading.fields
        header = fields, fields[1:] if fields[:1] == [""] else fields
        names_from = start + 1 if self.hashes_are_names else float("inf")
        rows = rows_of(self.text, self.delimiter, names_from)
        # Joined files repeat their header.
        return (row for row in rows if row[0] > start and row[1] not in header) if start else rows

    def _whole(self, holds: Callable[[Table], T]) -> T:
        """What holds of the first rows, and then of all. Few tables get as far as that."""
        rows = [fields for line, fields in self.head if line >= self.heading.line]
        if (found := holds(rows)) and len(self.head) == SAMPLE_ROWS:
            everything = rows_of(self.text, self.delimiter)
            return holds([fields for line, fields in everything if line >= self.heading.line])
        return found

    def _counts_the_rest(self) -> bool:
        """Whether the first row is `VERTICES EDGES`, or a matrix's `ROWS COLUMNS ENTRIES`."""
        counts = re.fullmatch(r"([0-9]{1,9})(?: \1)? ([0-9]{1,9})", " ".join(self.sample[0][1]))
        size, edges = map(int, counts.groups()) if counts and not self.heading.line else (0, 0)
        if self.text.options.header is not None or not 2 < edges <= self.text.content.count("\n"):
            return False
        rows = islice(self._rows(), 1, edges + 2)
        fits = (
            all(len(v) < 10 and v.isdecimal() and int(v) <= size for v in r[:2]) for _, r in rows
        )
        return sum(1 for _ in takewhile(bool, fits)) == edges == sum(1 for _ in self._rows()) - 1

    def _contrary_fact(self) -> str | None:
        """Why this is no table of edges, or not plainly one."""
        heading, first = self.heading, self.sample[0][1]
        ends = [set(column) for column in zip(*map(self._pair, self.sample), strict=True)]
        bare = [{_DECORATION.sub("", name) for name in names} for names in ends]
        header = " ".join(map(plain, heading.fields[heading.columns[0] :][:2]))
        if not ends[0] & ends[1] and (both := bare[0] & bare[1]):
            return f"the two columns write the name {shorten(min(both))} in different ways"
        if heading.named:
            return None
        if re.fullmatch(r"\w* (weight|value|cost)", header):
            return "the second column holds weights, not an edge's other end"
        if re.fullmatch(r"((node|vertex)?id|node|vertex) (name|label)", header):
            return "this is a table of vertices, not of edges"
        if first[:1] == first[1:2] and self._counts_the_rest():  # As a loop, it forces a vertex.
            return (
                "this row could hold the counts of vertices and edges; say --header or --no-header"
            )
        return None if heading.fields else self._whole(shapes.other_structure)

    def _require_edges(self) -> None:
        text, heading = self.text, self.heading
        line = heading.line or self.sample[0][0]
        if (not heading.named or not heading.fields[0]) and self._whole(shapes.is_labelled_matrix):
            cause = "this is a matrix with labels above it and beside it, but no adjacency matrix"
            raise text.error(f"{cause}, which has the same labels twice and only numbers", line)
        for number, fields in self.sample if self.delimiter == BLANKS else ():
            if 2 < (end := len(without_remark(fields))) < len(fields) and fields[end][0] == "{":
                raise text.error("the names before the attributes hold blanks; quote them", number)
        if fact := self._contrary_fact():
            raise text.error(f"{fact}; to read edges from it, name two --columns", line)

    def _warning(self) -> str | None:
        if self.heading.named or self.konect:
            return None
        if self._counts_the_rest():
            return "the first row may count the vertices and edges; --header skips it"
        margin = self.heading.columns[0]
        return doubt([without_remark(fields[margin:]) for _, fields in self.sample], margin)

    def _pair(self, row: Row) -> list[str]:
        (number, fields), heading = row, self.heading
        pair = [fields[column] for column in heading.columns if column < len(fields)]
        if len(pair) < 2 or not all(pair):
            found = shorten(self.delimiter.join(fields))
            hint = "; for an adjacency list, say --format adjlist" * (len(fields) == 1)
            raise self.text.error(f"an edge needs two names, but this row is {found}{hint}", number)
        if len(fields) > 2:
            self._check_extras(row)
        if "\n" in pair[0] or "\n" in pair[1]:
            raise self.text.error("a name holds a line break; is a quote left open?", number)
        return pair

    def _check_extras(self, row: Row) -> None:
        """Between blanks, a further word could as well be a part of a name, or a third vertex."""
        number, fields = row
        if self.first_extra is None and fields[2] != "{}" and fields[2][:1] not in ("#", "%"):
            self.first_extra = row
        kind = self.type_column
        if kind is not None and "".join(fields[kind : kind + 1]).lower() == "directed":
            self.text.require_undirected("this edge is marked as directed", number)
        if self.delimiter != BLANKS or len(fields) == self.usual or self.konect:
            return
        if not fields[2].startswith(("{", "#", "%")) and (
            len(fields) > 3 or not is_number(fields[2])
        ):
            raise self.text.error(
                f"this row has {len(fields)} words where others have {self.usual}; quote names "
                "with spaces, or name the --delimiter or the --format",
                number,
            )

    def _plain_from(self, name: str) -> int | None:
        """Where the edges begin, in a long file whose every row is just two such names."""
        content, heading = self.text.content, self.heading
        if len(self.sample) < SAMPLE_ROWS or heading.columns != (0, 1) or self.konect:
            return None
        start = 0
        for _ in range(self.sample[0][0] - 1):
            start = content.index("\n", start) + 1
        gap = r"[ \t]++" if self.delimiter == BLANKS else re.escape(self.delimiter)
        rows = re.compile(rf"(?:{name}{gap}{name}(?:\n++|\Z))*+")
        repeats_header = heading.fields and content.find(heading.fields[0], start) >= 0
        plain = not repeats_header and self.delimiter in " \t,;|" and rows.fullmatch(content, start)
        return start if plain else None

    def _require_few_edges(self) -> None:
        """Count the lines that plainly hold an edge, which is far quicker than to read them."""
        content, found, step = self.text.content, 0, 1 << 24
        if len(content) < 4 * sizes.MAX_EDGES or content.count("\n") <= sizes.MAX_EDGES:
            return
        begins_name = np.array([chr(byte).isalnum() or chr(byte) in '"(' for byte in range(256)])
        for start in range(0, len(content), step):
            chunk = np.frombuffer(content[start : start + step + 1].encode(), np.uint8)
            found += int(begins_name[chunk[1:][chunk[:-1] == ord("\n")]].sum())
            if found - self.heading.line > sizes.MAX_EDGES:
                raise self.text.error(f"there are more than the limit of {sizes.MAX_EDGES:,} edges")

    def _graph(self) -> Graph:
        text = self.text
        self._require_few_edges()
        weights = None
        if text.options.edge_weights:
            column = WeightColumn(text, self.delimiter, self.heading)
            weights, self.weight_warning = column.cells(self._rows()), column.warning
        if (start := self._plain_from(_NUMERAL)) is not None:
            digits = text.content[start:].replace(self.delimiter, " ")
            return assemble_numerals(text, np.fromstring(digits, dtype=np.int32, sep=" "))
        if (start := self._plain_from(_NAME)) is not None:
            chunks = (chunk.replace(self.delimiter, " ").split() for chunk in text.chunks(start))
            return assemble(text, chain.from_iterable(chunks))
        # Without quotes, a row of just two fields needs no second look.
        bare = self.heading.columns == (0, 1) and '"' not in text.content
        ends: Iterable[str] = chain.from_iterable(
            row[1] if bare and len(row[1]) == 2 and row[1][0] else self._pair(row)
            for row in self._rows()
        )
        if self.konect and self.konect[1] == "bip":
            text.note("each side is numbered from 1, so the vertices are named L1, … and R1, …", 1)
            ends = ("LR"[place % 2] + name for place, name in enumerate(ends))
        return assemble(text, ends, weights=weights)

    def _check_comments(self, graph: Graph) -> None:
        """A comment that looks like an edge must not pass in silence."""
        text, names = self.text, None
        if text.options.comments is not None or "#" not in text.content:
            return
        for found in re.finditer(r"(?m)^[ \t]*(#.*)", text.content):
            line = found[1]
            fields = words_of(line) if self.delimiter == BLANKS else line.split(self.delimiter)
            fields = [field.strip() for field in fields if field.strip("# ")]
            if not 2 <= len(fields) <= max(self.usual, 2) + 1:
                continue
            names = names or set(graph.names)
            tagged = re.match(r"#[^\s#]", fields[0]) and (fields[0] in names or fields[1][0] == "#")
            if self.hashes_are_names and re.match(r"#[^\s#]", line):
                remark = f"{shorten(fields[0])} is read as a name; --comments skips such rows"
            elif tagged:
                cause = f"{shorten(fields[0])} could begin a comment or be a name"
                cause += "; say --comments or --no-comments"
                raise text.error(cause, text.line_at(found.start()))
            elif fields[0].lstrip("# ") in names and fields[1] in names:
                remark = "skipped as a comment, though it looks like an edge"
            else:
                continue
            if (number := text.line_at(found.start())) > self.heading.line:
                text.note(remark, number)
                return

    def read(self) -> Graph:
        text = self.text
        if declared := _DIRECTED.search(text.content, 0, 4096):
            cause = "the file says that its graph is directed"
            text.require_undirected(cause, text.line_at(declared.end()))
        if self.sample and not (
            text.options.columns or text.options.format == "edgelist" or self.konect
        ):
            self._require_edges()
        graph = self._graph()
        self._check_comments(graph)
        if _KONECT_REPEATS.match(text.content):
            note_repeats(text, graph, sum(1 for _ in self._rows()))
        if not self.sample:
            text.note("there are no edges in this file")
            return graph
        first, second = (column + 1 for column in self.heading.columns)
        if self.first_extra and not (text.options.columns or text.options.edge_weights):
            remark = f"columns {first} and {second} are the ends, and the others are ignored"
            text.note(f"{remark}; see --columns", self.first_extra[0])
        u, v = self._pair(self.sample[0])
        columns = Columns((first, second), (u, v)) if self.first_extra else None
        warning = "; ".join(filter(None, (self._warning(), self.weight_warning)))
        return replace(graph, columns=columns, warning=warning or None)


def read_edge_list(text: Text) -> Graph:
    return _Reader(text).read()
