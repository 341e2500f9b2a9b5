"""The one place that turns a file into text: decompression, size limits and encodings."""

from __future__ import annotations

import codecs
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from importlib import import_module
from itertools import chain, islice
from pathlib import PurePath
from typing import IO, Any

from cyclecut.errors import InputError
from cyclecut.files import StrPath
from cyclecut.runtime.formats.spreadsheet import UNUSABLE, cells_as_csv
from cyclecut.runtime.graphs import sizes

CHUNK = 1 << 20
#: Up to this size a file is kept as it is read. A larger one is measured first, so that refusing it
#: takes no memory.
KEPT_BYTES = 48 << 20
COMPRESSIONS = {rb"\x1f\x8b": "gzip", rb"BZh[1-9](1AY&SY|\x17rE8P)": "bz2", rb"\xfd7zXZ\0": "lzma"}
FOREIGN = {
    rb"\x28\xb5\x2f\xfd": "a zstd archive; unpack it",
    rb"\xd0\xcf\x11\xe0": "an old or encrypted spreadsheet; save it as CSV",
    rb"\x93NUMPY": "a NumPy array; load it in Python, or save it as CSV",
    rb"\x80[\x02-\x05]": "a Python pickle; load it in Python, or save it as CSV",
    rb"MATLAB \d\.\d MAT": "a MATLAB file; save it as CSV, or as Matrix Market",
    rb"PAR1\x15|ARROW1\0": "a Parquet or Arrow table; load it in Python, or save it as CSV",
}
BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True)
class ReadOptions:
    """How to read files. Every `None` means: tell from the content."""

    format: str | None = None
    multigraph: bool = False
    undirected: bool = False
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    columns: str | Sequence[str | int] | None = None
    comments: bool | None = None
    names: str | None = None
    sheet: str | None = None
    #: The column or the attribute of edges to keep.
    edge_weights: str | None = None
    #: Receives a sentence about each guess that the user may want to overrule.
    note: Callable[[str], None] = field(default=lambda _: None, compare=False)


