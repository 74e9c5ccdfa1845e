"""The same analysis by other methods."""

from collections.abc import Mapping, Sequence
from typing import Any

import pals_core
from pals_core._utils.progress import Progress
from pals_core.methods import METHODS
from pals_core.model.result import Result, run_of


def with_methods(result: Result, methods: Sequence[str], progress: Progress) -> dict[str, Result]:
    """By the method's name. A setting that only some methods have is kept from the others."""
    own = {name for entry in METHODS.values() for name in entry.settings}
    variants = {}
    for method in methods:
        foreign = own - set(METHODS[method].settings)
        kept = {name: value for name, value in run_of(result).settings.items() if name not in foreign}
        variants[METHODS[method].label] = kept | {"method": method}
    return dict(zip(methods, with_settings(result, variants, progress).values(), strict=True))


def with_settings(
    result: Result, variants: Mapping[str, Mapping[str, Any]], progress: Progress
) -> dict[str, Result]:
    """The result's data and library under each of these whole sets of settings, by its label."""
    run, results = run_of(result), {}
    for position, (label, settings) in enumerate(variants.items()):

        def report(done: float, _: str, position: int = position, label: str = label) -> None:
            progress((position + done) / len(variants), f"Running {label}")

        function = getattr(pals_core, run.function)
        results[label] = function(library=run.library, **run.inputs, **settings, progress=report)
    return results
