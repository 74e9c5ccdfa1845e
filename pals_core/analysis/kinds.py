"""Every kind of analysis, by the name of its public function."""

from pals_core.analysis.compound_list import LIST
from pals_core.analysis.groups import GROUPS
from pals_core.analysis.longitudinal import LONGITUDINAL
from pals_core.analysis.mz import MZ
from pals_core.analysis.runner import AnalysisKind
from pals_core.analysis.samples import SAMPLES
from pals_core.model.result import Result, run_of

KINDS = {kind.function.__name__: kind for kind in (GROUPS, LONGITUDINAL, SAMPLES, MZ, LIST)}


def kind_of(result: Result) -> AnalysisKind:
    return KINDS[run_of(result).function]
