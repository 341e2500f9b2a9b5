"""The stage that anneals from the best solution, by windows and by single vertices."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass
from typing import ClassVar

from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.problem import Part
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.specs.stages.parts import local_spec, share_beside_tables
from cyclecut.runtime.specs.windows import Assignment, Manner, Search

#: For each vertex of a window.
VERTEX_WORK = 2000


@dataclass
class _Style:
    """Each turn tries a variation, and keeps it if that finds a better solution."""

    heat: float
    #: About those of a window's largest table. 0 stands for single vertices.
    entries: float

    def varied(self, word: int) -> _Style:
        return _Style(self.heat * 1.35 ** (word % 3 - 1), self.entries * 3.0 ** (word // 3 % 3 - 1))


class Improving:
    name: ClassVar = "windows"

    def __init__(self, part: Part) -> None:
        tuning, self.part = part.tuning, part
        #: The one that has last found a better solution comes first.
        self.styles = [
            _Style(tuning.window_heat, tuning.window_entries),
            _Style(tuning.single_heat, 0),
        ]
        self.latest: Assignment | None = None
        #: Work for each second, in the last turn.
        self.speed = math.inf

    def _fitted(self, work: float, budget: Budget) -> float:
        """Annealing gains most at its end. So the last turn is made to end at a time limit."""
        part = self.part
        if part.crowd == math.inf:
            return work
        seconds = 0.95 * max(budget.deadline - time.monotonic(), 1e-3) / part.crowd
        left = seconds * self.speed / (1 + part.proof_share * (budget.threads == 1))
        return left if left < part.tuning.last_turn_stretch * work else work

    def _anneal(self, run: Run, search: Search, style: _Style, work: float) -> Assignment:
        """It ends with a little noise, which only breaks ties."""
        assert self.latest
        tuning, local = run.tuning, search.spec.local
        entries = min(style.entries or tuning.window_entries, tuning.most_window_entries)
        width = max(round(math.log(entries, max(local.dead + bool(self.latest.absent), 2))) - 1, 2)
        size = int(min(tuning.window_size, work / VERTEX_WORK / 4 + 10))
        cold = Manner(width * local.is_told_by_taking, size, tuning.tie_heat, tuning.tie_heat)
        passes = work / VERTEX_WORK / search.instance.size
        heat = style.heat * (min(passes / tuning.hot_passes, 1) if style.entries else 1)
        hot = cold._replace(width=cold.width * bool(style.entries), hottest=heat, coldest=heat / 6)
        cooled = search.improved(
            self.latest, hot, (1 - tuning.cold_share) * work, run.fresh_word(), run.budget
        )
        if run.budget.reason:
            return cooled
        return search.improved(cooled, cold, tuning.cold_share * work, run.fresh_word(), run.budget)

    def turn(self, run: Run, bounds: Bounds) -> None:
        part, tuning = self.part, run.tuning
        work = tuning.search_share * share_beside_tables(part) * part.effort
        if not (spec := local_spec(part)).relaxed or part.spent < tuning.search_from or not work:
            return
        search = Search(spec, bounds.instance)
        if not self.latest or (
            bounds.solution and (self.latest.absent or bounds.upper < self.latest.cost)
        ):
            known = bounds.solution and search.mended(bounds.solution.choices, run.budget)
            self.latest = known or search.first(run.budget)
        leader, runner_up = self.styles
        work, started = self._fitted(work, run.budget), time.monotonic()
        for style, share in (
            (runner_up, tuning.runner_up_share),
            (leader, 1 - tuning.runner_up_share),
        ):
            tried = style.varied(run.fresh_word())
            found = self._anneal(run, search, tried, share * work)
            if found < self.latest:
                style.heat, style.entries = tried.heat, tried.entries
                self.styles.sort(key=lambda own: own is not style)
                bounds.offer(search.solution(found))
                run.credit("local search")
            self.latest = min(found, self.latest)
            run.budget.check()
        self.speed = (
            work / (time.monotonic() - started + 1e-9) if work > tuning.long_round else self.speed
        )
