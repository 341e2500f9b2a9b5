"""Connected feedback vertex set on a tree decomposition, in 4^k.

A deleted vertex lies left (L) or right (R) of a cut that no edge between deleted vertices crosses.
The root lies left. Every other component may lie on either side, so it cancels.
"""

from cyclecut.spec import fvs_tw
from cyclecut.spec.meanings import Both, is_connected, leaves_forest
from cyclecut.spec.model import Choice, Forest, Spec

SPEC = Spec(
    name="connected_tw",
    method="treewidth",
    means=Both(leaves_forest, is_connected),
    states=("L", "R", "D", "C"),
    join={
        "L": ("L",  None, None, None),
        "R": (None, "R",  None, None),
        "D": (None, None, "D",  "C"),
        "C": (None, None, "C",  None),
    },
    order=fvs_tw.SPEC.order,
    levels=fvs_tw.SPEC.levels,
    choices=[
        Choice("keep", ["D"], taken=False),
        Choice("delete", ["L", "R"], taken=True),
        Choice("root", ["L"], taken=True, root=True),
    ],
    introduce=["L", "R", "D"],
    edge={**fvs_tw.SPEC.edge, ("L", "R"): []},
    accept=["L", "R", "D", "C"],
    loops_force=True,
    forest=Forest(),
)  # fmt: skip
