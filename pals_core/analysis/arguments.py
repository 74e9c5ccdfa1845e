"""Arguments that every kind of analysis takes, checked and put in one form."""

from collections.abc import Iterable, Mapping

import pandas as pd

from pals_core._utils.checks import names
from pals_core._utils.errors import InputError
from pals_core.model.library import Library, snapshot
from pals_core.model.result import Result
from pals_core.model.study import Study


def check_study(study: object) -> None:
    if not isinstance(study, Study):
        raise InputError(f"The study is a {type(study).__name__}. Read it with read_study first.")


def as_library(library: object) -> Library:
    """A snapshot, so that editing the library afterwards changes neither the result nor the caches."""
    if not isinstance(library, Library):
        raise InputError(f"The library is a {type(library).__name__}. Load it with load_library first.")
    return snapshot(library)


def check_result(result: object) -> None:
    if not isinstance(result, Result):
        raise InputError(
            f"The result is a {type(result).__name__}. Give the Result that an analysis returns."
        )


def as_background(background: str | Iterable[str] | None) -> str | tuple[str, ...] | None:
    return (
        background if background is None or isinstance(background, str) else tuple(sorted(names(background)))
    )


def as_corrections(corrections: Mapping[str, str] | None) -> dict[str, str]:
    if corrections is None:
        return {}
    if not isinstance(corrections, Mapping | pd.Series):
        raise InputError("'corrections' must give the compound of each feature, as in {'p1': 'C00031'}.")
    return {str(feature): "" if pd.isna(right) else str(right) for feature, right in corrections.items()}
