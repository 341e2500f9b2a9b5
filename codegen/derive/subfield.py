"""GF(2^8) within the runtime's GF(2^64): the constants that a derived convolution may use.

An element is a byte, and addition is XOR. The bytes below 2, 4 and 16 are the smaller subfields,
so a small constant has few bits, and a kernel needs one multiplication for each bit but the lowest.
"""

from __future__ import annotations

from itertools import accumulate, repeat

import numpy as np

from cyclecut.codegen.derive.linear import Matrix, identity

UNITS = 255
MODULUS = 1 << 64 | 0b11011  # As in runtime/kernels/vector.h.


def _times(a: int, b: int) -> int:
    product = 0
    for bit in bin(b)[2:]:
        product = min(product << 1, product << 1 ^ MODULUS) ^ a * int(bit)
    return product


def _powers() -> list[int]:
    """Of an element of order 255. The polynomial x generates the large field's units."""
    root = 1
    for bit in bin((2**64 - 1) // UNITS)[2:]:
        root = _times(_times(root, root), 1 + int(bit))
    return list(accumulate(repeat(root, UNITS - 1), _times, initial=1))


def _words(powers: list[int]) -> list[int]:
    words = [0, 1]
    for size in (4, 16, 256):
        generator = powers[UNITS // (size - 1)]
        words = [_times(generator, high) ^ low for high in words for low in words]
    return words


_POWERS = _powers()
#: Each byte as an element of GF(2^64).
WORDS = _words(_POWERS)
#: The powers of a generator, as bytes.
EXP = np.array([WORDS.index(word) for word in _POWERS])
_LOG = np.append(0, np.argsort(EXP))
TIMES = EXP[(_LOG[:, None] + _LOG) % UNITS]
TIMES[0] = TIMES[:, 0] = 0
#: The same in bytes, for large arrays.
BYTE_TIMES = TIMES.astype(np.uint8)


def dot(a: Matrix, b: Matrix) -> Matrix:
    """Sum over the last axis of `a` and the first of `b`."""
    total = np.zeros(a.shape[:-1] + b.shape[1:], dtype=np.int64)
    for i, row in enumerate(b):
        total ^= TIMES[a[..., i]][..., row]
    return total


def power(a: Matrix, exponent: int) -> Matrix:
    return np.where(a, EXP[_LOG[a] * exponent % UNITS], int(exponent == 0))


def echelon(matrix: Matrix) -> Matrix:
    """The reduced row echelon form, without its zero rows."""
    rows, rank = matrix.copy(), 0
    for column in range(rows.shape[1]):
        if len(below := rank + np.flatnonzero(rows[rank:, column])):
            pivot = TIMES[power(rows[below[0], column], -1), rows[below[0]]]
            rows[below[0]] = rows[rank]
            rows ^= TIMES[rows[:, column]][:, pivot]
            rows[rank] = pivot
            rank += 1
    return rows[:rank]


def inverse(matrix: Matrix) -> Matrix:
    """Of an invertible matrix."""
    size = len(matrix)
    return echelon(np.hstack([matrix, identity(size)]))[:, size:]


def in_basis(tensor: Matrix, basis: Matrix, back: Matrix) -> Matrix:
    """A product `[z, x, y]` in other coordinates. `basis` leads to them, and `back` from them."""
    return dot(basis, dot(dot(tensor, back).transpose(0, 2, 1), back).transpose(0, 2, 1))


def as_polynomials(size: int) -> tuple[int, dict[int, int]]:
    """A subfield in the usual way: its modulus, and for each byte, a polynomial over GF(2)."""
    generator, elements, next_power = int(EXP[UNITS // (size - 1) % UNITS]), [0], 1
    while len(elements) < size:
        elements += [own ^ next_power for own in elements]
        next_power = int(TIMES[next_power, generator])
    return size | elements.index(next_power), {byte: i for i, byte in enumerate(elements)}
