"""A programme in binary variables, built a block of rows at a time."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Numbers = NDArray[Any]


class Arrays(NamedTuple):
    """As HiGHS takes them: the matrix is stored row by row."""

    costs: Numbers
    lows: Numbers
    highs: Numbers
    starts: Numbers
    columns: Numbers
    values: Numbers


class Matrix:
    def __init__(self) -> None:
        self.column_count = self.row_count = 0
        self._costs, self._lows, self._highs = ([np.empty(0)] for _ in range(3))
        self._entries = [(np.empty(0, np.int64), np.empty(0))]

    def columns(self, costs: Numbers) -> Numbers:
        """New ones, numbered in an array of the same shape."""
        first, self.column_count = self.column_count, self.column_count + costs.size
        self._costs.append(costs.ravel())
        return np.arange(first, self.column_count).reshape(costs.shape)

    def rows(self, count: int, low: float = -np.inf, high: float = np.inf) -> Numbers:
        first, self.row_count = self.row_count, self.row_count + count
        self._lows.append(np.full(count, float(low)))
        self._highs.append(np.full(count, float(high)))
        return np.arange(first, self.row_count)

    def add(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> None:
        """The three are broadcast. The column -1 is the constant 1, and the row -1 is ignored."""
        row, column, value = (own.ravel() for own in np.broadcast_arrays(rows, columns, values))
        counts = (value != 0) & (row >= 0)
        self._entries.append((row[counts] << 32 | column[counts] + 1, value[counts]))

    def arrays(self) -> Arrays:
        """Without the rows that any values satisfy."""
        keys, values = map(np.concatenate, zip(*self._entries, strict=True))
        keys, places = np.unique(keys, return_inverse=True)
        values, rows, columns = np.bincount(places, values), keys >> 32, (keys & 0xFFFFFFFF) - 1

        def by_row(some: Numbers) -> Numbers:
            return np.bincount(rows, values * some, self.row_count)

        lows, highs = (
            np.concatenate(own) - by_row(columns < 0) for own in (self._lows, self._highs)
        )
        least, most = (by_row((columns >= 0) & (sign * values > 0)) for sign in (-1, 1))
        binds = (least < lows) | (most > highs)
        stays = (columns >= 0) & (values != 0) & binds[rows]
        counts = np.bincount(rows[stays], minlength=self.row_count)[binds]
        starts = np.concatenate([[0], counts.cumsum()]).astype(np.int32)
        costs = np.concatenate(self._costs)
        return Arrays(
            costs, lows[binds], highs[binds], starts, columns[stays].astype(np.int32), values[stays]
        )
