"""Looking for a cheaper tree decomposition."""

from __future__ import annotations

from dataclasses import dataclass

from cyclecut.runtime.solvers.bounds import Bounds
from cyclecut.runtime.solvers.portfolio import Part


@dataclass
class Narrowing:
    part: Part

    def turn(self, bounds: Bounds) -> None:
        part, thresholds = self.part, self.part.run.thresholds
        if part.orders.best.work < thresholds.order_horizon * thresholds.patience * part.spent:
            part.orders.improve(thresholds.order_share * part.effort)
