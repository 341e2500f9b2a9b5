"""What several stages ask about a part."""

from __future__ import annotations

from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.problem import Part
from cyclecut.spec import connected_tw


def is_connected(part: Part) -> bool:
    """Whether its solutions must be."""
    return part.problem.specs["treewidth"] is connected_tw.SPEC


def suits_partitions(part: Part, bounds: Bounds) -> bool:
    """Many different weights give the kernels' tables many layers. Partitions do not mind them,
    but need a bound that is nearly tight."""
    tuning = part.tuning
    return (
        not is_connected(part)
        and part.order.width <= tuning.partition_width
        and bounds.gap <= tuning.partition_gap
        # Not `np.unique`, whose first call spends 15 ms on importing `numpy.ma`.
        and len(set(part.graph.weights.tolist())) >= tuning.many_weights
    )
