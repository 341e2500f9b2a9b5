"""Minimum feedback vertex sets: break all cycles of a graph by deleting the fewest vertices.

>>> import cyclecut
>>> cyclecut.solve([(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 3)]).vertices
[3]
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cyclecut.errors import (
    BuildError,
    ClusterError,
    CyclecutError,
    InputError,
    LimitError,
    MemoryLimitError,
    ProofError,
    SpecError,
)

if TYPE_CHECKING:
    from cyclecut.decomposing import decompose, read, read_td, write
    from cyclecut.results import (
        Counts,
        Decomposition,
        OptimalCount,
        Parities,
        Sample,
        Solution,
    )
    from cyclecut.runtime.constructions.instances import LowerBoundInstance
    from cyclecut.runtime.graphs.expression import Expression, ExpressionBuilder
    from cyclecut.runtime.graphs.graph import Graph
    from cyclecut.runtime.graphs.tree_decomposition import TreeDecomposition
    from cyclecut.runtime.problems.verdict import Verdict
    from cyclecut.solving import check, count, count_optimal, count_total, sample, solutions, solve
    from cyclecut.verifying import certificate, verify
    from cyclecut.workbench import convolve, from_csp, generate, load_spec

__version__ = "0.4.0"

# Names are imported on first use, so that a command loads only what it needs.
_HOMES = {
    "decomposing": ["decompose", "read", "read_td", "write"],
    "results": [
        "Counts",
        "Decomposition",
        "OptimalCount",
        "Parities",
        "Sample",
        "Solution",
    ],
    "runtime.problems.verdict": ["Verdict"],
    "runtime.graphs.expression": ["Expression", "ExpressionBuilder"],
    "runtime.graphs.graph": ["Graph"],
    "runtime.constructions.instances": ["LowerBoundInstance"],
    "runtime.graphs.tree_decomposition": ["TreeDecomposition"],
    "solving": ["check", "count", "count_optimal", "count_total", "sample", "solutions", "solve"],
    "verifying": ["certificate", "verify"],
    "workbench": ["convolve", "from_csp", "generate", "load_spec"],
}

__all__ = [
    "BuildError", "ClusterError", "Counts", "CyclecutError", "Decomposition", "Expression",
    "ExpressionBuilder", "Graph", "InputError", "LimitError", "LowerBoundInstance",
    "MemoryLimitError", "OptimalCount", "Parities", "ProofError", "Sample", "Solution",
    "SpecError", "TreeDecomposition", "Verdict", "certificate", "check", "convolve", "count",
    "count_optimal", "count_total", "decompose", "from_csp", "generate", "load_spec", "read",
    "read_td", "sample", "solutions", "solve", "verify", "write",
]  # fmt: skip

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"cyclecut.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'cyclecut' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
