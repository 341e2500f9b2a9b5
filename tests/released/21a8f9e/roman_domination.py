"""Roman domination on a tree decomposition, in 4^k.

A vertex gets 0, 1 or 2 legions, and one that has none needs a neighbour with two.
"""

from cyclecut.spec import Choice, Spec


def checks(graph, legions, _):
    return all(legions[v] != "0" or any(legions[u] == "2" for u in graph[v]) for v in graph)


SPEC = Spec(
    name="roman_domination",
    method="treewidth",
    checks=checks,
    weighs=lambda graph, legions, _: sum(int(legions[v]) * graph.nodes[v]["weight"] for v in graph),
    states=("two", "one", "waiting", "covered"),
    join={
        "two":     ("two", None,  None,      None),
        "one":     (None,  "one", None,      None),
        "waiting": (None,  None,  "waiting", "covered"),
        "covered": (None,  None,  "covered", "covered"),
    },
    choices=[
        Choice("0", ["waiting"], taken=False),
        Choice("1", ["one"], taken=True),
        Choice("2", ["two"], taken=True, cost=2),
    ],
    introduce=["two", "one", "waiting"],
    edge={("two", "waiting"): [("two", "covered")]},
    accept=["two", "one", "covered"],
)  # fmt: skip
