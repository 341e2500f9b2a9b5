"""State sets, join tables, Hasse diagrams and transitions, as plain data."""

from cyclecut.spec import connected_cw, connected_tw, connectivity, fvs_cw, fvs_tw
from cyclecut.spec.combine import product
from cyclecut.spec.domination import sigma_rho
from cyclecut.spec.model import Choice, Forest, Level, Order, Spec, Subgraph, Term
from cyclecut.spec.rules.rule import from_rule

#: The specs whose kernels are committed in `generated/` and built at install time.
COMPILED = {
    module.SPEC.name: module.SPEC for module in (fvs_tw, fvs_cw, connected_tw, connected_cw)
}
SHIPPED = {**COMPILED, connectivity.SPEC.name: connectivity.SPEC}

__all__ = [
    "COMPILED",
    "SHIPPED",
    "Choice",
    "Forest",
    "Level",
    "Order",
    "Spec",
    "Subgraph",
    "Term",
    "from_rule",
    "product",
    "sigma_rho",
]
