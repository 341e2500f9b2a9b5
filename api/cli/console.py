"""Standard output gets the answer and nothing else. Everything about it goes to standard error."""

from __future__ import annotations

import io
import sys
import threading
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from itertools import chain

ANSWERED, NO, BAD_INPUT, LIMITED = range(4)

BAR_CELLS, BAR_DELAY, BAR_INTERVAL = 20, 0.5, 0.1
CHUNK = 1 << 20
_CLEAR_LINE = "\r\x1b[K"


def _digits(value: object) -> str:
    """Python refuses to write an integer of more than 4,300 digits, but not a decimal."""
    return (
        format(Decimal(value), "f")
        if type(value) is int or isinstance(value, Decimal)
        else str(value)
    )


def spaced(row: Iterable[object]) -> str:
    return " ".join(map(_digits, row))


def _json(value: object) -> str:
    import json

    if type(value) is int or isinstance(value, Decimal):  # Exactly, where a float would round.
        return _digits(value)
    if isinstance(value, list | tuple) and value and not isinstance(value[0], str):
        return f"[{', '.join(map(_json, value))}]"
    return "null" if value == float("inf") else json.dumps(value)


def _json_chunks(fields: Mapping[str, object]) -> Iterator[str]:
    yield "{"
    for place, (key, value) in enumerate(fields.items()):
        yield f"{', ' * bool(place)}{_json(key)}: "
        yield from value.chunks() if isinstance(value, JsonList) else [_json(value)]
    yield "}"


def json_object(fields: Mapping[str, object]) -> str:
    return "".join(_json_chunks(fields))


class JsonList:
    """A list that may outgrow the memory. It waits in a temporary file for the end of the run."""

    def __init__(self) -> None:
        import tempfile

        self.count = 0
        self._file = tempfile.SpooledTemporaryFile(CHUNK, "w+")  # noqa: SIM115

    def append(self, item: object) -> None:
        self._file.write(", " * bool(self.count) + _json(item))
        self.count += 1

    def chunks(self) -> Iterator[str]:
        with self._file:
            self._file.seek(0)
            yield "["
            yield from iter(lambda: self._file.read(CHUNK), "")
            yield "]"


def _printable(message: str) -> str:
    """A name from a file must not move the cursor or retitle the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in message)


class Console:
    def __init__(self, options: Namespace) -> None:
        self.quiet, self.verbose, self.json = options.quiet, options.verbose, options.json
        self._bar_shown = False
        self._logged: set[str] = set()
        if isinstance(sys.stdout, io.TextIOWrapper):  # Names are data, whatever the locale.
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")

    def _tell(self, message: str) -> None:
        if sys.stderr is not None:
            print(_CLEAR_LINE * self._bar_shown + _printable(message), file=sys.stderr)

    def say(self, message: str) -> None:
        if not self.quiet:
            self._tell(message)

    def once(self, message: str) -> None:
        if message not in self._logged:
            self._logged.add(message)
            self.say(message)

    def note(self, message: str) -> None:
        self.once(f"cyclecut: note: {message}")

    def log(self, message: str) -> None:
        """Stages repeat themselves from round to round, and the user hears each line once."""
        if self.verbose:
            self.once(message)

    def warn(self, message: str) -> None:
        self._tell(f"cyclecut: {message}")

    def fail(self, message: str) -> None:
        self.warn(message)
        if self.json:
            self.answer({"error": message}, [])

    def answer(self, fields: Mapping[str, object], lines: Iterable[object]) -> None:
        """Print the JSON object if it was asked for, and otherwise the lines."""
        if self.json:
            self._put(chain(_json_chunks(fields), ["\n"]))
        else:
            self.write(lines)

    def write(self, lines: Iterable[object]) -> None:
        self._put(["\n".join([*map(str, lines), ""])])

    def _put(self, chunks: Iterable[str]) -> None:
        sys.stdout.write(_CLEAR_LINE * (self._bar_shown and sys.stdout.isatty()))
        sys.stdout.writelines(chunks)
        sys.stdout.flush()

    @contextmanager
    def progress(self, state: Callable[[], tuple[float, str]]) -> Iterator[None]:
        """Show a bar on a terminal. `state` gives the part that is done, and a caption."""
        if self.quiet or sys.stderr is None or not sys.stderr.isatty():
            yield
            return
        done = threading.Event()

        def draw() -> None:
            while not done.wait(BAR_INTERVAL if self._bar_shown else BAR_DELAY):
                share, caption = state()
                bar = ("#" * int(share * BAR_CELLS)).ljust(BAR_CELLS, "-")
                self._bar_shown = True
                print(f"{_CLEAR_LINE}[{bar}] {caption}", end="", file=sys.stderr, flush=True)

        from cyclecut.runtime.base.threads import start_thread

        painter = start_thread(draw)
        try:
            yield
        finally:
            done.set()
            if painter:
                painter.join()
            print(_CLEAR_LINE * self._bar_shown, end="", file=sys.stderr, flush=True)
            self._bar_shown = False
