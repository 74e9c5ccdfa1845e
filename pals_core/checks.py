"""Checks on the values of settings."""

import math
from collections.abc import Iterable
from numbers import Integral, Real

from pals_core.errors import InputError
from pals_core.wording import offer


def check_choice(name: str, value: object, choices: Iterable[str]) -> None:
    if value not in list(choices):
        raise InputError(f"There is no {name} '{value}'. {offer(value, choices)}")


def whole(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"'{name}' must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def positive(name: str, value: object, below: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < below:
        limit = "" if below == math.inf else f" and below {below:g}"
        raise InputError(f"'{name}' must be a number above 0{limit}, not {value!r}.")
    return float(value)


def share(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise InputError(f"'{name}' must be a share from 0 to 1, such as 0.2 for 20%, not {value!r}.")
    return float(value)


def names(value: str | Iterable[object] | None) -> tuple[str, ...]:
    """One name or several, as several."""
    if value is None:
        return ()
    if isinstance(value, str) or not isinstance(value, Iterable):
        return (str(value),)
    return tuple(dict.fromkeys(map(str, value)))
