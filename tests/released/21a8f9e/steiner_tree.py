"""A Steiner tree with weights on its edges, in 3^k by Cut&Count. `--take` names the terminals.

A taken edge keeps to one side of a cut. So every component but the root's is counted twice.
"""

import networkx as nx

from cyclecut.spec import Choice, Spec, Term

STATES = ("out", "left", "right")


def checks(graph, choices, edges):
    tree = nx.Graph(edges)
    tree.add_nodes_from(inside := {v for v in graph if choices[v] != "out"})
    has_root = "root" in choices.values()
    return set(tree) == inside and (not inside or (has_root and nx.is_connected(tree)))


SPEC = Spec(
    name="steiner_tree",
    method="treewidth",
    checks=checks,
    weighs=lambda graph, _, edges: sum(graph.edges[edge]["weight"] for edge in edges),
    states=STATES,
    join={x: [x if x == y else None for y in STATES] for x in STATES},
    choices=[
        Choice("out", ["out"], taken=False),
        Choice("in", ["left", "right"], taken=True, cost=0),
        Choice("root", ["left"], taken=True, cost=0, root=True),
    ],
    introduce=STATES,
    edge={(x, x): [(x, x), Term(x, x, taken=True)] for x in ("left", "right")},
    accept=STATES,
)
