"""The kernels on their own: unions on full tables, and steps beside a plain streaming XOR."""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from measure import machine, row, table

import cyclecut
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose.program import EDGE, LEAVE, OPEN, START, UNION, Program
from cyclecut.runtime.graphs.graph import Graph
from cyclecut.runtime.tables import slices
from cyclecut.runtime.tables.costs import Costs
from cyclecut.spec import Spec, fvs_tw

#: The largest k at which each kernel is run: the naive one takes most of a minute at 7.
UNIONS = {"direct": 6, "levels": 9, "ranked": 9, "split": 9, "auto": 9}


UNPRUNED = replace(fvs_tw.SPEC, name="unpruned", forest=None)


def best_of(work: Callable[[], object], seconds: float = 1.5) -> float:
    """The least time of at least two runs, unless one takes very long."""
    times: list[float] = []
    while len(times) < 50 and sum(times) < (10 * seconds if len(times) < 2 else seconds):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def streaming_rate(size: int) -> float:
    """Bytes read and written a second by `a ^= b`."""
    a, b = np.ones((2, size // 16), dtype=np.uint64)
    return 3 * a.nbytes / best_of(lambda: np.bitwise_xor(a, b, out=a))


def unions(ks: range) -> None:
    table("k", *(f"{name}, ms" for name in UNIONS), "XOR of the tables, ms")
    times = {}
    for k in ks:
        f, g = np.random.default_rng(k).integers(0, 2**64, (2,) + (6,) * k, dtype=np.uint64)
        for name, largest in UNIONS.items():
            if k <= largest:
                times[name, k] = best_of(
                    partial(cyclecut.convolve, "fvs_cw", f, g, union=name, threads=1)
                )
        cells = [f"{1e3 * times[name, k]:,.1f}" if (name, k) in times else "-" for name in UNIONS]
        row(k, *cells, f"{1e3 * best_of(partial(np.bitwise_xor, f, g, out=f), 0.2):.3f}")
    low, high, naive = ks[-3], ks[-1], min(ks[-1], UNIONS["direct"])
    growth = [
        f"{(times[name, high] / times[name, low]) ** 0.5:.1f}" if (name, high) in times else "-"
        for name in UNIONS
    ]
    row(f"growth a label, {low} to {high}", *growth, "")
    gain = times["direct", naive] / times["auto", naive]
    print(f"\nAt k = {naive} the chosen kernel is {gain:.0f} times as fast as the naive one.")


def derived(name: str, rows: list[str], ks: range) -> None:
    """A join table on four states, whose convolution the generator derives."""
    join = {x: [None if z == "-" else z for z in own] for x, own in zip(rows[0], rows, strict=True)}
    spec = Spec(name, tuple(join), join)
    cyclecut.convolve(spec, [0] * 4, [0] * 4)
    table(f"{name}: k", "direct, s", "auto, s", "ratio")
    for k in ks:
        f, g = np.random.default_rng(k).integers(0, 2**64, (2,) + (4,) * k, dtype=np.uint64)
        direct, fast = (
            best_of(partial(cyclecut.convolve, spec, f, g, union=union, threads=1), 1)
            for union in ("direct", "auto")
        )
        row(k, f"{direct:.3f}", f"{fast:.3f}", f"{direct / fast:.1f}")


def _seconds(width: int, slides: int, shrinks: bool, repeats: int = 1) -> float:
    """Fill a table over `width` vertices, slide it along, and then shrink it or abandon it.

    A slide opens a vertex, adds an edge and forgets the oldest vertex; shrinking opens none. The
    first slide writes the whole table to memory. With weights of zero and no pruning, every table
    is one layer over all its states. Repeats find their memory mapped already.
    """
    size = width + slides
    slot = np.arange(size) % (width + 1)
    rows = [(START, 0, 0, 0)] + [(OPEN, slot[v], 0, v) for v in range(width)]
    for v in range(size):
        rows += [(OPEN, slot[v + width], 0, v + width)] if v < slides else []
        rows += [(EDGE, slot[v], slot[min(v + width, size - 1)], 0)] if v < size - 1 else []
        rows.append((LEAVE, slot[v], 0, v if shrinks or v < slides else size))
    rows = rows * repeats + [(UNION, 0, 0, 0)] * (repeats - 1)
    program = Program(UNPRUNED, np.array(rows, dtype=np.int32), width, np.zeros(1), np.zeros(1))
    graph = Graph.from_edges(range(size + 1), [], weights=np.zeros(size + 1, dtype=np.int64))
    task = slices.Slice(
        program, graph, Costs.of(program.spec, graph), np.full(graph.size, 3, np.uint8)
    )
    task.allowed[size] = 0  # A vertex without a choice leaves no block.
    return best_of(partial(slices.least_weight, task, 0, "", Budget(threads=1)), 6) / repeats


def steps(widths: list[int]) -> None:
    """Rates count each table's bytes once as it is written, and once as it is read."""
    table(
        "width",
        "table, MB",
        "XOR, GB/s",
        "edge and forget, GB/s",
        "ratio",
        "with an opening, GB/s",
        "ratio",
    )
    for width in widths:
        size, slides, repeats = 8 * 3**width, 24, 16
        # Shrinking reads 1 + 1/3 + … tables, and writes 1/3 + 1/9 + …
        shrunk, full = (_seconds(width, 1, shrinks, repeats) for shrinks in (True, False))
        far, near = (_seconds(width, 2 + more, shrinks=False) for more in (slides, 0))
        shrinking, sliding = 2 * size / (shrunk - full), 2 * size * slides / (far - near)
        plain = streaming_rate(2 * size)
        rates = [
            cell
            for rate in (shrinking, sliding)
            for cell in ((f"{rate / 1e9:.1f}", f"{rate / plain:.2f}") if rate > 0 else ("-", "-"))
        ]
        row(width, f"{size / 1e6:.0f}", f"{plain / 1e9:.1f}", *rates)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kernels", nargs="+", choices=["unions", "counters", "steps"])
    parser.add_argument("--quick", action="store_true", help="tiny inputs, to see that it runs")
    options = parser.parse_args()
    print(machine())
    if "unions" in options.kernels:
        unions(range(1, 4) if options.quick else range(4, 10))
    if "counters" in options.kernels:
        ks = range(2, 4) if options.quick else range(8, 11)
        derived("overflow", ["0123", "123-", "23--", "3---"], ks)
        derived("hamiltonian", ["0LR2", "L2--", "R-2-", "2---"], ks)
    if "steps" in options.kernels:
        steps([6] if options.quick else [15, 16, 17])


if __name__ == "__main__":
    main()
