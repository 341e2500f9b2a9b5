"""What several stages ask about a part."""

from __future__ import annotations

from cyclecut.runtime.problems.problem import Part
from cyclecut.runtime.specs.local import LocalSpec


def local_spec(part: Part) -> LocalSpec:
    spec: LocalSpec = vars(part.problem)["local"]
    return spec


def share_beside_tables(part: Part) -> float:
    """Of a round, for other stages. It is small while tables are about to end the run."""
    return 1 if part.expected_work > part.tuning.near_tables else part.tuning.near_tables_share
