"""The levels of a design's column, in the order that a person would put them."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime

from pals_core.readers.dates import MONTH_NAMES, date_readings

_NUMBER = re.compile(r"(\d+(?:[.,]\d+)?)")
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")

# Words that place a label before or after those with none of them.
_STAGES = {
    word: stage
    for stage, words in {
        -3: "screening",
        -2: "baseline basal bl pre before predose pretreatment start initial fasting morning first",
        -1: "control ctrl healthy normal placebo sham untreated vehicle wt wildtype wild none",
        1: "low early second noon",
        2: "mid middle medium during third afternoon",
        3: "high late fourth evening",
        4: "post after postdose posttreatment end final last night",
        5: "follow followup washout recovery",
    }.items()
    for word in words.split()
}
_HOURS = {
    word: hours
    for hours, words in {
        1 / 3600: "s sec secs second seconds",
        1 / 60: "min mins minute minutes",
        1: "h hr hrs hour hours",
        24: "d day days",
        168: "w wk wks week weeks",
        730: "mo mth mths month months",
        8766: "y yr yrs year years",
    }.items()
    for word in words.split()
}
_TIME_WORDS = {"screening", "baseline", "pre", "before", "during", "post", "after", "follow", "followup"}
_MONTH_NUMBERS = {name[:end]: at for at, name in enumerate(MONTH_NAMES) for end in (3, None)}


def in_order(labels: Iterable[str], dates: dict[str, datetime] | None = None) -> list[str]:
    """``day2`` before ``day10``, ``30 min`` before ``2 h``, ``pre`` before ``post``, and controls first.

    Dates go by the calendar: as ``dates`` reads them, or else in the likeliest way.
    """
    labels = sorted(set(labels))
    if all(label.casefold() in _MONTH_NUMBERS for label in labels):
        return sorted(labels, key=lambda label: _MONTH_NUMBERS[label.casefold()])
    dates = next(iter(date_readings(labels)), {}) if dates is None else dates
    numbers = days(dates) or amounts(label for label in labels if _NUMBER.search(label)) or {}

    def place(label: str) -> tuple[object, ...]:
        words = [word for word in _words(label) if not (label in numbers and word in _HOURS)]
        stage = next((_STAGES[word] for word in words if word in _STAGES), 0)
        pieces = [
            _value(piece) if at % 2 else piece for at, piece in enumerate(_NUMBER.split(label.casefold()))
        ]
        return stage, label in numbers, numbers.get(label, 0), pieces

    return sorted(labels, key=place)


def date_orders(labels: Sequence[str]) -> list[list[str]]:
    """Each different order that the labels could have, by how their dates are read."""
    orders = (tuple(in_order(labels, dates)) for dates in date_readings(labels))
    return list(map(list, dict.fromkeys(orders)))


def days(dates: dict[str, datetime]) -> dict[str, float]:
    """The days since the first of the dates."""
    first = min(dates.values(), default=datetime.min)
    return {label: (date - first).total_seconds() / 86_400 for label, date in dates.items()}


def is_stage(label: str) -> bool:
    """True of ``baseline`` or ``vehicle``, which have their place among numbers."""
    return any(word in _STAGES for word in _words(label))


def look_like_times(labels: Iterable[str]) -> bool:
    """Whether most of them hold a number with a unit of time, or a word such as ``baseline``."""
    timely = [
        not _TIME_WORDS.isdisjoint(words := set(_words(label)))
        or bool(_NUMBER.search(label) and words & (_HOURS.keys() - {"s"} | {"t", "tp", "visit"}))
        for label in labels
    ]
    return sum(timely) > len(timely) / 2


def amounts(labels: Iterable[str]) -> dict[str, float] | None:
    """The one number in each label, in the smallest of their units; None if they are not on one scale."""
    split = {label: _NUMBER.split(label.casefold()) for label in labels}
    if not split or any(len(pieces) != 3 for pieces in split.values()):
        return None
    # In "day-1" the hyphen is a minus only if another label, such as "day3", does without it.
    hyphens_join = all(re.search(r"\w[-−]$", before) for before, _, _ in split.values())
    numbers = {
        label: _value(number) * (-1 if before.endswith(("-", "−")) and not hyphens_join else 1)
        for label, (before, number, _) in split.items()
    }
    words = {label: _words(label) for label in split}
    if len({tuple(each) for each in words.values()}) == 1:
        return numbers
    known = {_HOURS[word] for each in words.values() for word in each if word in _HOURS}
    hours = _HOURS | {"m": _HOURS["month" if min(known, default=0) >= 24 else "minute"]}
    units = {label: next((hours[word] for word in each if word in hours), 0) for label, each in words.items()}
    if not all(units[label] or not numbers[label] for label in split) or not any(units.values()):
        return None
    smallest = min(filter(None, units.values()))
    return {label: number * units[label] / smallest for label, number in numbers.items()}


def _value(number: str) -> float:
    return float(number.replace(",", "" if _THOUSANDS.fullmatch(number) else "."))


def _words(label: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", label.casefold())
