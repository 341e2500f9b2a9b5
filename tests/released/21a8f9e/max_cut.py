"""Max cut on a tree decomposition, in 2^k. The taken vertices are one side, and cost nothing."""

from cyclecut.spec import Choice, Spec, Term


def checks(graph, sides, edges):
    crossing = [(u, v) for u, v in graph.edges() if sides[u] != sides[v]]
    return len(edges) == len(crossing) and all(sides[u] != sides[v] for u, v in edges)


SPEC = Spec(
    name="max_cut",
    method="treewidth",
    maximize=True,
    checks=checks,
    weighs=lambda graph, _, edges: sum(graph.edges[edge]["weight"] for edge in edges),
    states=("left", "right"),
    join={"left": ("left", None), "right": (None, "right")},
    choices=[Choice("left", ["left"], taken=True, cost=0), Choice("right", ["right"], taken=False)],
    introduce=["left", "right"],
    edge={("left", "right"): [Term("left", "right", taken=True)]},
    accept=["left", "right"],
)
