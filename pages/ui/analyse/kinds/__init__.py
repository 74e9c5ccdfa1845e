"""The kinds of analysis, by the name of the function that runs them. The data decide which are offered."""

from pages.ui.analyse.kinds import groups, longitudinal, mz
from pages.ui.analyse.kinds.kind import Kind
from pals_core import Result
from pals_core.model.result import run_of

KINDS: dict[str, Kind] = {
    "analyse": groups.KIND,
    "analyse_longitudinal": longitudinal.KIND,
    "analyse_mz": mz.KIND,
}


def kind_of(result: Result) -> Kind:
    return KINDS[run_of(result).function]
