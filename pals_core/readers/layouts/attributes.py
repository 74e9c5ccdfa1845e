"""Telling a row or column that describes the samples from one that holds a feature."""

import re
from collections.abc import Sequence

from pals_core.readers import vocabulary as words
from pals_core.readers.numbers import is_missing, number_share
from pals_core.readers.plan import Hints

_CODE = re.compile(r"-?\d(\.0)?")


def is_labelled(label: str, hints: Hints) -> bool:
    asked = hints.group is not None and label.casefold() in (
        hints.group.casefold(),
        *hints.group.casefold().split("/"),
    )
    return asked or label in words.SAMPLE or words.describes_sample(label)


def is_text(cells: Sequence[str]) -> bool:
    """Mostly words. A few words among numbers are slips to report, as are limits such as ``<0.5``."""
    return number_share(cell.lstrip("<> ") for cell in cells) < 0.34


def are_codes(cells: Sequence[str], others: Sequence[str]) -> bool:
    """Groups written as 0 and 1, or 1, 2 and 3, beside values that are nothing like them."""
    levels = set(cells)
    if not all(map(_CODE.fullmatch, levels)) or len(levels) < 2 or min(map(cells.count, levels)) < 2:
        return False
    others = [cell for cell in others if not is_missing(cell) and cell != "0"]
    return bool(others) and not any(map(_CODE.fullmatch, others))


def group_among(labels: Sequence[str]) -> str | None:
    """The label that states the groups: one that says so, or the only one there is."""
    if (found := words.GROUP.find(labels)) is not None:
        return labels[found]
    return labels[0] if len(labels) == 1 and not is_labelled(labels[0], Hints()) else None
