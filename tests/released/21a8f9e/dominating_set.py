"""Minimum dominating set on a tree decomposition, in 3^k.

A bag vertex is in the set, or outside it and still waiting, or outside it and already covered.
No convolution is declared: the generator derives one from the join table.
"""

import networkx as nx

from cyclecut.spec import Choice, Spec

SPEC = Spec(
    name="dominating_set",
    method="treewidth",
    means=nx.is_dominating_set,
    states=("in", "waiting", "covered"),
    join={
        "in":      ("in", None,      None),
        "waiting": (None, "waiting", "covered"),
        "covered": (None, "covered", "covered"),
    },
    choices=[Choice("take", ["in"], taken=True), Choice("leave", ["waiting"], taken=False)],
    introduce=["in", "waiting"],
    edge={("in", "waiting"): [("in", "covered")]},
    accept=["in", "covered"],
)  # fmt: skip
