"""Find which pathways changed in a metabolomics study.

    import pals_core as pc

    study = pc.read_study("intensities.csv", annotations="annotations.csv")
    result = pc.analyse(study, pc.load_library("kegg"), [("Stage_2", "Control")])
    result.table

The names in ``__all__`` are the public interface. Submodules are internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pals_core.errors import InputError
from pals_core.version import __version__

if TYPE_CHECKING:
    from pals_core.analysis import analyse
    from pals_core.cluster import on_cluster
    from pals_core.exports import export
    from pals_core.libraries import Library, load_library
    from pals_core.longitudinal import analyse_longitudinal
    from pals_core.mz.analysis import analyse_mz
    from pals_core.mz.putative import annotate_mz
    from pals_core.preparation.pipeline import prepare
    from pals_core.readers import read_study
    from pals_core.result import Result
    from pals_core.saved import replay, save
    from pals_core.services.update import update_library
    from pals_core.study import Study

__all__ = [
    "InputError",
    "Library",
    "Result",
    "Study",
    "__version__",
    "analyse",
    "analyse_longitudinal",
    "analyse_mz",
    "annotate_mz",
    "export",
    "load_library",
    "on_cluster",
    "prepare",
    "read_study",
    "replay",
    "save",
    "update_library",
]

# Imported on first use, so that `pals --help` does not wait for pandas.
_HOMES = {
    "Library": "libraries",
    "Result": "result",
    "Study": "study",
    "analyse": "analysis",
    "analyse_longitudinal": "longitudinal",
    "analyse_mz": "mz.analysis",
    "annotate_mz": "mz.putative",
    "export": "exports",
    "load_library": "libraries",
    "on_cluster": "cluster",
    "prepare": "preparation.pipeline",
    "read_study": "readers",
    "replay": "saved",
    "save": "saved",
    "update_library": "services.update",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'pals_core' has no attribute {name!r}")
    return getattr(import_module(f"pals_core.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
