"""A saved analysis, as the dashboard's forms take it up."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, Literal, NamedTuple

from pals_core._utils.errors import InputError
from pals_core.analysis.kinds import KINDS
from pals_core.analysis.longitudinal.design import Design
from pals_core.analysis.proposals import likely_comparison, numeric_columns
from pals_core.model.study import Study
from pals_core.project.project import Analysis


class Question(NamedTuple):
    """What a form for groups starts with. ``type`` is ``other`` if no one form can ask it."""

    type: Literal["pairs", "any pairs", "together", "outcome", "other"]
    groups: Sequence[str] = ()  # the cases, or those tested together
    control: str | None = None


def question_in(settings: Mapping[str, Any], study: Study) -> Question:
    """That of a saved analysis or an example while the study allows it, and else the likeliest."""
    sizes, outcome = study.group_sizes, settings.get("outcome")
    comparisons = [groups for groups in settings.get("comparisons") or () if set(groups) <= sizes.keys()]
    if settings.get("formula"):
        return Question("other")
    if outcome in study.design:
        return Question("other" if comparisons or outcome not in numeric_columns(study) else "outcome")
    if not comparisons:
        if len(sizes) < 2:
            return Question("outcome")
        comparisons = [likely_comparison(study)]
    if len(comparisons) == 1 and len(comparisons[0]) > 2:
        return Question("together", comparisons[0])
    control = comparisons[0][-1]
    cases = [case for case, *others in comparisons if others == [control]]
    if len(cases) == len(comparisons):
        return Question("pairs", cases, control)
    return Question(
        "any pairs" if all(len(groups) == 2 for groups in comparisons) else "other", cases, control
    )


def design_in(saved: Analysis | None, study: Study | None) -> Design | None:
    """The design of a saved longitudinal analysis, while the study allows it."""
    if saved and study and saved.function == "analyse_longitudinal":
        with suppress(InputError):
            return Design.of(study, KINDS[saved.function].settings(saved.settings))
    return None


def settings_not_asked(saved: Analysis | None, asked: Analysis) -> Mapping[str, Any]:
    """The saved settings that a form has no widget for, unless they are the defaults."""
    if saved is None or saved.function != asked.function:
        return {}
    kind = KINDS[saved.function]
    return {
        name: value
        for name, value in saved.settings.items()
        if name in kind.shared_options
        and name not in asked.settings
        and value not in (kind.defaults[name], None, (), [], {})
    }
