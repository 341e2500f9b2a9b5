"""For researchers: specs of their own, the bare convolution, and the lower-bound instances."""

from __future__ import annotations

import os
import traceback
from collections.abc import Mapping
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cyclecut.codegen.prove.wellformed import check_wellformed
from cyclecut.errors import InputError, SpecError
from cyclecut.files import StrPath, write_atomically
from cyclecut.runtime._native import lib
from cyclecut.runtime.base import bridge
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.constructions.csp import Csp
from cyclecut.runtime.constructions.instances import LowerBoundInstance, build_instance
from cyclecut.runtime.formats.text import ReadOptions, read_text
from cyclecut.runtime.kernels.algebras import algebra_of, first_ring, union_code
from cyclecut.spec import SHIPPED, Spec
from cyclecut.spec.gadgets import CONSTRUCTIONS, CSP6, CSP18, Construction
from cyclecut.spec.merging import merged
from cyclecut.spec.problems import PROBLEMS, problem

SpecLike = Spec | StrPath


def _execute(path: str) -> dict[str, Any]:
    namespace: dict[str, Any] = {"__name__": "cyclecut_spec", "__file__": path}
    source = read_text(path, ReadOptions()).content
    try:
        exec(compile(source, path, "exec", dont_inherit=True), namespace)
    except SyntaxError as error:
        raise SpecError(f"SyntaxError: {error.msg}", path, error.lineno) from None
    except (Exception, SystemExit) as error:
        if isinstance(error, SpecError) and error.source == path:
            raise
        lines = [
            frame.lineno
            for frame in traceback.extract_tb(error.__traceback__)
            if frame.filename == path
        ]
        kind = "" if isinstance(error, SpecError) else f"{type(error).__name__}: "
        raise SpecError(f"{kind}{error}", path, lines[-1] if lines else None) from None
    return namespace


def load_claim(source: SpecLike | Construction) -> Spec | Construction:
    """As `load_spec`, but a lower-bound construction will do too."""
    if isinstance(source, Spec | Construction):
        found, path = source, None
    else:
        path = os.fspath(source)
        shipped: dict[str, Spec | Construction] = {**SHIPPED, **CONSTRUCTIONS}
        if path in shipped:
            return shipped[path]
        if path in PROBLEMS and not os.path.isfile(path):
            return problem(path)
        if not os.path.exists(path):
            names = ", ".join([*PROBLEMS, *shipped])
            raise SpecError(f"this is neither a file nor one of {names}", path)
        found = _execute(path).get("SPEC")  # type: ignore[assignment]
        if not isinstance(found, Spec | Construction):
            raise SpecError("the file must set SPEC to a cyclecut.spec.Spec", path)
    if isinstance(found, Spec):
        try:
            check_wellformed(found)
        except SpecError as error:
            raise SpecError(error.cause, path or error.source) from None
    return found


def load_spec(source: SpecLike) -> Spec:
    """A shipped problem or spec by its name, or the `SPEC` of a file, which is executed as Python.

    >>> load_spec("fvs_cw").joined("D", "C")
    'C+'
    """
    found = load_claim(source)
    if not isinstance(found, Spec):
        raise SpecError(f"{found.name} is a lower-bound construction, and has no tables")
    return found


def generated_folder() -> Path:
    """Where the shipped kernels are. In an editable install, that is the checkout."""
    return Path(str(files("cyclecut.generated") / "__init__.py")).resolve().parent


def generate(
    spec: SpecLike, folder: StrPath, *, check: bool = False, standalone: bool = False
) -> list[Path]:
    """Verify a spec and write its C. Returns the files that were stale; `check` leaves them so.

    With `standalone`, that is one file with the join table's convolution, which needs no other. It
    is `NAME.standalone.c` in the folder, or `folder` itself if that ends in `.c`.
    """
    from cyclecut.codegen.check.meaning import try_on_small_graphs
    from cyclecut.codegen.emit.sources import emit, emit_standalone

    stale, loaded = [], load_spec(spec)
    if standalone:
        name = "" if Path(folder).suffix == ".c" else f"{loaded.name}.standalone.c"
        sources = {name: emit_standalone(loaded)}
    else:
        sources = emit(fewest := merged(loaded)[0])
        if ring := first_ring(fewest):
            sources |= emit(fewest, ring)
        try_on_small_graphs(loaded)
    for name, source in sources.items():
        path = Path(folder, name)
        if not path.is_file() or path.read_bytes() != source.encode():
            stale.append(path)
            if not check:
                with suppress(OSError):  # Writing will say what is wrong.
                    path.parent.mkdir(parents=True, exist_ok=True)
                write_atomically(path, [source])
    return stale


def convolve(
    spec: SpecLike, f: ArrayLike, g: ArrayLike, *, union: str = "auto", threads: int | None = None
) -> NDArray[Any]:
    """The join table's convolution of two tables with one axis for each position.

    Entries lie in GF(2^64): an integer's bits are the coefficients of a polynomial modulo
    x^64 + x^4 + x^3 + x + 1. Tables of zeros and ones are thus multiplied modulo 2. The result is
    boolean if both tables are.

    >>> d_and_c = [0, 1, 0, 1, 0, 0]  # D + C, whose square is D* + C* + 2·C+.
    >>> convolve("fvs_cw", d_and_c, d_and_c).tolist()
    [0, 0, 1, 0, 0, 1]
    """
    loaded, tables = load_spec(spec), [np.asarray(table) for table in (f, g)]
    shape = (len(loaded.states),) * tables[0].ndim
    for table in tables:
        if table.shape != shape:
            raise InputError(f"both tables must have the shape {shape}, not {table.shape}")
        if table.dtype.kind not in "biu" or (table < 0).any():
            raise InputError("entries must be booleans or unsigned 64-bit integers")
    budget, out = Budget(threads=threads), np.empty(shape, dtype=np.uint64)
    words = [np.ascontiguousarray(table, dtype=np.uint64) for table in tables]
    arguments = [algebra_of(loaded, Budget()), union_code(union), len(shape)]
    arguments += [bridge.pointer("uint64_t", array.reshape(-1)) for array in (*words, out)]
    budget.watch(lambda: bridge.call(lib.cc_convolve, budget, *arguments))
    return out.astype(np.bool_) if all(table.dtype == np.bool_ for table in tables) else out


def from_csp(csp: Mapping[str, Any], *, connected: bool = False) -> LowerBoundInstance:
    """The paper's reduction from a CSP with 6 values, or with 18 for the connected problem.

    >>> instance = from_csp({"variables": 1, "constraints": [{"scope": [1], "allowed": [[6]]}]})
    >>> solution = instance.solution_of([6])
    >>> len(solution) == instance.budget, instance.assignment_of(solution)
    (True, [6])
    """
    construction = CSP18 if connected else CSP6
    return build_instance(Csp.of(csp, len(construction.transitions)), construction)
