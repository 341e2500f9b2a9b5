"""A lightest perfect matching on a tree decomposition, in 2^k. Vertices have nothing to choose."""

from cyclecut.spec import Choice, Spec, Term

SPEC = Spec(
    name="perfect_matching",
    method="treewidth",
    checks=lambda graph, _, edges: (
        len({v for e in edges for v in e}) == 2 * len(edges) == len(graph)
    ),
    weighs=lambda graph, _, edges: sum(graph.edges[edge]["weight"] for edge in edges),
    states=("free", "matched"),
    join={"free": ("free", "matched"), "matched": ("matched", None)},
    choices=[Choice("vertex", ["free"], taken=False)],
    introduce=["free"],
    edge={("free", "free"): [("free", "free"), Term("matched", "matched", taken=True)]},
    accept=["matched"],
)