@dataclass(frozen=True)
class Text:
    name: str
    content: str
    options: ReadOptions
    #: Whether the content is a spreadsheet's cells, as CSV.
    is_sheet: bool = False

    @property
    def suffix(self) -> str:
        """The file name's ending, without that of a compression."""
        return PurePath(re.sub(r"\.(gz|bz2|xz)$", "", self.name.lower())).suffix

    def chunks(self, start: int = 0) -> Iterator[str]:
        """The content in chunks of whole lines, so that no list of all lines is ever held."""
        while start < len(self.content):
            end = self.content.find("\n", start + CHUNK // 16) + 1 or len(self.content)
            yield self.content[start:end]
            start = end

    def lines(self) -> Iterator[tuple[int, str]]:
        """Every line with its number, unstripped."""
        lines = (chunk.removesuffix("\n").split("\n") for chunk in self.chunks())
        return enumerate(chain.from_iterable(lines), 1)

    def records(self, comments: tuple[str, ...]) -> Iterator[tuple[int, list[str]]]:
        """The words of each line that is neither blank nor begins with a comment's mark."""
        for number, line in self.lines():
            words = line.split()
            if words and not words[0].startswith(comments):
                yield number, words

    def line_at(self, offset: int) -> int:
        return self.content.count("\n", 0, offset) + 1

    def unfenced(self) -> Text:
        """What a Markdown fence holds, if there is one. Lines keep their numbers."""
        if "```" not in self.content and "~~~" not in self.content:
            return self
        fences = list(islice(re.finditer(r"(?m)^ *(```|~~~)[`~]* ?\w* *$", self.content), 3))
        if len(fences) > 2:
            raise self.error("there is a second Markdown fence", self.line_at(fences[2].start()))
        if len(fences) < 2:
            return self
        start, end = fences[0].end(), fences[1].start()
        if self.content[: fences[0].start()].strip() or self.content[fences[1].end() :].strip():
            self.note("the text outside the Markdown fence is ignored", self.line_at(start))
        return replace(self, content="\n" * (self.line_at(start) - 1) + self.content[start:end])

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(cause, self.name, line)

    def note(self, remark: str, line: int | None = None) -> None:
        self.options.note(str(self.error(remark, line)))

    def integer(self, word: str, what: str, line: int, highest: int, lowest: int = 1) -> int:
        if not (word.isascii() and word.isdigit() and len(word) < 30):
            raise self.error(f"{what} must be a whole number, not {shorten(word)}", line)
        if not lowest <= (value := int(word)) <= highest:
            raise self.error(f"{what} {word} is not between {lowest} and {highest:,}", line)
        return value

    def count(self, word: str, what: str, line: int, limit: int) -> int:
        """A number that a header claims, refused before anything of that size is allocated."""
        value = self.integer(word, f"the number of {what}", line, 10**30, lowest=0)
        sizes.require_at_most(value, limit, what, self.name, line)
        return value

    def require_count(self, found: int, promised: int, what: str, line: int) -> None:
        if found != promised:
            hint = "; is it truncated?" if found < promised else ""
            cause = f"the header promises {promised} {what}, but the file has {found}{hint}"
            raise self.error(cause, line)

    def require_values(self, cells: Iterable[str]) -> None:
        for cell in cells if self.is_sheet else ():
            if cell.startswith(UNUSABLE):
                raise self.error(cell.removeprefix(UNUSABLE))

    def require_undirected(self, evidence: str, line: int | None = None) -> None:
        if not self.options.undirected:
            raise self.error(
                f"{evidence}, and directed cycles are a different problem; "
                "--undirected ignores the directions",
                line,
            )


def shorten(text: str) -> str:
    return repr(text if len(text) <= 50 else text[:47] + "...")


def _chunks(stream: IO[bytes], name: str) -> Iterator[bytes]:
    size, line, length, is_json = 0, 1, 0, False
    while chunk := stream.read(CHUNK):
        is_json |= not size and bool(re.match(rb'[\xef\xbb\xbf\xfe\xff\0\s]*\{[\0\s]*"', chunk))
        size += len(chunk)
        last_break = max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
        length = length + len(chunk) if last_break < 0 else len(chunk) - last_break
        line += chunk.count(b"\n")
        if length > sizes.MAX_LINE_BYTES and not is_json:
            raise InputError(
                f"the line is over the limit of {sizes.MAX_LINE_BYTES:,} bytes", name, line
            )
        if size > sizes.MAX_FILE_BYTES:
            raise InputError(
                f"the content is over the limit of {sizes.MAX_FILE_BYTES:,} bytes", name
            )
        yield chunk


def _contents(raw: IO[bytes], name: str) -> bytes:
    if not raw.seekable():
        import tempfile

        with tempfile.SpooledTemporaryFile(KEPT_BYTES) as copy:
            for chunk in _chunks(raw, name):
                copy.write(chunk)
            copy.seek(0)
            return _contents(copy, name)
    start, module = raw.tell(), compression_of(raw.read(10))

    def chunks() -> Iterator[bytes]:
        raw.seek(start)
        return _decompressed(module, raw, name) if module else _chunks(raw, name)

    kept, size = [], 0
    for chunk in chunks():
        size += len(chunk)
        kept += [chunk] * (size <= KEPT_BYTES)
    return b"".join(kept if size <= KEPT_BYTES else chunks())


def compression_of(start: bytes) -> str | None:
    """The module that unpacks a file which begins like this."""
    return next((module for mark, module in COMPRESSIONS.items() if re.match(mark, start)), None)


@contextmanager
def damage_reported(module: str, name: str) -> Iterator[None]:
    own = getattr(import_module(module), "LZMAError", OSError)
    try:
        yield
    except (EOFError, OSError, zlib.error, own) as error:
        raise InputError(f"the compressed data is truncated or damaged ({error})", name) from None


def _decompressed(module: str, raw: IO[bytes], name: str) -> Iterator[bytes]:
    with damage_reported(module, name), import_module(module).open(raw) as stream:
        yield from _chunks(stream, name)


def guess_encoding(data: bytes) -> str:
    for mark, encoding in BOMS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2], data[1:200:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 3 and others.count(0) < len(others) / 10:
            return encoding
    declared = re.match(rb"<\?xml[^>]*encoding=[\"']([\w-]+)", data)
    return declared[1].decode() if declared else "utf-8"


def _decode(data: bytes, name: str, options: ReadOptions) -> str:
    for mark, what in FOREIGN.items():
        if re.match(mark, data):
            raise InputError(f"this is {what}", name)
    encoding = options.encoding or guess_encoding(data)
    for attempt in [encoding] + ["cp1252"] * (encoding == "utf-8" and not options.encoding):
        try:
            content = data.decode(attempt)
        except LookupError:
            raise InputError(f"the encoding {shorten(attempt)} is unknown", name) from None
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            # Some UTF-8 beside some other encoding would make two vertices of one name.
            if re.search(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}", data):
                break
        else:
            if attempt != encoding:
                options.note(f"{name}:{line}: not UTF-8, so read as Windows-1252; see --encoding")
            return content
    raise InputError(f"this is not {encoding} text; name the encoding with --encoding", name, line)


def name_of(path: StrPath) -> str:
    return "<stdin>" if path == "-" else os.fspath(path)


@contextmanager
def opened(path: StrPath) -> Iterator[IO[bytes]]:
    """A file, or standard input for "-"."""
    try:
        if path != "-":
            with open(path, "rb", buffering=0) as raw:
                yield raw
        elif sys.stdin is None:
            raise InputError("standard input is closed", name_of(path))
        else:
            # Unbuffered, because a read that is left behind must not hold a lock at exit.
            yield getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror}", name_of(path)) from None


def read_text(path: StrPath, options: ReadOptions) -> Text:
    with opened(path) as raw:
        data = _contents(raw, name := name_of(path))
    if data.startswith(b"PK\x03\x04"):
        return Text(name, cells_as_csv(data, name, options.sheet), options, is_sheet=True)
    content = _decode(data, name, options).replace("\r\n", "\n").replace("\r", "\n")
    # Joined files keep their byte-order marks, and DOS programs end with Ctrl-Z.
    content = content.replace("\ufeff", "").removesuffix("\x1a")
    if "\0" in content:
        line = content.count("\n", 0, content.index("\0")) + 1
        raise InputError("this is binary data, not text", name, line)
    return Text(name, content, options)


def parse_json(text: Text, decimals: Callable[[str], object] = float) -> Any:
    import json

    try:
        return json.loads(text.content, parse_float=decimals)
    except json.JSONDecodeError as error:
        raise text.error(f"malformed JSON: {error.msg}", error.lineno) from None
    except (RecursionError, ValueError):
        raise text.error("malformed JSON: it nests too deeply, or a number is too long") from None
