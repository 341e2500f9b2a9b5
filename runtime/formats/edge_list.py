"""Edge lists, CSV and TSV: two names a row, perhaps below a title and a header."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np

from cyclecut.runtime.formats import shapes
from cyclecut.runtime.formats.assembly import assemble, assemble_numerals
from cyclecut.runtime.formats.headers import Heading, find_heading
from cyclecut.runtime.formats.tabular import BLANKS, Row, delimiter_of, is_number, rows_of, words_of
from cyclecut.runtime.formats.text import Text, shorten
from cyclecut.runtime.graphs.graph import Graph

_DIRECTED = re.compile(r"(?im)^\s*(#\s*directed\s+graph|%\s*asym\b)")
KONECT = re.compile(r"\s*%\s*(sym|asym|bip)\b")
#: Rows to judge a table by: if each has two fields, and otherwise.
SAMPLE_ROWS, WIDE_SAMPLE_ROWS = 500, 5000
_NUMERAL = r"(?:[1-9][0-9]{0,6}+|0)"
_NAME = r'[^\s"(,;|#%/=+:-][^\s"(,;|]*+'


def _without_remark(fields: list[str]) -> list[str]:
    """Cut off a comment or NetworkX's attributes, which begin after the two names."""
    marks = (i for i, field in enumerate(fields) if i > 1 and field.startswith(("{", "#", "%")))
    return fields[: next(marks, None)]


class _Reader:
    def __init__(self, text: Text) -> None:
        self.text, self.delimiter = text, delimiter_of(text)
        head = list(islice(rows_of(text, self.delimiter), SAMPLE_ROWS))
        self.heading: Heading = find_heading(text, self.delimiter, head)
        self.konect = KONECT.match(text.content)
        # Below a CSV's header, `#red` is a name.
        named = self.heading.fields and self.delimiter != BLANKS and not text.options.comments
        self.hashes_are_names = bool(named and not self.heading.hidden)
        wide = any(len(fields) > 2 for _, fields in head)
        self.sample = list(islice(self._rows(), WIDE_SAMPLE_ROWS if wide else SAMPLE_ROWS))
        widths = Counter(len(fields) for _, fields in self.sample)
        self.usual = min(widths, key=lambda width: (-widths[width], width), default=2)
        self.first_extra: Row | None = None

    def _rows(self) -> Iterator[Row]:
        start, header = self.heading.line, self.heading.fields
        names_from = start + 1 if self.hashes_are_names else float("inf")
        rows = rows_of(self.text, self.delimiter, names_from)
        # Joined files repeat their header.
        return (row for row in rows if row[0] > start and row[1] != header) if start else rows

    def _require_evidence(self) -> None:
        heading, options = self.heading, self.text.options
        if options.columns or options.format == "edgelist" or self.konect or not self.sample:
            return
        rows = [_without_remark(fields[heading.margin :]) for _, fields in self.sample]
        for (line, fields), row in zip(self.sample, rows, strict=True):
            if (
                self.delimiter == BLANKS
                and 2 < len(row) < len(fields)
                and fields[len(row)][0] == "{"
            ):
                cause = "the names before the attributes hold blanks; quote them"
                raise self.text.error(cause, line)
        if heading.names_ends and len(heading.fields) >= self.usual:
            rows = [[f[i] for i in heading.columns if i < len(f)] for _, f in self.sample]
        if doubt := shapes.doubt([row for row in rows if row], heading.fields[heading.margin :]):
            cause = f"{doubt}; name the two ends with --columns, or say --format or --delimiter"
            raise self.text.error(cause, self.sample[0][0])

    def _pair(self, row: Row) -> list[str]:
        (number, fields), heading = row, self.heading
        pair = [fields[column] for column in heading.columns if column < len(fields)]
        if len(pair) < 2 or not all(pair):
            found = shorten(self.delimiter.join(fields))
            hint = "; for an adjacency list, say --format adjlist" * (len(fields) == 1)
            raise self.text.error(f"an edge needs two names, but this row is {found}{hint}", number)
        if len(fields) > 2 + heading.margin:
            self._check_extras(row)
        if "\n" in pair[0] or "\n" in pair[1]:
            raise self.text.error("a name holds a line break; is a quote left open?", number)
        return pair

    def _check_extras(self, row: Row) -> None:
        """Between blanks, a further word could as well be a part of a name, or a third vertex."""
        number, fields = row
        if self.first_extra is None and fields[2] != "{}" and fields[2][:1] not in ("#", "%"):
            self.first_extra = row
        kind = self.heading.type_column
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

    def _graph(self) -> Graph:
        text = self.text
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
        return assemble(text, ends)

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
        for row in self.sample:  # A row that is plainly wrong gives the clearer complaint.
            self._pair(row)
        self._require_evidence()
        graph = self._graph()
        self._check_comments(graph)
        if self.first_extra and not text.options.columns:
            first, second = (column + 1 for column in self.heading.columns)
            remark = f"columns {first} and {second} are the ends, and the others are ignored"
            text.note(f"{remark}; see --columns", self.first_extra[0])
        if not graph.size:
            text.note("there are no edges in this file")
        return graph


def read_edge_list(text: Text) -> Graph:
    return _Reader(text).read()
