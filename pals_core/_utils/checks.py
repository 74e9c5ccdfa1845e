"""Checks on the values of settings."""

import math
from collections.abc import Hashable, Iterable
from numbers import Integral, Real

from pals_core._utils.errors import bad_option
from pals_core._utils.wording import offer


def check_choice(name: str, value: object, choices: Iterable[str]) -> None:
    if not isinstance(value, Hashable) or value not in list(choices):
        raise bad_option(f"There is no {name} '{value}'. {offer(value, choices)}", value=value)


def check_text(name: str, value: object) -> None:
    """Refuse an argument that is neither text nor None."""
    if not isinstance(value, str | None):
        raise bad_option(f"'{name}' must be one name, as text, not {_shown(value)}.", option=name)


def flag(name: str, value: object) -> bool:
    """The value as a bool. Text is refused, because "no" would count as true."""
    if value is not None and (not isinstance(value, Hashable) or value not in (True, False)):
        raise bad_option(f"'{name}' must be True or False, not {_shown(value)}.", option=name)
    return bool(value)


def _shown(value: object) -> str:
    return repr(value) if isinstance(value, str | Real) else f"a {type(value).__name__}"


def whole(name: str, value: object, minimum: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < minimum:
        raise bad_option(
            f"'{name}' must be a whole number of at least {minimum}, not {value!r}.", option=name
        )
    return int(value)


def positive(name: str, value: object, below: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < below:
        limit = "" if below == math.inf else f" and below {below:g}"
        raise bad_option(f"'{name}' must be a number above 0{limit}, not {value!r}.", option=name)
    return float(value)


def share(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise bad_option(
            f"'{name}' must be a share from 0 to 1, such as 0.2 for 20%, not {value!r}.", option=name
        )
    return float(value)


def names(value: str | Iterable[object] | None) -> tuple[str, ...]:
    """One name, several names or None, as a tuple without repeats."""
    if value is None:
        return ()
    if isinstance(value, str) or not isinstance(value, Iterable):
        return (str(value),)
    return tuple(dict.fromkeys(map(str, value)))
