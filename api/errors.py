"""The exceptions that cyclecut raises on purpose. Every layer may import this module."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cyclecut.results import Solution


class CyclecutError(Exception):
    """Base class of every error that has a message meant for the user."""


class InputError(CyclecutError, ValueError):
    """A file, graph or option is malformed. `source` and `line` say where, if known."""

    def __init__(self, cause: str, source: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, source, line)
        self.cause, self.source, self.line = cause, source, line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.source, self.line) if part is not None)
        return f"{place}: {self.cause}" if place else self.cause


class SpecError(InputError):
    """A spec is malformed, so there is nothing to prove or refute."""


class ProofError(CyclecutError):
    """An identity that a spec claims is false."""


class BuildError(CyclecutError):
    """The kernels of a user's spec could not be compiled."""


class LimitError(CyclecutError):
    """A time limit, a memory limit or an interrupt ended the work."""


class MemoryLimitError(LimitError):
    """The tables would not fit in memory."""


class ClusterError(CyclecutError):
    """A Dask cluster cannot be reached, was lost, or cannot be trusted with the work."""

    #: If that ended `solve`, what it had found by then.
    solution: Solution | None = None
