"""From a set that the user gives to a solution with all its choices and edges."""

from __future__ import annotations

import math
from contextlib import closing, suppress
from dataclasses import replace

import numpy as np

from cyclecut.errors import InputError, LimitError
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.instance import Claim, Instance, Solution
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.solvers.request import Request
from cyclecut.runtime.solvers.strategy import solve

#: For how long after a limit a start is still completed.
GRACE_SECONDS = 1
#: For how long a cheaper completion is sought, once there is one.
POLISH_SECONDS = 2


def _offer_guesses(run: Run, request: Request, bounds: Bounds) -> None:
    """Where every vertex makes the same choice if it may, reductions can finish on any graph."""
    allowed = bounds.instance.allowed
    for bit in (1 << choice for choice in range(len(bounds.instance.costs.takes))):
        one = np.where(allowed & bit, bit, allowed & -allowed).astype(np.uint8)
        reduced = request.problem.reduce(run, Bounds(replace(bounds.instance, allowed=one)), False)
        if reduced and not reduced.core.size:
            bounds.offer(reduced.lift(np.empty(0, np.uint8)))


def _by_tables(request: Request, bounds: Bounds, budget: Budget) -> None:
    """On a run of its own, which outlasts a limit for a moment."""
    patient = budget.endless()

    def hurry(_: int, upper: float) -> None:
        if upper < patient.deadline == math.inf:
            patient.start_clock(POLISH_SECONDS)

    bounds.listener = hurry

    def complete() -> None:
        with closing(Run(patient)) as run:
            _offer_guesses(run, request, bounds)
            solve(run, Request(request.problem, bounds.instance), bounds)

    try:
        budget.abandonable(complete, GRACE_SECONDS)
    finally:
        patient.interrupt("the run has ended")


def _fixed(instance: Instance, claim: Claim) -> Instance:
    return instance.fixing(claim.taken, taken=True).fixing(~claim.taken, taken=False)


def tables_accept(request: Request, claim: Claim, budget: Budget) -> bool:
    bounds = request.bounds(_fixed(request.instance, claim))
    bounds.wanted = bounds.ceiling
    _by_tables(request, bounds, budget)
    return bounds.solution is not None


def completed(request: Request, claim: Claim, budget: Budget) -> Solution | None:
    """A solution with the claim's set. None if a limit comes first, and the set has no one cost."""
    problem, instance = request.problem, request.instance

    def refusal(cause: str) -> InputError:
        return InputError(f"the start is no solution: {cause}", claim.source)

    judged = budget.abandonable(
        lambda: problem.judge(instance, claim._replace(choices=None), budget), GRACE_SECONDS
    )
    if judged is not None and not judged:
        raise refusal(judged.faults()[0])
    fixed = _fixed(instance, claim)
    for v in np.flatnonzero(fixed.allowed == 0)[:1].tolist():
        raise refusal(
            f"{instance.subject.names[v]} must be {'kept' if claim.taken[v] else 'taken'}"
        )
    if claim.choices and problem.judges_choices and problem.judge(instance, claim, budget):
        given = instance.solution(problem.witness(instance, claim))
        if (fixed.allowed >> given.choices[: instance.size] & 1).all():
            return given
    is_open, costs = fixed.costs.is_open(fixed.allowed), fixed.costs
    rough = None
    if judged and not len(costs.edges):
        rough = fixed.solution(is_open.argmax(axis=1).astype(np.uint8))
        if (is_open.sum(axis=1) == 1).all():
            return rough
        is_settled = (costs.vertices == costs.paid(rough.choices)[:, None])[is_open].all()
        rough = rough._replace(is_complete=False) if is_settled else None
    bounds = request.bounds(fixed)
    with suppress(LimitError):
        _by_tables(request, bounds, budget)
    if bounds.infeasible:
        raise refusal("the tables reject the set")
    return bounds.solution or rough
