"""What a solution must satisfy besides the spec's tables, and the check of that."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cyclecut.errors import InputError
from cyclecut.runtime.base.arguments import whole
from cyclecut.runtime.graphs import certify
from cyclecut.runtime.graphs.expression import Expression, graph_of
from cyclecut.runtime.graphs.graph import Graph
from cyclecut.runtime.problems.verdict import Verdict
from cyclecut.runtime.tables.costs import Choices
from cyclecut.runtime.tables.partitions.driver import Quota
from cyclecut.spec import Spec

#: From the names of choices to numbers of vertices.
Sizes = Mapping[Any, int]


def _numbered(names: list[Any], sizes: Sizes | None, what: str) -> dict[int, int]:
    """A name that is a number may come as text, as on the command line."""
    if not isinstance(sizes, Mapping | None):
        raise InputError(f"{what} must map names of choices to numbers, not {sizes!r:.50}")
    numbers = {str(name): i for i, name in enumerate(names)} | {x: i for i, x in enumerate(names)}
    for wrong in (name for name in sizes or () if name not in numbers):
        raise InputError(f"{wrong!r:.50} is none of the choices {', '.join(map(str, names))}")
    return {numbers[x]: whole(n, f"the size of {x!r}", 0) for x, n in (sizes or {}).items()}


@dataclass(frozen=True)
class Constraints:
    spec: Spec
    #: By the number of a choice.
    exactly: dict[int, int]
    at_most: dict[int, int]

    @classmethod
    def of(cls, spec: Spec, exactly: Sizes | None, at_most: Sizes | None) -> Constraints:
        names = [choice.name for choice in spec.choices]
        sizes = _numbered(names, exactly, "exactly"), _numbered(names, at_most, "at_most")
        return cls(spec.without_predicates(), *sizes)

    @property
    def has_sizes(self) -> bool:
        return bool(self.exactly or self.at_most)

    def quotas(self, size: int) -> list[Quota]:
        """An exact size is two of them: one for its choice, and one for all others."""
        everything = (1 << len(self.spec.choices)) - 1
        quotas = [Quota(1 << c, n) for c, n in [*self.exactly.items(), *self.at_most.items()]]
        quotas += [Quota(everything ^ 1 << c, max(size - n, -1)) for c, n in self.exactly.items()]
        return [quota for quota in quotas if quota.most < size]

    def verdict(self, subject: Graph | Expression, choices: Choices) -> Verdict:
        """It shares no code with the solvers."""
        made, sides = np.split(choices, [subject.size])
        names = [choice.name for choice in self.spec.choices]
        counts = np.bincount(made, minlength=len(names)).tolist()
        for c, count in enumerate(counts):
            if not self.exactly.get(c, count) == count <= self.at_most.get(c, count):
                return Verdict(None, None, f"the choice {names[c]!r} has the wrong size, {count}")
        cycle, pair = None, None
        for field, own in self.spec.subgraphs.items():
            inside, among = np.array([name in own.choices for name in names])[made], subject
            if own.taken_edges:
                graph = graph_of(subject)
                among = replace(graph, edges=graph.edges[sides > 0], loops=np.zeros_like(inside))
            if field == "acyclic":
                cycle = certify.surviving_cycle(among, ~inside)
            else:
                pair = certify.separated_pair(among, inside)
        return Verdict.of(subject.names, cycle, pair)
