"""2-domination by its rule: a vertex outside the set has two neighbours in it."""

from cyclecut.spec import from_rule

SPEC = from_rule(
    "two_domination", {"in": 1, "out": 0}, lambda me, around: me == "in" or around["in"] >= 2
)
