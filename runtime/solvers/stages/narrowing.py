"""Looking for a cheaper tree decomposition."""

from __future__ import annotations

from dataclasses import dataclass

from cyclecut.runtime.solvers.bounds import Bounds
from cyclecut.runtime.solvers.portfolio import Part

#: By round, the degree up to which least fill goes on a large part. Its time is cubic in that.
FILLS = {3: 12, 7: 62}


@dataclass
class Narrowing:
    part: Part

    def turn(self, bounds: Bounds) -> None:
        part, thresholds = self.part, self.part.run.thresholds
        if part.rounds in FILLS:
            part.orders.fill(FILLS[part.rounds])
        if part.orders.best.work < thresholds.order_horizon * thresholds.patience * part.spent:
            part.orders.improve(thresholds.order_share * part.modest_effort)
