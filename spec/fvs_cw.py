"""Feedback vertex set on a clique-width expression, in 6^k.

A label's state counts its kept vertices in the root component and its kept vertices that are
alone, up to two in total.
"""

from cyclecut.spec.meanings import leaves_forest
from cyclecut.spec.model import Choice, Level, Order, Spec

STATES = ("∅", "D", "D*", "C", "C+", "C*")

LATTICE = Order(
    "≤",
    covers=[("∅", "D"), ("D", "D*"), ("∅", "C"), ("D*", "C+"), ("C", "C+"), ("C+", "C*")],
    lattice=True,
)
FIRST = Order("≤₁", covers=[("∅", "C*"), ("D", "C*"), ("D*", "C*"), ("C", "C*"), ("C+", "C*")])
SECOND = Order("≤₂", covers=[("∅", "D*"), ("D", "D*"), ("∅", "C"), ("D*", "C+"), ("C", "C+")])
THIRD = Order("≤₃", covers=[("∅", "D")])

SPEC = Spec(
    name="fvs_cw",
    method="cliquewidth",
    means=leaves_forest,
    states=STATES,
    join={
        "∅":  ("∅",  "D",  "D*", "C",  "C+", "C*"),
        "D":  ("D",  "D*", "D*", "C+", "C+", "C*"),
        "D*": ("D*", "D*", "D*", "C+", "C+", "C*"),
        "C":  ("C",  "C+", "C+", "C*", "C*", "C*"),
        "C+": ("C+", "C+", "C+", "C*", "C*", "C*"),
        "C*": ("C*", "C*", "C*", "C*", "C*", "C*"),
    },
    order=LATTICE,
    levels=[Level(FIRST), Level(SECOND, filter=["C", "C+"]), Level(THIRD, filter=["D"])],
    choices=[Choice("keep", ["D"], taken=False), Choice("delete", ["∅"], taken=True)],
    edge={
        # Between two occupied labels, every pair but the five below closes a cycle.
        **{(left, right): [] for i, left in enumerate(STATES) if i for right in STATES[i:]},
        ("D", "D"):  [("C", "D"), ("D", "C"), ("C", "C")],
        ("D", "D*"): [("D", "C*")],
        ("D", "C"):  [("C", "C")],
        ("D", "C+"): [("C", "C*")],
        ("D*", "C"): [("C*", "C")],
    },
    accept=STATES,
    loops_force=True,
    patterns={"∅": (0, 0), "D": (0, 1), "D*": (0, 2), "C": (1, 0), "C+": (1, 1), "C*": (2, 0)},
)  # fmt: skip
