"""A heaviest independent set on a tree decomposition, in 2^k."""

from cyclecut.spec import Choice, Spec

SPEC = Spec(
    name="independent_set",
    method="treewidth",
    maximize=True,
    means=lambda graph, taken: not graph.subgraph(taken).edges,
    weighs=lambda graph, choices, _: sum(
        graph.nodes[v]["weight"] for v in graph if choices[v] == "in"
    ),
    states=("in", "out"),
    join={"in": ("in", None), "out": (None, "out")},
    choices=[Choice("in", ["in"], taken=True), Choice("out", ["out"], taken=False)],
    introduce=["in", "out"],
    edge={("in", "in"): []},
    accept=["in", "out"],
)
