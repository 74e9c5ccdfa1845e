"""The same analysis by other methods."""

from collections.abc import Iterable, Mapping
from typing import Any

from pals_core._utils.errors import InputError, bad_design
from pals_core._utils.progress import Progress, step_of
from pals_core.analysis.kinds import kind_of
from pals_core.analysis.runner import AnalysisKind
from pals_core.model.result import Result, part_of, run_of


def variants(kind: AnalysisKind) -> dict[str, dict[str, Any]]:
    """The arguments that choose each method, or each variant of one, by its label."""
    found = {}
    for method in kind.methods.values():
        chosen = {kind.method_argument: method.name}
        if method.variants is None:
            found[method.label] = chosen
            continue
        for value, label in method.options.declared()[method.variants].choices.items():
            found[f"{method.label}, {label}"] = chosen | {method.variants: value}
    return found


def method_label(result: Result) -> str:
    used = run_of(result).settings
    return next(
        label
        for label, chosen in variants(kind_of(result)).items()
        if all(used[name] == value for name, value in chosen.items())
    )


def with_methods(
    result: Result, labels: Iterable[str], comparison: str, progress: Progress
) -> dict[str, Result | InputError]:
    """The result of each labelled method on the same data, or why it cannot test this comparison."""
    labels, outcomes = list(labels), dict[str, Result | InputError]()
    for position, label in enumerate(labels):
        report = step_of(progress, position, len(labels), f"Running {label}")
        try:
            outcomes[label] = other = _with_method(result, variants(kind_of(result))[label], report)
            is_time = comparison in part_of(other).visits.columns[1:2]
            if comparison not in other.comparisons or (is_time and other.record.get("scores") == "mfa"):
                raise bad_design(f"It cannot test '{comparison}'.")
        except InputError as error:
            outcomes[label] = error
    return outcomes


def _with_method(result: Result, chosen: Mapping[str, Any], progress: Progress) -> Result:
    """An option is carried over only if both methods declare it alike."""
    kind, run = kind_of(result), run_of(result)
    before = kind.settings(run.settings)
    options = kind.methods[chosen[kind.method_argument]].options.declared()
    kept = {name: run.settings[name] for name in kind.shared_options}
    kept |= {
        name: run.settings[name]
        for name, each in before.options.declared().items()
        if options.get(name) is each
    }
    if before.uses_mfa:  # it took time as categories, and the others must too
        kept["categorical"] = (*before.categorical, str(part_of(result).visits.columns[1]))
    return kind.function(library=run.library, **run.inputs, **kept | dict(chosen), progress=progress)
