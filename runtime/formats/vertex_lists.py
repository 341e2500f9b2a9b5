"""Files about a graph's vertices: weights, solutions, roles and allowed choices."""

from __future__ import annotations

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Literal
from unicodedata import normalize

import numpy as np

from cyclecut.errors import InputError
from cyclecut.runtime.formats.numbers import Notation
from cyclecut.runtime.formats.tabular import (
    BLANKS,
    NUMBER,
    PREAMBLE_LINES,
    delimiter_of,
    rows_of,
    words_of,
)
from cyclecut.runtime.formats.text import Text, parse_json, shorten
from cyclecut.runtime.graphs.graph import Mask
from cyclecut.runtime.graphs.weights import exact

Lines = list[tuple[int, str]]

_HEADING = re.compile(r"(?i)weights?|costs?")


def _numbers(names: Sequence[Hashable]) -> dict[str, int]:
    """Each vertex's number, under its name in either Unicode spelling."""
    written = {str(name): number for number, name in enumerate(names)}
    accented = [name for name in written if not name.isascii()]
    forms: tuple[Literal["NFC", "NFD"], ...] = ("NFC", "NFD")
    return {normalize(form, name): written[name] for name in accented for form in forms} | written


def _weight_second(fields: list[str], column: int) -> list[str]:
    others = fields[:column] + fields[column + 1 :]
    return (
        others[:1] + fields[column : column + 1] + others[1:]
        if len(fields) > column
        else fields[:1]
    )


def read_weights(
    text: Text, names: Sequence[Hashable], signed: bool = False
) -> dict[Hashable, int | Decimal]:
    """Rows of `vertex weight`, perhaps below a title and a header."""
    known = {name: names[number] for name, number in _numbers(names).items()}
    hashed = any(name.startswith("#") for name in known)
    text = text.unfenced()
    text = replace(text, options=replace(text.options, format=None, delimiter=None, comments=None))
    delimiter = delimiter_of(text)
    rows = list(rows_of(text, delimiter))
    if hashed:  # A row that begins with a vertex is no comment.
        whole = rows_of(replace(text, options=replace(text.options, comments=False)), delimiter)
        rows = sorted({**dict(rows), **{n: row for n, row in whole if row[0] in known}}.items())
    if rows and not any(fields[0] for _, fields in rows):  # An empty margin.
        rows = [(line, fields[1:]) for line, fields in rows]

    for place, (_, header) in enumerate(rows[: PREAMBLE_LINES + 1]):
        column = next((i for i, field in enumerate(header) if _HEADING.fullmatch(field)), 1)
        if column != 1 and len(header) > 1 and known.keys().isdisjoint(header):
            rows = [(line, _weight_second(fields, column)) for line, fields in rows[place:]]
            break

    def is_data(fields: list[str]) -> bool:
        return fields[0] in known or (len(fields) == 2 and bool(NUMBER.fullmatch(fields[1])))

    skipped = next((i for i, row in enumerate(rows[: PREAMBLE_LINES + 1]) if is_data(row[1])), 0)
    width = len(rows[skipped - 1][1]) if skipped else 2
    rows = rows[skipped:]
    for line, fields in rows:
        if len(fields) < 2:
            raise text.error(f"expected a vertex and its weight, not {shorten(fields[0])}", line)
        if len(fields) > max(width, 2) and delimiter in (",", BLANKS) and fields[2][:1].isdigit():
            raise text.error(
                f"{shorten(delimiter.join(fields[1:3]))} could be one weight or two columns; "
                "quote it, or add a header that names every column",
                line,
            )
    text.require_values(field for _, fields in rows for field in fields[:2])
    notation = Notation((fields[1] for _, fields in rows), text.options.decimal)
    weights: dict[Hashable, int | Decimal] = {}
    for line, (name, value, *_) in rows:
        try:
            if name not in known:
                raise InputError(f"the graph has no vertex {shorten(name)}")
            weight = notation.weight(value, name)
            exact(weight, name, signed)
            if weights.setdefault(known[name], weight) != weight:
                raise InputError(
                    f"vertex {shorten(name)} already has the weight {weights[known[name]]}"
                )
        except InputError as error:
            raise text.error(error.cause, line) from None
    return weights


