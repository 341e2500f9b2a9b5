"""A spanning tree whose leaves have a choice of their own, for `--exactly leaf=K` to count."""

from cyclecut.spec import Subgraph, from_rule

TREE = Subgraph(["leaf", "inner"], taken_edges=True)

SPEC = from_rule(
    "leafy_tree",
    {"leaf": 0, "inner": 0},
    lambda me, around: (me == "leaf") == (around.edges == 1),
    edge=lambda a, b, taken: True,
    taken=["leaf"],
    connected=TREE,
    acyclic=TREE,
)
