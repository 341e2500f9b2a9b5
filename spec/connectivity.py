"""The taken vertices induce a connected graph: three states on a clique-width expression.

A label's taken vertices wait for no further edge (∅), or wait on either side of a cut (S, the sum
of both sides), or wait on the root's side (R). A component without the root may lie on either
side, so it cancels. At an edge join each label either goes on waiting or is done: these are the
paper's four actions, and their random factors keep different action sequences from cancelling.
"""

from cyclecut.spec.meanings import is_connected
from cyclecut.spec.model import Choice, Level, Order, Spec, Term

CHAIN = Order("≤c", covers=[("∅", "S"), ("S", "R")], lattice=True)

ROOTED = [
    Term("R", "R", "both wait"),
    Term("R", "∅", "left waits"),
    Term("∅", "R", "right waits"),
    Term("∅", "∅", "none waits"),
]

SPEC = Spec(
    name="connectivity",
    method="cliquewidth",
    means=is_connected,
    states=("∅", "S", "R"),
    join={
        "∅": ("∅", "S", "R"),
        "S": ("S", "S", "R"),
        "R": ("R", "R", "R"),
    },
    order=CHAIN,
    levels=[Level(CHAIN)],
    choices=[
        Choice("leave", ["∅"], taken=False),
        Choice("take", ["S"], taken=True),
        Choice("root", ["R"], taken=True, root=True),
        Choice("root alone", ["∅"], taken=True, root=True),
    ],
    edge={
        ("S", "S"): [
            Term("S", "S", "both wait"),
            Term("S", "R", "both wait"),
            Term("R", "S", "both wait"),
            Term("S", "∅", "left waits"),
            Term("∅", "S", "right waits"),
        ],
        ("S", "R"): ROOTED,
        ("R", "S"): ROOTED,
        ("R", "R"): ROOTED,
    },
    accept=["∅"],
)
