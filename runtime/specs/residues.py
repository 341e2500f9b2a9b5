"""Whole numbers and polynomials from their residues modulo primes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from cyclecut.runtime.base.budget import Budget

#: With these, the test of Miller and Rabin is exact below 2^64.
BASES = 2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37


def primes(bits: int) -> Iterator[int]:
    """Those that are 3 modulo 4, from 2^bits down. For them the test is one power for each base."""
    candidates = range((1 << bits) - 1, 1 << bits - 1, -4)
    return (n for n in candidates if all(pow(base, n // 2, n) in (1, n - 1) for base in BASES))


def enough_primes(bits: int, magnitude: float, budget: Budget) -> list[int]:
    """Their product exceeds 2^magnitude."""
    found, product = [], 1
    for prime in primes(bits):
        budget.check()
        found.append(prime)
        if (product := product * prime).bit_length() > magnitude + 1:
            break
    return found


def combined(moduli: Sequence[int], residues: Iterable[int], budget: Budget) -> int:
    """By the Chinese remainder theorem."""
    value, product = 0, 1
    for modulus, residue in zip(moduli, residues, strict=True):
        budget.check()
        value += product * ((residue - value) * pow(product, -1, modulus) % modulus)
        product *= modulus
    return value


def interpolated(values: Sequence[int], prime: int, budget: Budget) -> list[int]:
    """The coefficients of the polynomial with these values at 1, 2, …, by Newton's differences."""
    differences, coefficients = np.array(values, dtype=np.int64), np.zeros(len(values), np.int64)
    for order in range(1, len(values)):
        budget.check()
        differences[order:] = np.diff(differences[order - 1 :]) * pow(order, -1, prime) % prime
    for point in range(len(values), 0, -1):
        budget.check()
        coefficients = (
            np.append(differences[point - 1], coefficients[:-1]) - point * coefficients
        ) % prime
    found: list[int] = coefficients.tolist()
    return found
