"""Feedback vertex set on a tree decomposition, in 3^k.

A bag vertex is deleted (∅), kept apart from the root component (D), or kept inside it (C).
"""

from cyclecut.spec.meanings import leaves_forest
from cyclecut.spec.model import Choice, Forest, Level, Order, Spec

ORDER = Order("≤", covers=[("D", "C")])

SPEC = Spec(
    name="fvs_tw",
    method="treewidth",
    means=leaves_forest,
    states=("∅", "D", "C"),
    join={
        "∅": ("∅",  None, None),
        "D": (None, "D",  "C"),
        "C": (None, "C",  None),
    },
    order=ORDER,
    levels=[Level(ORDER, filter=["C"])],
    choices=[Choice("keep", ["D"], taken=False), Choice("delete", ["∅"], taken=True)],
    introduce=["∅", "D"],
    edge={
        ("D", "D"): [("C", "D"), ("D", "C"), ("C", "C")],
        ("D", "C"): [("C", "C")],
        ("C", "C"): [],
    },
    accept=["∅", "D", "C"],
    loops_force=True,
    forest=Forest(apart="D"),
    patterns={"∅": (0, 0), "D": (0, 1), "C": (1, 0)},
)  # fmt: skip
