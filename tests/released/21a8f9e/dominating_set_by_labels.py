"""Minimum dominating set on a clique-width expression, in 4^k.

A label's state says whether it has a vertex in the set, and whether it has one that is still
waiting for a neighbour in the set.
"""

import networkx as nx

from cyclecut.spec import Choice, Spec

SPEC = Spec(
    name="dominating_set_by_labels",
    means=nx.is_dominating_set,
    states=("neither", "in", "waiting", "both"),
    join={
        "neither": ("neither", "in",   "waiting", "both"),
        "in":      ("in",      "in",   "both",    "both"),
        "waiting": ("waiting", "both", "waiting", "both"),
        "both":    ("both",    "both", "both",    "both"),
    },
    choices=[Choice("take", ["in"], taken=True), Choice("leave", ["waiting"], taken=False)],
    edge={
        ("in", "waiting"):   [("in", "neither")],
        ("in", "both"):      [("in", "in")],
        ("both", "waiting"): [("both", "neither")],
        ("both", "both"):    [("in", "in")],
    },
    accept=["neither", "in"],
)  # fmt: skip
