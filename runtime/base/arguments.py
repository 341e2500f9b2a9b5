"""Turning the numbers that callers pass, of whatever library's type, into Python's own."""

from __future__ import annotations

import math
import os
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real

from cyclecut.errors import InputError

Number = int | float | Decimal | Fraction


def real(value: object, what: str) -> float:
    if isinstance(value, (float, Real, Decimal)):
        try:
            if not math.isnan(number := float(value)):
                return number
        except OverflowError:
            return -math.inf if value < 0 else math.inf
        except ValueError:  # A signalling NaN.
            pass
    raise InputError(f"{what} must be a number, not {value!r:.50}")


def whole(value: object, what: str, lowest: float = -math.inf) -> int:
    number = int(value) if isinstance(value, (int, Integral)) else real(value, what)
    if not (isinstance(number, int) or number.is_integer()) or number < lowest:
        least = f" of at least {lowest}" * math.isfinite(lowest)
        raise InputError(f"{what} must be a whole number{least}, not {value!r:.50}")
    return int(number)


def one_of(value: object, what: str, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{what} {value!r:.50} is not one of {', '.join(choices)}")
    return value


def checked_error(error: object) -> float:
    if not 0 < (bound := real(error, "the error bound")) < 1:
        raise InputError(f"the error bound must lie between 0 and 1, but is {bound}")
    return bound


def chosen_seed(seed: object) -> int:
    """For None, 48 random bits, which survive a trip through any JSON reader."""
    return int.from_bytes(os.urandom(6)) if seed is None else whole(seed, "the seed")
