"""Finding the weights in the rows of an edge list."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from cyclecut.runtime.formats.assembly import Written
from cyclecut.runtime.formats.headers import Heading
from cyclecut.runtime.formats.tabular import BLANKS, Row, is_number, rows_of, without_remark
from cyclecut.runtime.formats.text import Text, shorten

_WHOLE = re.compile(r"[-+]?[\d.]+")


class WeightColumn:
    """A column by its header or its number, or else a key in NetworkX's attributes. Without a
    header, a third column of numbers is named `weight`."""

    def __init__(self, text: Text, delimiter: str, heading: Heading) -> None:
        self.text, self.delimiter, self.heading = text, delimiter, heading
        name, header = text.options.edge_weights or "", list(map(str.casefold, heading.fields))
        self.column = header.index(name.casefold()) if name.casefold() in header else None
        if self.column is None and re.fullmatch("[1-9][0-9]{0,5}", name):
            self.column = int(name) - 1
        if self.column in heading.columns:
            raise text.error(f"column {shorten(name)} holds an end of each edge, not its weight")
        self.may_be_third = name == "weight" and not header and heading.columns == (0, 1)
        self.key = re.compile(rf"""['"]{re.escape(name)}['"]: *(?!None|null)([^,}}\s]+)""")
        self.warning: str | None = None

    @cached_property
    def _unaligned(self) -> dict[int, list[str]]:
        """The rows with their empty cells, for which a run of tabs may stand."""
        return dict(rows_of(replace(self.text, name=f"{self.text.name}.tsv"), "\t"))

    def cells(self, listed: Iterable[Row]) -> Written:
        rows, column = list(listed), self.column
        if column is None and self.may_be_third:
            column = 2 if any(is_number(v) for _, fields in rows for v in fields[2:3]) else None
        if column is None:
            found = ((self.key.search(" ".join(fields[2:])), line) for line, fields in rows)
            return {i: (own[1].strip('"'), line) for i, (own, line) in enumerate(found) if own}
        width = max((len(fields) for _, fields in rows), default=0)
        if self.delimiter == BLANKS:
            rows = [(line, without_remark(fields)) for line, fields in rows]
        elif self.delimiter == "\t":
            rows = [self._with_gaps(row, max(width, len(self.heading.fields))) for row in rows]
        self._require_unsplit(rows, column)
        return {
            place: (fields[column], line)
            for place, (line, fields) in enumerate(rows)
            if len(fields) > column and fields[column]
        }

    def _with_gaps(self, row: Row, width: int) -> Row:
        line, fields = row
        whole = self._unaligned.get(line, fields) if len(fields) < width else fields
        same_ends = all(whole[i : i + 1] == fields[i : i + 1] for i in self.heading.columns)
        return (line, whole) if same_ends and len(whole) <= width else row

    def _require_unsplit(self, rows: list[Row], column: int) -> None:
        """In `a,b,1,5`, the delimiter may be a decimal comma."""
        header, mark = self.heading.fields, self.text.options.decimal
        if self.delimiter != "," and not (self.delimiter == BLANKS and header):
            return
        width = len(header) or min((len(f) for _, f in rows if len(f) > column), default=0)
        for line, fields in rows:
            parts = fields[column : column + 2]
            if len(parts) < 2 or not (_WHOLE.fullmatch(parts[0]) and parts[1].isdigit()):
                continue
            doubt = f"{shorten(self.delimiter.join(parts))} could be one weight or two columns"
            if (len(fields) > width and (header or mark != ".")) or (mark == "," and not header):
                cause = f"{doubt}; quote it, or add a header that names every column"
                raise self.text.error(cause, line)
            if not (header or mark or self.warning) and len(parts[1]) <= 3 and "." not in parts[0]:
                self.warning = f"in line {line}, {doubt}, and is read as two"
