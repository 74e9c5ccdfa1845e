"""The same analysis by other methods."""

from collections.abc import Sequence
from typing import Any

from pals_core.analysis import Progress, analyse
from pals_core.methods import METHODS
from pals_core.result import Result, run_of


def with_methods(result: Result, methods: Sequence[str], progress: Progress) -> dict[str, Result]:
    run, results = run_of(result), {}
    own = {name for entry in METHODS.values() for name in entry.settings}
    for position, method in enumerate(methods):
        foreign = own - set(METHODS[method].settings)
        arguments: dict[str, Any] = {
            name: value for name, value in run.settings.items() if name not in foreign
        }
        arguments |= {**run.inputs, "method": method}

        def report(done: float, _: str, position: int = position) -> None:
            progress((position + done) / len(methods), f"Running {METHODS[methods[position]].label}")

        results[method] = analyse(library=run.library, **arguments, progress=report)
    return results
