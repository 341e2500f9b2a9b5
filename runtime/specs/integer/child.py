"""The process in which HiGHS runs. It is a script, and imports nothing of cyclecut.

It reads pickles from standard input, and writes one to standard output whenever there is news.
HiGHS calls back at points that do not depend on the clock, so their number measures its progress.

    in:   a programme; then orders, each with the number of calls to reach and perhaps a solution,
          or None to drop the programme
    out:  (state, lower bound, solution or None), where the state is "running", "paused",
          "optimal", "infeasible", "dropped" or "failed"
"""

from __future__ import annotations

import math
import os
import pickle
import queue
import sys
import threading
from typing import Any

import numpy as np

#: With so many entries in long rows, the simplex method is several times slower to a bound.
INTERIOR_FROM = 15_000


def loaded(arrays: Any, sign: int = 1, offset: float = 0) -> Any:
    """A silent solver with the programme. A `sign` of -1 maximizes."""
    import highspy

    costs, lows, highs, starts, columns, values = arrays
    solver, count = highspy.Highs(), len(costs)  # type: ignore[no-untyped-call]
    for option in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        solver.setOptionValue(*option)
    if len(values) > INTERIOR_FROM and len(values) > 3.5 * len(lows):
        solver.setOptionValue("mip_lp_solver", "ipm")
    shape = count, len(lows), len(values), int(highspy.MatrixFormat.kRowwise), sign, offset
    bounds = np.zeros(count), np.ones(count), lows, highs
    solver.passModel(*shape, costs, *bounds, starts, columns, values, np.ones(count, np.int32))
    return solver


class _Session:
    def __init__(self, inbox: queue.Queue[Any], outbox: Any) -> None:
        self.inbox, self.outbox = inbox, outbox
        self.solver, self.calls, self.bound = loaded(inbox.get()), 0, -math.inf
        self.order, self.offered = inbox.get(), None

    def _tell(self, state: str, solution: Any = None) -> None:
        is_set = None if solution is None else np.asarray(solution) > 0.5
        pickle.dump((state, self.bound, is_set), self.outbox)
        self.outbox.flush()

    def _check_in(self, event: Any) -> None:
        self.calls += 1
        if self.order and event.data_out.mip_dual_bound > self.bound:
            self.bound = event.data_out.mip_dual_bound
            self._tell("running")
        while self.order and self.calls > self.order[0]:
            self._tell("paused")
            self.order = self.inbox.get()
            if self.order and self.order[1] is not None:
                self.offered = self.order[1]
        event.data_in.user_interrupt = not self.order

    def _offer(self, event: Any) -> None:
        if self.offered is not None and len(self.offered) == self.solver.getNumCol():
            event.data_in.setSolution(self.offered)
            self.offered = None

    def run(self) -> None:
        solver = self.solver
        if (start := self.order[1]) is not None:
            solver.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        solver.cbMipInterrupt.subscribe(self._check_in)
        solver.cbMipUserSolution.subscribe(self._offer)
        solver.cbMipImprovingSolution.subscribe(
            lambda event: self._tell("running", event.data_out.mip_solution)
        )
        solver.run()
        status = solver.getModelStatus().name
        if not self.order:
            self._tell("dropped")
        elif status == "kOptimal":
            self.bound = solver.getInfo().mip_dual_bound
            self._tell("optimal", solver.getSolution().col_value)
        else:
            self._tell("infeasible" if status == "kInfeasible" else "failed")


def main() -> None:
    inbox, outbox = queue.Queue[Any](), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    def listen() -> None:
        """The end of the input ends the process, even within HiGHS."""
        try:
            while True:
                inbox.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        _Session(inbox, outbox).run()


if __name__ == "__main__":
    main()
