"""The largest sizes of input, set well above real use, and checked before anything is allocated."""

from __future__ import annotations

from cyclecut.errors import InputError

MAX_VERTICES = 30_000_000
MAX_EDGES = 100_000_000
MAX_LABELS = 100_000
MAX_LINE_BYTES = 32 << 20
MAX_FILE_BYTES = 1 << 30
MAX_NESTING = 100
MAX_TOTAL_WEIGHT = 1 << 120


def require_at_most(
    count: int, limit: int, what: str, source: str | None = None, line: int | None = None
) -> None:
    if count > limit:
        raise InputError(f"{count:,} {what} are more than the limit of {limit:,}", source, line)
