"""Connected feedback vertex set on a clique-width expression, in 18^k."""

from cyclecut.spec import connectivity, fvs_cw
from cyclecut.spec.combine import product

SPEC = product("connected_cw", fvs_cw.SPEC, connectivity.SPEC)
