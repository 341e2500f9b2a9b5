"""2-domination on a tree decomposition, in 4^k: a vertex outside the set has two neighbours in it.

Such a vertex counts these neighbours, up to two. The generator derives the fast convolution.
"""

from cyclecut.spec import Choice, Spec


def means(graph, taken):
    return all(v in taken or sum(u in taken for _, u in graph.edges(v)) >= 2 for v in graph)


SPEC = Spec(
    name="two_domination",
    method="treewidth",
    means=means,
    states=("in", "0", "1", "2"),
    join={
        "in": ("in", None, None, None),
        "0":  (None, "0",  "1",  "2"),
        "1":  (None, "1",  "2",  "2"),
        "2":  (None, "2",  "2",  "2"),
    },
    choices=[Choice("take", ["in"], taken=True), Choice("leave", ["0"], taken=False)],
    introduce=["in", "0"],
    edge={("in", "0"): [("in", "1")], ("in", "1"): [("in", "2")]},
    accept=["in", "2"],
)  # fmt: skip
