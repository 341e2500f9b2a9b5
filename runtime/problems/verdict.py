"""Whether something is a solution, and if not, why."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Verdict:
    """The outcome of `check`. It is true if the solution is valid."""

    #: The vertices of a cycle that survives, in order.
    cycle: list[Hashable] | None
    #: Two vertices of the solution that it does not connect, if it has to be connected.
    separated: tuple[Hashable, Hashable] | None
    #: Why a spec does not accept the set.
    rejection: str | None = None

    @classmethod
    def of(
        cls, names: Sequence[Hashable], cycle: list[int] | None, pair: tuple[int, int] | None
    ) -> Verdict:
        """From the numbers of the vertices."""
        return cls(
            [names[v] for v in cycle] if cycle else None, pair and (names[pair[0]], names[pair[1]])
        )

    def faults(self) -> list[str]:
        """What is wrong, in words."""
        cycle = [f"this cycle survives: {' '.join(map(str, self.cycle))}"] if self.cycle else []
        pair = self.separated
        apart = ["the solution does not connect {} and {}".format(*pair)] if pair else []
        return cycle + apart + ([self.rejection] if self.rejection else [])

    def __bool__(self) -> bool:
        return not self.faults()
