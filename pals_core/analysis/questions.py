"""Every comparison that the settings ask for."""

from pals_core._utils.errors import bad_design
from pals_core._utils.wording import listed
from pals_core.analysis.comparisons import Comparison, compare_groups, compare_with_outcome, named_groups
from pals_core.analysis.formulas import plan_contrasts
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