def _without_pace_lines(
    text: Text, lines: Lines, numbers: Mapping[str, int], may_be_sized: bool
) -> Lines:
    """Drop PACE's comments, its line `s PROBLEM … SIZE`, and a first line that is the size.

    `c` and `s` may be vertices too. A first number is the size only if it counts the lines below,
    and the file is named `.sol` or cannot be one that `solve` printed.
    """

    def is_marked(line: str, mark: str) -> bool:
        words = words_of(line)
        is_own = (
            line in numbers or line.strip() in numbers or all(word in numbers for word in words)
        )
        return words[0] == mark and not is_own

    rest = [row for row in lines if not is_marked(row[1], "c") and not is_marked(row[1], "s")]
    names = [
        line.strip() for _, line in rest if line in numbers or not line.lstrip().startswith("#")
    ]
    for number, line in (row for row in lines if is_marked(row[1], "s")):
        if (size := line.split()[-1]).isdecimal() and size != str(len(names)):
            raise text.error(f"this line gives the size {size}, but {len(names)} follow", number)
        return rest
    if not names or names[0] != str(len(names) - 1) or not may_be_sized:
        return rest
    is_foreign = len(rest) < len(lines) or names[0] not in numbers or names[0] in names[1:]
    if not (is_foreign or text.suffix == ".sol"):
        return rest
    first = next(row for row in rest if row[1].strip() == names[0])
    text.note("this is read as the size of the solution, and not as a vertex", first[0])
    return [row for row in rest if row is not first]


def read_solution(
    text: Text, names: Sequence[Hashable], kept: Mask | None = None, may_be_sized: bool = False
) -> Mask:
    """One vertex a line, as `solve` prints them and as PACE has them, or `solve --json`'s output.

    It must name no vertex that is `kept`.
    """
    numbers = _numbers(names)
    text = text.unfenced()
    text.require_values(line.strip('"') for _, line in text.lines())
    lines = [(number, line) for number, line in text.lines() if line.strip()]
    if lines and lines[0][1].lstrip().startswith("{") and lines[0][1].strip() not in numbers:
        import json

        try:
            lines = [(1, str(name)) for name in json.loads(text.content)["vertices"]]
        except (ValueError, KeyError, TypeError, RecursionError):
            raise text.error(
                "expected a JSON object with a list of vertices", lines[0][0]
            ) from None
    else:
        lines = _without_pace_lines(text, lines, numbers, may_be_sized)
    taken = np.zeros(len(names), dtype=np.bool_)
    for number, line in lines:
        whole = next((name for name in (line, line.strip()) if name in numbers), None)
        if whole is None and line.lstrip().startswith("#"):
            continue
        for name in words_of(line) if whole is None else [whole]:
            if name not in numbers:
                raise text.error(f"the graph has no vertex {shorten(name)}", number)
            if kept is not None and kept[numbers[name]]:
                raise text.error(f"vertex {shorten(name)} is both kept and taken", number)
            taken[numbers[name]] = True
    return taken


def read_roles(text: Text, names: Sequence[Hashable]) -> dict[int, str]:
    """Each vertex's role, from the output of `solve --roles --json`."""
    numbers, roles = _numbers(names), {}
    try:
        for role, vertices in parse_json(text)["roles"].items():
            for name in map(str, vertices):
                if name not in numbers:
                    raise text.error(f"the graph has no vertex {shorten(name)}")
                roles[numbers[name]] = role
    except (KeyError, TypeError, AttributeError):
        raise text.error("expected the output of solve --roles --json") from None
    return roles


def read_allowed(
    text: Text, names: Sequence[Hashable], choices: Sequence[Hashable]
) -> dict[Hashable, list[Hashable]]:
    """Rows of a vertex and the choices that it may make."""
    numbers, known = _numbers(names), {str(name): name for name in choices}
    options = replace(text.options, format=None, delimiter=None, comments=None)
    text, allowed = replace(text.unfenced(), options=options), dict[Hashable, list[Hashable]]()
    for place, (line, (name, *own)) in enumerate(rows_of(text, delimiter_of(text))):
        if not place and name not in numbers and known.keys().isdisjoint(own) and own:
            continue  # A header.
        if name not in numbers:
            raise text.error(f"the graph has no vertex {shorten(name)}", line)
        for wrong in (choice for choice in own or [""] if choice not in known):
            raise text.error(
                f"expected one of the choices {', '.join(known)}, not {shorten(wrong)}", line
            )
        allowed.setdefault(names[numbers[name]], []).extend(known[choice] for choice in own)
    return allowed


def read_witness(
    text: Text, names: Sequence[Hashable]
) -> tuple[dict[Hashable, Hashable] | None, list[tuple[Hashable, Hashable]]]:
    """The choices and the taken edges, if this is the output of `solve --json` and has them."""
    numbers = _numbers(names)
    text = text.unfenced()
    if not re.match(r'\s*{\s*"', text.content):
        return None, []

    def vertex(name: object) -> Hashable:
        if str(name) not in numbers:
            raise text.error(f"the graph has no vertex {shorten(str(name))}")
        return names[numbers[str(name)]]

    data = parse_json(text)
    try:
        edges = [(vertex(u), vertex(v)) for u, v in data.get("edges") or ()]
        made = data.get("choices")
        return made and {
            vertex(v): tuple(x) if isinstance(x, list) else x for v, x in made.items()
        }, edges
    except (ValueError, TypeError, AttributeError) as error:
        if isinstance(error, InputError):
            raise
        raise text.error("expected the choices and edges of solve --json") from None
