"""Minimum connected vertex cover on a clique-width expression, in 6^k.

A label either has a vertex outside the cover or has none, and two labels that both have one must
not be joined. The product with the shipped connectivity spec makes the cover connected.
"""

from cyclecut.spec import Choice, Spec, connectivity, product

COVER = Spec(
    name="vertex_cover",
    method="cliquewidth",
    means=lambda graph, taken: all(u in taken or v in taken for u, v in graph.edges()),
    states=("full", "gap"),
    join={
        "full": ("full", "gap"),
        "gap":  ("gap",  "gap"),
    },
    choices=[Choice("take", ["full"], taken=True), Choice("leave", ["gap"], taken=False)],
    edge={("gap", "gap"): []},
    accept=["full", "gap"],
    loops_force=True,
)  # fmt: skip

SPEC = product("connected_vertex_cover", COVER, connectivity.SPEC)
