"""A form for each kind of analysis, by the name of its function. The data decide which are offered."""

from collections.abc import Callable
from typing import NamedTuple

from pages.ui.analyse.forms import compound_list, groups, longitudinal, mz, samples
from pages.ui.state import Workspace
from pals_core.project.project import Analysis


class AnalysisForm(NamedTuple):
    label: str
    show: Callable[[Workspace], Analysis | None]  # None while a choice is missing
    is_offered: Callable[[Workspace], bool]
    is_proposed: Callable[[Workspace], bool] = lambda work: False


FORMS = {
    "analyse": AnalysisForm("Compare groups", groups.form, lambda work: work.study is not None),
    "analyse_longitudinal": AnalysisForm(
        "Follow subjects over time", longitudinal.form, longitudinal.is_offered, longitudinal.is_proposed
    ),
    "analyse_samples": AnalysisForm("Each sample alone", samples.form, samples.is_offered),
    "analyse_mz": AnalysisForm("Match by m/z", mz.form, mz.is_offered, mz.is_proposed),
    "analyse_list": AnalysisForm("Test a list", compound_list.form, lambda work: bool(work.inputs.listed)),
}
