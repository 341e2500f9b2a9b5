"""The search for evaluation points, where two different monomials are the same element.

Each generator gets a rank, and a value at each point. That works if, as functions on the points,
every product is what the table says plus a sum of elements of lower rank. Each coefficient that is
thus prescribed comes out right by luck, so small fields and ranks that prescribe few are best.
"""

from __future__ import annotations

from itertools import islice, product

import numpy as np

from cyclecut.codegen.derive import subfield
from cyclecut.codegen.derive.linear import Matrix

#: Beyond these, luck would not do.
MOST_ELEMENTS, MOST_GENERATORS = 8, 5
HIGHEST_RANK, RANKINGS, COMPARED = 4, 3, 32
#: For each ranking, the size of a field and the batches of draws from it.
ROUNDS, BATCH = ((2, 1), (4, 4), (16, 8)), 1024

_INVERSE = subfield.power(np.arange(256), -1)


def evaluated(points: Matrix, exponents: Matrix) -> Matrix:
    """`[…, point, monomial]`, from the generators' values `[…, point, generator]`."""
    values = np.ones((*points.shape[:-1], len(exponents)), dtype=np.int64)
    for monomial, generator in np.argwhere(exponents).tolist():
        factor = subfield.power(points[..., generator], int(exponents[monomial, generator]))
        values[..., monomial] = subfield.TIMES[values[..., monomial], factor]
    return values


def _coordinates(bases: Matrix, functions: Matrix) -> tuple[Matrix, Matrix]:
    """Gauss and Jordan on a whole batch. Returns the numbers of the invertible bases too."""
    rows, numbers = (
        np.concatenate([bases, functions], axis=2).astype(np.uint8),
        np.arange(len(bases)),
    )
    for column in range(size := bases.shape[1]):
        fine = rows[:, column:, column].any(axis=1)
        rows, numbers = rows[fine], numbers[fine]
        each, below = np.arange(len(rows)), column + (rows[:, column:, column] > 0).argmax(axis=1)
        pivot = subfield.BYTE_TIMES[_INVERSE[rows[each, below, column]][:, None], rows[each, below]]
        rows[each, below] = rows[:, column]
        rows ^= subfield.BYTE_TIMES[rows[:, :, column, None], pivot[:, None]]
        rows[:, column] = pivot
    return numbers, rows[:, :, size:].astype(np.int64)


def _sparser(values: Matrix, ranks: Matrix) -> Matrix:
    """An element's values may gain any sum of those of lower rank. That clears as many points."""
    values = values.copy()
    for element in np.argsort(ranks).tolist():
        for lower in subfield.echelon(values[:, ranks < ranks[element]].T):
            values[:, element] ^= subfield.TIMES[values[(lower > 0).argmax(), element], lower]
    return values


def _multiplications(values: Matrix) -> int:
    """That a union needs: one for each higher bit in a row, twice forward and once back."""
    rows = np.bitwise_or.reduce([values, values, subfield.inverse(values)], axis=2)
    return sum(row.bit_count() for row in (rows >> 1).ravel().tolist())


def search(
    exponents: Matrix, elements: Matrix, table: Matrix
) -> tuple[tuple[int, ...], Matrix] | None:
    """A rank for each element, and the values `[point, element]`.

    `elements` says which one each monomial is. `table` has their products, and -1 for zero.
    """
    size, generators = len(table), exponents.shape[1]
    if size > MOST_ELEMENTS or generators > MOST_GENERATORS:
        return None
    own = exponents[np.unique(elements, return_index=True)[1]]
    x, y = np.triu_indices(size)
    is_open = (table[x, y] < 0) | (own[x] + own[y] != own[table[x, y]]).any(axis=1)
    x, y = x[is_open], y[is_open]
    wanted = np.arange(size)[:, None] == table[x, y]

    def prescribed(ranks: Matrix) -> Matrix:
        return np.asarray(ranks[:, None] >= ranks[x] + ranks[y])

    weights = product(range(1, HIGHEST_RANK + 1), repeat=generators)
    rankings = [own @ w for w in weights if np.array_equal(exponents @ w, (own @ w)[elements])]
    rankings.sort(key=lambda ranks: (prescribed(ranks).sum(), ranks.max()))
    random = np.random.RandomState(0)  # Its stream never changes, so neither do the kernels.
    for (field, batches), ranks in product(ROUNDS, islice(rankings, RANKINGS)):
        for _ in range(batches):
            values = evaluated(random.randint(field, size=(BATCH, size, generators)), own)
            numbers, found = _coordinates(values, subfield.TIMES[values[..., x], values[..., y]])
            hits = numbers[~((found != wanted) & prescribed(ranks)).any(axis=(1, 2))][:COMPARED]
            if len(hits):
                sparse = (_sparser(values[number], ranks) for number in hits)
                return tuple(ranks.tolist()), min(sparse, key=_multiplications)
    return None
