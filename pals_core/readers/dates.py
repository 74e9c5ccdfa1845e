"""Dates as people and spreadsheets write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime

_CLOCK = re.compile(r"[t ,]+(\d\d?):(\d\d)(?::(\d\d))?[.\d]* ?(?:([ap])m)?(?:z|[+-]\d\d:?\d\d)?$")
_DAY = re.compile(r"\d\d?[-/. ]+(\d\d?[-/. ]+\d\d|[^\W_]{1,9}[-/. ]+(19|20)\d\d)")
_NAMED_DAY = re.compile(r"\d\d?[-/. ]+[^\W\d]{3,9}[-/. ]+\d\d")
_MONTHS = "january february march april may june july august september october november december"
MONTH_NAMES = _MONTHS.split()
_PLAIN = ("%Y %m %d", "%d %b %Y", "%b %d %Y", "%Y %b %d", "%b %Y", "%Y %b", "%m %Y")
_DAY_FIRST = ("%d %m %Y", "%d %m %y", "%d %b %y", "%b %d %y", *_PLAIN)
_MONTH_FIRST = ("%m %d %Y", "%m %d %y", "%d %b %y", "%b %d %y", *_PLAIN)
_YEAR_FIRST = ("%y %m %d", "%y %b %d", *_PLAIN)


def date_readings(labels: Iterable[str]) -> list[dict[str, datetime]]:
    """Each way to read all the dates among these labels, with the day before the month first.

    The list is empty if there are dates that no one way fits, such as 13/01/24 beside 01/14/24.
    """
    labels = list(labels)
    day_first, month_first, year_first = (
        {label: date for label in labels if (date := _date(label, formats))}
        for formats in (_DAY_FIRST, _MONTH_FIRST, _YEAR_FIRST)
    )
    dated = {*day_first, *month_first, *year_first, *filter(_DAY.fullmatch, labels)}
    if not dated:
        return _without_years(labels)
    dated.update(filter(_NAMED_DAY.fullmatch, labels))  # a month in another language
    readings = [reading for reading in (day_first, month_first) if len(reading) == len(dated)]
    # Nearly any 15/12/23 could be in 2015. That is likely only if it brings the dates closer together.
    if len(year_first) == len(dated) and all(_span(year_first) < _span(other) for other in readings):
        readings.append(year_first)
    return readings[:1] + [reading for reading in readings[1:] if reading != readings[0]]


def _without_years(labels: list[str]) -> list[dict[str, datetime]]:
    """Each way to read dates such as ``15-Dec``: within one year, over a new year, or as months."""
    days = {label: date for label in labels if (date := _date(f"{label} 2000", ("%d %b %Y", "%b %d %Y")))}
    months = {label: date for label in labels if (date := _date(label, ("%b %y",)))}
    if len(months) > len(days):
        return [months]
    readings = [days]
    if days:
        ordered = sorted(days.values())
        gap, start = max(
            (later - date, later) for date, later in zip(ordered, ordered[1:] or ordered, strict=False)
        )
        if gap.days > 366 / 2:
            readings.append(
                {k: date.replace(year=1996) if date >= start else date for k, date in days.items()}
            )
    return readings + [months] * (len(months) == len(days) > 0)


def _span(dates: dict[str, datetime]) -> int:
    return (max(dates.values()) - min(dates.values())).days


def _date(label: str, formats: Iterable[str]) -> datetime | None:
    text, clock = label.casefold(), (0, 0, 0)
    if found := _CLOCK.search(text):
        hour = int(found[1]) % 12 + 12 * (found[4] == "p") if found[4] else int(found[1])
        text, clock = text[: found.start()], (hour, int(found[2]), int(found[3] or 0))
    if re.fullmatch(r"\d*[.,]?\d*", text):
        return None
    parts = re.findall(r"\d+|[^\W\d_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    parts = [_month(part) for part in parts]
    for pattern in formats if 2 <= len(parts) <= 3 else ():
        with suppress(ValueError):
            date = datetime.strptime(" ".join(parts), pattern.replace("%b", "month%m"))
            if 1900 < date.year < 2100:
                return date.replace(hour=clock[0], minute=clock[1], second=clock[2])
    return None


def _month(word: str) -> str:
    """``dec`` as ``month12``, since ``strptime`` knows the names only in the locale's language."""
    found = (at for at, name in enumerate(MONTH_NAMES, 1) if len(word) >= 3 and name.startswith(word))
    return next((f"month{at}" for at in found), word)
