"""Which base the generator reaches on each join table with an identity, up to five states."""

from __future__ import annotations

import argparse
import re
import time
from collections.abc import Callable, Iterator
from itertools import combinations_with_replacement, permutations, product
from pathlib import Path
from typing import Any

import cyclecut
from cyclecut.spec import Spec

MANUAL = Path(__file__).resolve().parent.parent / "docs" / "proofs.md"
NAMES = "1abcd"
Table = list[list[Any]]


def checker() -> Callable[[dict[str, Any]], bool]:
    """The one that the manual prints."""
    names: dict[str, Any] = {}
    exec(
        re.findall(r"(?s)```python\n(def check.*?)```", MANUAL.read_text(encoding="utf-8"))[0],
        names,
    )
    return names["check"]


def _completions(table: Table, cells: list[tuple[int, int]]) -> Iterator[Table]:
    """The last state is ⊥, and None is a cell that is still open."""
    for x, y, z in product(range(1, len(table) - 1), repeat=3):
        if None not in (xy := table[x][y], yz := table[y][z]):
            sides = table[xy][z], table[x][yz]
            if None not in sides and sides[0] != sides[1]:
                return
    if not cells:
        yield table
        return
    x, y = cells[0]
    for cell in range(len(table)):
        table[x][y] = table[y][x] = cell
        yield from _completions(table, cells[1:])
    table[x][y] = table[y][x] = None


def join_tables(size: int) -> list[Spec]:
    """One of each kind, up to renaming."""
    table: Table = [[*range(size + 1)]]
    table += [[x, *[None] * (size - 1), size] for x in range(1, size)] + [[size] * (size + 1)]
    orders = [(0, *order, size) for order in permutations(range(1, size))]
    kinds = {
        min(tuple(tuple(o.index(own[x][y]) for y in o[:-1]) for x in o[:-1]) for o in orders)
        for own in _completions(table, [*combinations_with_replacement(range(1, size), 2)])
    }
    names = [*NAMES[:size], None]
    return [
        Spec("table", names[:-1], {names[x]: [names[z] for z in row] for x, row in enumerate(kind)})
        for kind in sorted(kinds)
    ]


def main() -> None:
    from measure import row, table

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="up to three states")
    check, left = checker(), []
    table("states", "tables", "with as many products", "slowest, s")
    for size in range(1, 4 if parser.parse_args().quick else 6):
        reached, slowest, specs = 0, 0.0, join_tables(size)
        for spec in specs:
            started = time.perf_counter()
            certificate = cyclecut.certificate(spec)
            slowest = max(slowest, time.perf_counter() - started)
            if not check(certificate):
                raise SystemExit(f"the checker rejects the certificate of {spec.join}")
            reached += len(certificate["left"]) == size
            left += [(spec, len(certificate["left"]))] * (len(certificate["left"]) > size)
        row(size, len(specs), reached, f"{slowest:.2f}")
    table("left: the products that are not ⊥", "base")
    for spec, base in left:
        pairs = combinations_with_replacement(spec.states[1:], 2)
        row(", ".join(f"{x}{y} = {spec.joined(x, y)}" for x, y in pairs if spec.joined(x, y)), base)


if __name__ == "__main__":
    main()
