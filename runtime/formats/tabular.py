"""Rows of fields, separated by blanks or by a delimiter that is told from the content."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Iterator
from itertools import islice

from cyclecut.runtime.formats.text import Text, shorten

Row = tuple[int, list[str]]

BLANKS = " "
DELIMITERS = {"space": BLANKS, "tab": "\t", "comma": ",", "semicolon": ";"}
SAMPLE_LINES, PREAMBLE_LINES = 200, 4

NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
#: A quoted name, a tuple as NetworkX writes it, or a run of anything but blanks.
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\([^()]*,[^()]*\)(?!\S)|\S+)')
#: The line below the header of a Markdown or a printed table.
RULE = re.compile(r"[|+: ]*[-=]{2,}[-=|+: ]*")
_FIGURES = re.compile(r"[-+]?\d[\d.,eE+-]*")
_QUOTED = re.compile(r'"[^"]*"|\([^()]*\)')


def is_number(field: str) -> bool:
    return NUMBER.fullmatch(field) is not None


def words_of(line: str) -> list[str]:
    if '"' not in line and "(" not in line:
        return line.split()
    return [plain or quoted.replace('""', '"') for quoted, plain in _WORD.findall(line)]


def without_remark(fields: list[str]) -> list[str]:
    """Cut off a comment or NetworkX's attributes, which begin after the two names."""
    marks = (i for i, field in enumerate(fields) if i > 1 and field.startswith(("{", "#", "%")))
    return fields[: next(marks, None)]


def _data_lines(text: Text, names_from: float = math.inf) -> Iterator[tuple[int, str]]:
    """From the line `names_from` on, `#` begins a comment only if a blank follows."""
    comments = text.options.comments is not False
    for number, line in text.lines():
        stripped = line.strip()
        if not stripped or (stripped[0] in "-=|+:" and RULE.fullmatch(stripped)):
            continue
        if not (comments and stripped[0] in "#%/" and _is_comment(stripped, number < names_from)):
            yield number, line


def _is_comment(line: str, hash_suffices: bool) -> bool:
    """The marks could begin a name, so they need a blank."""
    return (hash_suffices and line[0] == "#") or bool(re.match(r"(#+|%+|//)(\s|$)", line))


def _separates(delimiter: str, line: str, named: bool) -> bool:
    """Whether a delimiter separates this line's fields, rather than being a part of them."""
    if delimiter not in line:
        return False
    bare = _QUOTED.sub("q", line.split(" {")[0]).strip(" ")
    fields = [field.split() for field in bare.split(delimiter)]
    if delimiter == "\t":
        fields = [field for field in fields if field]
        return len(fields) > 1 and not (
            len(fields[0]) > 1 and all(map(NUMBER.fullmatch, fields[0]))
        )
    if len(fields) < 2 or named:
        return len(fields) > 1
    words = words_of(bare)
    if len(words) < 2 or words[0].endswith(delimiter) or words[1].startswith(delimiter):
        return True
    # "0,1 0,2" is two names, and "a b 0,5" has a decimal comma.
    alike = words[0].count(delimiter) == words[1].count(delimiter)
    if alike and (delimiter in words[0] or (len(words) == 3 and NUMBER.fullmatch(words[2]))):
        return False
    return not (len(words) == 2 and delimiter not in words[0] and _FIGURES.fullmatch(words[1]))


def delimiter_of(text: Text) -> str:
    if given := text.options.delimiter:
        delimiter = DELIMITERS.get(given, given.replace("\\t", "\t"))
        if len(delimiter) != 1 or delimiter in '"\n\r':
            cause = f"the delimiter must be one character or one of {', '.join(DELIMITERS)}"
            raise text.error(f"{cause}, not {shorten(given)}")
        return delimiter
    if text.is_sheet:
        return ","
    if text.options.format in ("edgelist", "tsv"):
        return "\t" if text.options.format == "tsv" else BLANKS
    if declared := re.match(r'"?sep=([^"\n])"?\n', text.content):
        return declared[1]
    sample = [line for _, line in islice(_data_lines(text), SAMPLE_LINES) if line.strip("\t ,;|")]
    body = sample[min(PREAMBLE_LINES, len(sample) // 2) :]
    named = text.suffix == ".csv" or text.options.format == "csv"
    for delimiter in "\t;,|":
        hits = sum(_separates(delimiter, line, named and delimiter in ";,") for line in body)
        if hits and 2 * hits >= len(body):
            return delimiter
    return BLANKS


def rows_of(text: Text, delimiter: str, names_from: float = math.inf) -> Iterator[Row]:
    """The stripped fields of every row that has any, without empty ones at its end."""
    if delimiter == BLANKS:
        if '"' not in text.content and "(" not in text.content:
            yield from ((number, line.split()) for number, line in _data_lines(text))
        else:
            rows = ((number, words_of(line)) for number, line in _data_lines(text))
            yield from (row for row in rows if any(row[1]))
        return
    numbers: list[int] = []

    def lines() -> Iterator[str]:
        for number, line in _data_lines(text, names_from):
            if line.lstrip()[0] == "#" and delimiter not in line:
                continue
            if delimiter == "|" and line[0] == line.rstrip()[-1] == "|":  # A Markdown table.
                line = line[1:]
            if number > 1 or not re.fullmatch('"?sep=."?', line):
                numbers.append(number)
                yield (
                    re.sub(r'"[ ]+(?=[,;|\t]|$)', '"', line) + "\n" if '" ' in line else line + "\n"
                )

    aligned = delimiter == "\t" and text.suffix != ".tsv"  # Then any blanks may be a gap.
    try:
        for row in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=True):
            fields = list(map(str.strip, row))
            if aligned and not (len(fields) > 1 and all(fields)):
                fields = list(filter(None, fields))
                if len(fields) == 1 and len(fields[0].split()) == 2:
                    fields = fields[0].split()
            while fields and not fields[-1]:
                fields.pop()
            if fields and (fields[0][:2] != "# " or text.options.comments is False):
                yield numbers[0], fields
            numbers.clear()
    except csv.Error as error:
        raise text.error(f"malformed quoting or an overlong field ({error})", numbers[0]) from None
