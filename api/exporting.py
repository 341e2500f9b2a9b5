"""Writing a problem's integer programme, for other solvers."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Hashable, Sequence
from pathlib import Path

import numpy as np

from cyclecut.errors import InputError
from cyclecut.files import write_atomically
from cyclecut.runtime.solvers.request import Request
from cyclecut.runtime.specs.integer.child import loaded
from cyclecut.runtime.specs.integer.programme import Programme
from cyclecut.runtime.specs.problem import SpecProblem

ENDINGS = ".lp", ".mps"


def _labels(names: Sequence[Hashable]) -> list[str]:
    """The names if both formats can hold them all, and otherwise numbers from 1."""
    texts = list(map(str, names))
    is_safe = len({*texts}) == len(texts) and all(
        re.fullmatch(r"[A-Za-z0-9]{1,60}", x) for x in texts
    )
    return texts if is_safe else [str(number) for number in range(1, len(texts) + 1)]


def export(request: Request, path: str) -> dict[str, int]:
    """The objective is the solution's weight. Returns the programme's sizes."""
    problem, instance, ending = request.problem, request.instance, Path(path).suffix
    if ending not in ENDINGS:
        raise InputError(f"the name must end in {' or '.join(ENDINGS)}", path)
    if not (isinstance(problem, SpecProblem) and problem.local and problem.has_programme):
        raise InputError(
            "only a spec that never cancels, with tables for tree decompositions, "
            "has an integer programme, and none with sizes, `connected` or `acyclic`"
        )
    programme, costs = Programme(problem.local, instance), instance.costs
    arrays, restore = programme.matrix.arrays(), request.scale.restore
    arrays = arrays._replace(costs=arrays.costs * float(restore(costs.sign * programme.unit)))
    solver = loaded(arrays, costs.sign, float(restore(costs.weight(programme.base))))
    vertices, choices = _labels(instance.subject.names), _labels(problem.choice_names or ())
    names = [
        f"x_{vertices[v]}_{choices[c]}" for v, c in np.argwhere(programme.choices >= 0).tolist()
    ]
    for column in range(len(arrays.costs)):
        solver.passColName(column, names[column] if column < len(names) else f"y{column}")
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, f"programme{ending}")
        if solver.writeModel(str(draft)).name == "kError":
            raise InputError("HiGHS could not write the programme", path)
        with draft.open(encoding="utf-8") as lines:
            write_atomically(path, lines)
    return {"variables": len(arrays.costs), "rows": len(arrays.lows)}
