"""A file of many graph6 or sparse6 codes, read as it comes and never held whole."""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from itertools import chain
from typing import Any

from cyclecut.errors import InputError
from cyclecut.runtime.formats.text import (
    compression_of,
    damage_reported,
    guess_encoding,
    name_of,
    opened,
)
from cyclecut.runtime.graphs import sizes

CHUNK = 1 << 14
HEADER = re.compile(r"(?m)^>>\w+6<<")


def format_of(code: str) -> str:
    return "sparse6" if code.startswith(":") else "graph6"


def _chunks(raw: Any, name: str) -> Iterator[bytes]:
    """Whatever has arrived, without waiting for more."""
    stream = io.BufferedReader(raw)
    try:
        if module := compression_of(stream.peek(10)):
            with damage_reported(module, name), import_module(module).open(stream) as inner:
                yield from iter(lambda: inner.read1(CHUNK), b"")
        else:
            yield from iter(lambda: stream.read1(CHUNK), b"")
    finally:
        with suppress(ValueError):
            stream.detach()


def _texts(chunks: Iterator[bytes], encoding: str | None, name: str) -> Iterator[str]:
    """Bytes that are no text become characters that no code has."""
    first = next(chunks, b"")
    try:
        "".encode(encoding := encoding or guess_encoding(first))
        letters = codecs.getincrementaldecoder(encoding)("replace")
    except LookupError:
        raise InputError(f"the encoding {encoding!r:.50} is unknown", name) from None
    decoder = io.IncrementalNewlineDecoder(letters, translate=True)
    try:
        yield from map(decoder.decode, chain([first], chunks))
        yield decoder.decode(b"", final=True) + "\n"
    except UnicodeError:
        raise InputError(f"this is not {encoding} text", name) from None


def batches(path: str, encoding: str | None) -> Iterator[list[tuple[int, str]]]:
    """The codes that have arrived, each with the number of its line."""
    name, number, begun, length = name_of(path), 1, list[str](), 0
    with opened(path) as raw:
        for text in _texts(_chunks(raw, name), encoding, name):
            whole, line_break, rest = text.replace("\ufeff", "").rpartition("\n")
            if line_break:
                lines = HEADER.sub("", "".join([*begun, whole])).split("\n")
                yield [pair for pair in enumerate(map(str.strip, lines), number) if pair[1]]
                number, begun, length = number + len(lines), [], 0
            begun.append(rest)
            if (length := length + len(rest)) > sizes.MAX_LINE_BYTES:
                cause = f"the line is over the limit of {sizes.MAX_LINE_BYTES:,} bytes"
                raise InputError(cause, name, number)
