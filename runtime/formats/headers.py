"""What stands above the edges of a table: titles, counts, and a header that names the columns."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

from cyclecut.runtime.formats.shapes import NUMBERED, named_columns, plain
from cyclecut.runtime.formats.tabular import (
    BLANKS,
    PREAMBLE_LINES,
    RULE,
    Row,
    is_number,
    rows_of,
    words_of,
)
from cyclecut.runtime.formats.text import Text, shorten

HEAD_ROWS = 60
#: Words that may stand before the ends in a header behind `#`. Others make it a sentence.
_LEADING = re.compile(r"(edge)?(id|index|key|no)|t|time(stamp)?|date|year|weight|type|")


@dataclass(frozen=True)
class Heading:
    #: The last line that holds no edge, and its fields.
    line: int = 0
    fields: list[str] = field(default_factory=list)
    columns: tuple[int, int] = (0, 1)
    #: Whether the fields say which columns are the ends, and whether they stand behind `#`.
    names_ends: bool = False
    hidden: bool = False

    @property
    def margin(self) -> int:
        """How many columns on the left are an index, or empty."""
        return 0 if self.names_ends else min(self.columns)

    @cached_property
    def type_column(self) -> int | None:
        return next((i for i, name in enumerate(self.fields) if plain(name) == "type"), None)


def _shape(name: str) -> str:
    return "0" if is_number(name) else "a" if len(name) == 1 else re.sub(r"\d+", "0", name)


class _Finder:
    def __init__(self, text: Text, delimiter: str, head: list[Row]) -> None:
        self.text, self.delimiter, self.head = text, delimiter, head[:HEAD_ROWS]
        self.usual = Counter(len(fields) for _, fields in self.head).most_common(1)[0][0]
        self.columns = (0, 1)

    def _line(self, number: int) -> str:
        return next(islice(self.text.lines(), number - 1, None), (0, ""))[1]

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

    def _ambiguous(self, row: Row, what: str = "a header") -> Exception:
        cause = f"{shorten(' '.join(row[1]))} could be {what} or an edge"
        ends = ", and name the two ends with --columns" * (self.usual > 2)
        return self.text.error(f"{cause}; say --header or --no-header{ends}", row[0])

    def _hidden_rows(self) -> list[Row]:
        """The comments above the first row that have a field for each column, nearest first."""
        rows = []
        for number, line in islice(self.text.lines(), self.head[0][0] - 1):
            bare = line.strip().lstrip("#%").lstrip(" ")
            fields = words_of(bare) if self.delimiter in " \t" and "\t" not in bare else None
            fields = fields or [
                part.strip(' "') for part in bare.split(self.delimiter.replace(" ", "\t"))
            ]
            rows += [(number, fields)] * (len(fields) >= self.usual > 1)
        return rows[::-1]

    def _hidden_header(self) -> Heading | None:
        for line, fields in self._hidden_rows():
            fits = len(fields) == self.usual or self.delimiter != BLANKS
            if fits and (columns := named_columns(fields)):
                first, second = sorted(columns)
                others = fields[:first] + fields[first + 1 : second]
                if self.delimiter != BLANKS or all(_LEADING.fullmatch(plain(f)) for f in others):
                    return Heading(line, fields, (first, second), names_ends=True, hidden=True)
        return None

    def _explicit_header(self) -> Heading | None:
        """A header that names its columns."""
        head = self.head
        for index, row in enumerate(head[: PREAMBLE_LINES + 1]):
            columns = named_columns(row[1])
            wordy = self.delimiter == BLANKS and len(row[1]) > len(head[-1][1])
            if columns is None or (wordy and (index or max(columns) > 1)):
                continue
            if not self.text.options.header:
                shapes = {_shape(field) for _, fields in head[index + 1 :] for field in fields}
                like_the_rest = all(_shape(row[1][i]) in shapes for i in columns)
                numbered = all(NUMBERED.fullmatch(plain(row[1][i])) for i in columns)
                if (numbered and like_the_rest) or any(
                    self._recurs(r, (0, 1)) for r in head[:index]
                ):
                    return None
                if self._recurs(row, columns):
                    if self.delimiter == BLANKS:
                        self.text.note("read as an edge; --header skips it", row[0])
                        return None
                    raise self._ambiguous(row)
            for line, _ in head[:index]:
                self.text.note("skipped as a title", line)
            if len(row[1]) == self.usual - 1 and self._line(row[0]).startswith("\t"):  # An index.
                return Heading(row[0], ["", *row[1]], (columns[0] + 1, columns[1] + 1), True)
            return Heading(*row, columns, names_ends=True)
        return None

    def _counts_the_rest(self) -> bool:
        """Whether the first row is `VERTICES EDGES`, or a matrix's `ROWS COLUMNS ENTRIES`."""
        fields = self.head[0][1]
        if len(fields) not in (2, 3) or not all(re.fullmatch("[0-9]{1,12}", f) for f in fields):
            return False
        *sides, edges = map(int, fields)
        if not 2 < edges <= self.text.content.count("\n") or sides[0] != sides[-1]:
            return False
        found, names = 0, set[str]()
        for _, others in islice(rows_of(self.text, self.delimiter), 1, edges + 2):
            found += 1
            names.update(others[:2])
        if found != edges or len(names) > sides[0]:
            return False
        return all(int(name) <= sides[0] for name in names if name.isdecimal() and len(name) < 19)

    def _is_preamble(self, row: Row, below: list[Row]) -> bool:
        """Whether a leading row is a title or a header, rather than an edge on its own."""
        number, fields = row
        body = [fields for _, fields in below[min(PREAMBLE_LINES, len(below) // 2) :]]
        if fields[:1] == fields[1:2] and fields[0]:
            return False  # A loop forces its vertex, so it must never be mistaken.
        if body and not fields[0] and all(other[0] for other in body):
            return True  # The header of a table with an index.
        near = self.columns if len(fields) <= len(body[-1] if body else ()) + 1 else (0,)
        if not body or self._recurs(row, near):
            return False
        if len(fields) > 2 and fields[2].startswith(("{", "#")):
            return False
        if len(fields) not in {len(other) for other in body}:
            return not all(map(is_number, fields)) or len(fields) == 1
        wordy = [  # Columns that hold numbers everywhere but here.
            not is_number(field)
            and all(len(other) > column and is_number(other[column]) for other in body)
            for column, field in enumerate(fields)
        ]
        if any(wordy[2:]) or (any(wordy) and not any(map(is_number, fields))):
            return True
        shapes = {_shape(other[i]) for other in body for i in self.columns if i < len(other)}
        if not any(_shape(fields[i]) in shapes for i in self.columns if i < len(fields)):
            if self.delimiter not in (BLANKS, "\t") or self.text.suffix == ".tsv":
                raise self._ambiguous(row)
            self.text.note("read as an edge that touches no other; --header skips it", number)
        return False

    def _rows_above_edges(self) -> int:
        head, options = self.head, self.text.options
        if RULE.fullmatch(self._line(head[0][0] + 1).strip()):
            return 1
        if options.header:
            place = next(i for i, (_, fields) in enumerate(head) if len(fields) == self.usual)
            is_edge = all(map(is_number, head[place][1])) or self._recurs(head[place], self.columns)
            return place + (not place or not is_edge)
        if self._counts_the_rest():
            if options.format != "edgelist":
                raise self._ambiguous(head[0], "the counts of vertices and edges,")
            self.text.note(
                "read as an edge, though it may hold counts; --header skips it", head[0][0]
            )
        skipped = 0
        while skipped < PREAMBLE_LINES and self._is_preamble(head[skipped], head[skipped + 1 :]):
            self.text.note("skipped as a title or header; --no-header reads it", head[skipped][0])
            skipped += 1
        return skipped

    def _guess(self) -> Heading:
        skipped = 0
        if self.text.options.header is not False:
            if found := self._explicit_header() or self._hidden_header():
                return found
            skipped = self._rows_above_edges()
        line, fields = self.head[skipped - 1] if skipped else (0, [])
        if (
            plain("".join(fields[1:2])) in ("weight", "value", "cost")
            and not self.text.options.columns
        ):
            raise self.text.error("the second column holds weights, not an edge's other end", line)
        # A table that starts with an empty cell has an index or a margin in its first column.
        first = next(i for i, cell in enumerate([*(fields or self.head[0][1]), "end"]) if cell)
        return Heading(line, fields, (first, first + 1))

    def find(self) -> Heading:
        given = self.text.options.columns
        if given is None:
            return self._guess()
        wanted = [
            str(part).strip() for part in (given.split(",") if isinstance(given, str) else given)
        ]
        if len(wanted) != 2 or wanted[0] == wanted[1]:
            raise self.text.error("--columns needs two different columns, such as 2,3 or from,to")
        if all(re.fullmatch("[1-9][0-9]{0,5}", part) for part in wanted):
            self.columns = int(wanted[0]) - 1, int(wanted[1]) - 1
            return replace(self._guess(), columns=self.columns, names_ends=True)
        hidden = self._hidden_rows()
        for row in self.head[: PREAMBLE_LINES + 1] + hidden:
            for fold in (str, str.casefold):
                names = [fold(name) for name in row[1]]
                if all(fold(part) in names for part in wanted):
                    first, second = (names.index(fold(part)) for part in wanted)
                    return Heading(*row, (first, second), names_ends=True, hidden=row in hidden)
        cause = f"no header has the columns {shorten(wanted[0])} and {shorten(wanted[1])}"
        raise self.text.error(f"{cause}; the first row is {shorten(' '.join(self.head[0][1]))}", 1)


def find_heading(text: Text, delimiter: str, head: list[Row]) -> Heading:
    return _Finder(text, delimiter, head).find() if head else Heading()
