"""Connected dominating set on a tree decomposition, in 4^k, by Cut&Count.

A taken vertex lies left or right of a cut that no edge between taken vertices crosses. The root
lies left. Any other component may lie on either side, so it is counted twice and cancels.
"""

from pathlib import Path

import networkx as nx

import cyclecut
from cyclecut.spec import Choice, Spec, product

STATES = ("out", "left", "right")

CUT = Spec(
    name="cut",
    method="treewidth",
    means=lambda graph, taken: not taken or nx.is_connected(graph.subgraph(taken)),
    states=STATES,
    join={x: [x if x == y else None for y in STATES] for x in STATES},
    choices=[
        Choice("leave", ["out"], taken=False),
        Choice("take", ["left", "right"], taken=True),
        Choice("root", ["left"], taken=True, root=True),
    ],
    introduce=STATES,
    edge={("left", "right"): []},
    accept=STATES,
)

DOMINATING = cyclecut.load_spec(Path(__file__).with_name("dominating_set.py"))
SPEC = product("connected_dominating_set", DOMINATING, CUT)
