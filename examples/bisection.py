"""Two sides with the lightest edges between them. `--exactly left=N` makes that a bisection."""

from cyclecut.spec import from_rule

SPEC = from_rule(
    "bisection", {"left": 0, "right": 0}, edge=lambda a, b, taken: taken == (a != b), taken=["left"]
)
