"""Odd cycle transversal on a tree decomposition, in 3^k: what is kept must have two colours.

Each colour is a `Choice` of its own. Within one choice, the two colourings of a component would
be added, and cancel.
"""

import networkx as nx

from cyclecut.spec import Choice, Spec

STATES = ("out", "red", "blue")

SPEC = Spec(
    name="odd_cycle_transversal",
    method="treewidth",
    means=lambda graph, taken: nx.is_bipartite(graph.subgraph(set(graph) - taken)),
    states=STATES,
    join={x: [x if x == y else None for y in STATES] for x in STATES},
    choices=[Choice(state, [state], taken=state == "out") for state in STATES],
    introduce=STATES,
    edge={("red", "red"): [], ("blue", "blue"): []},
    accept=STATES,
    loops_force=True,
)
