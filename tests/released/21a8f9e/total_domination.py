"""Total domination on a tree decomposition, in 4^k: every vertex has a neighbour in the set."""

from cyclecut.spec import sigma_rho

SPEC = sigma_rho("total_domination", sigma=[1, ...], rho=[1, ...])
