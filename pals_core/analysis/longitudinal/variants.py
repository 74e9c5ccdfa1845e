"""The ways to test a longitudinal design, for menus and for setting them side by side."""

from dataclasses import asdict, replace
from typing import Any

from pals_core._utils.errors import InputError
from pals_core.analysis.longitudinal import plan
from pals_core.analysis.longitudinal.design import name_of
from pals_core.analysis.longitudinal.settings import Settings
from pals_core.model.result import Result, run_of, study_of

VARIANTS: dict[str, dict[str, Any]] = {
    "phoenics with PCA": {"method": "phoenics", "scores": "pca"},
    "phoenics with MFA": {"method": "phoenics", "scores": "mfa"},
    "Over-representation (ORA)": {"method": "ora", "scores": "pca"},
}


def variants_for(result: Result, comparison: str) -> dict[str, dict[str, Any]]:
    """The whole settings of each variant that can test this effect, by its label."""
    run, study, found = run_of(result), study_of(result), {}
    assert study is not None
    used = Settings.of(run)
    if used.scores == "mfa":  # the others must take time as it did
        used = replace(used, categorical=(*used.categorical, plan(study, used).design.fixed[0]))
    for label, choice in VARIANTS.items():
        foreign = ["components"] if choice["method"] == "ora" else ["background", "threshold"]
        changes: dict[str, Any] = choice | dict.fromkeys(foreign)
        settings = replace(used, **changes)
        try:
            design, _, effects, _ = plan(study, settings)
        except InputError:
            continue
        blind = settings.scores == "mfa" and comparison == design.fixed[0]
        if comparison in map(name_of, effects) and not blind:
            found[label] = {**run.settings, **asdict(settings)}
    return found
