"""A run's comparisons, one after another."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from pals_core._utils.progress import Progress, or_silent, step_of
from pals_core.analysis import cache
from pals_core.model.result import ComparisonResult


class Turn(NamedTuple):
    """``compute`` is given a function to call with the share that it has done."""

    name: str
    key: str
    compute: Callable[[Callable[[float], None]], ComparisonResult]


def take_turns(turns: Sequence[Turn], progress: Progress | None) -> list[ComparisonResult]:
    """Each turn's part, computed unless its key was met before."""
    parts = []
    for position, turn in enumerate(turns):
        report = step_of(or_silent(progress), position, len(turns), f"Testing {turn.name}")
        report(0)
        parts.append(cache.RESULTS.fetch(turn.key, partial(turn.compute, report)))
    report(1)
    return parts
