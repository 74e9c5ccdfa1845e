"""From the settings to their comparisons, and from the usual questions to settings."""

from collections.abc import Sequence
from typing import Any

from pals_core._utils.errors import bad_design
from pals_core._utils.wording import listed
from pals_core.analysis.comparisons import Comparison, compare_groups, compare_with_outcome, named_groups
from pals_core.analysis.formulas import plan_contrasts
from pals_core.analysis.ordering import in_order
from pals_core.analysis.settings import Settings
from pals_core.model.study import Study


def plan_comparisons(study: Study, settings: Settings) -> list[Comparison]:
    """Those between groups in the order given, then the one with the outcome, then a formula's contrasts."""
    planned = [compare_groups(study, each, settings) for each in named_groups(study, settings.comparisons)]
    if settings.outcome is not None:
        planned.append(compare_with_outcome(study, settings.outcome, settings))
    planned += plan_contrasts(study, settings)
    if not planned:
        groups = f" The groups are {listed(study.group_sizes, limit=25)}." if study.group_sizes else ""
        raise bad_design(
            f"Nothing to test. Name a comparison as case/control, a numeric outcome or a formula.{groups}"
        )
    return planned


def trend_question(column: str, levels: Sequence[str]) -> dict[str, Any]:
    """The settings that test a steady change over these levels, from lowest to highest."""
    term = f"trend({_quoted(column)})"
    return {"formula": f"~ {term}", "contrasts": [term], "order": {column: list(levels)}}


def two_factor_formula(first: str, second: str) -> str:
    return f"~ {_quoted(first)} * {_quoted(second)}"


def two_factor_contrasts(study: Study, first: str, second: str) -> dict[str, str]:
    """Each contrast of two factors, with its question. The interaction and the main effects come first."""
    questions = {f"{_quoted(first)}:{_quoted(second)}": f"Does the effect of {first} depend on {second}?"}
    both_ways = ((first, second), (second, first))
    questions |= {_quoted(name): f"Effect of {name}, adjusted for {other}" for name, other in both_ways}
    return questions | {
        f"{_quoted(name)} | {_quoted(other)}={level}": f"Effect of {name} where {other} is {level}"
        for name, other in both_ways
        for level in in_order(study.design[other].dropna())
    }


def _quoted(column: str) -> str:
    return column if column.isidentifier() else f"`{column}`"
