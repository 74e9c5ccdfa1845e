"""The settings that do not belong to one method. Each kind of analysis takes some of them."""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Any

import pandas as pd

from pals_core._utils.checks import names, share
from pals_core._utils.errors import bad_option
from pals_core._utils.options import Options, option
from pals_core._utils.wording import listed
from pals_core.methods.base import Method
from pals_core.preparation.imputation import IMPUTATIONS

PRESETS = {
    "calibrated": "Calibrated: p-values that keep their promised error rate",
    "published": "Published: the original program's numbers, whose p-values can be too small",
}
_IMPUTATIONS = {name: rule.label for name, rule in IMPUTATIONS.items()} | {"none": "Refuse missing values"}
Comparisons = Iterable[Sequence[object] | str]


def as_comparisons(comparisons: Comparisons) -> list[Sequence[object]]:
    """One comparison or several, as a list. A set or a dict has no order to tell the case by."""
    if isinstance(comparisons, str):
        return [comparisons]
    items = list(comparisons) if _is_ordered(comparisons) else None
    if items is None or not all(map(_is_ordered, items)):
        raise bad_option("Give each comparison as a pair in a list, as in [('treated', 'control')].")
    return items


def _is_ordered(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, Set | Mapping)


def _as_corrections(corrections: object) -> dict[str, str]:
    if not isinstance(corrections, Mapping | pd.Series):
        raise bad_option("'corrections' must give the compound of each feature, as in {'p1': 'C00031'}.")
    return {str(feature): "" if pd.isna(right) else str(right) for feature, right in corrections.items()}


def _as_fixed(fixed: Iterable[str]) -> tuple[str, ...]:
    if isinstance(fixed, Set):
        raise bad_option("'fixed' must be a list, not a set: its first column is taken to be the time.")
    return names(fixed)


def _as_order(order: object) -> dict[str, tuple[str, ...]]:
    if isinstance(order, pd.Series | pd.DataFrame) or not isinstance(order := order or {}, Mapping):
        raise bad_option("'order' must give the categories of each column, as in {'time': ['pre', 'post']}.")
    return {str(name): names(levels) for name, levels in order.items()}


def _as_where(where: object) -> dict[str, tuple[str, ...]]:
    if not isinstance(where, Mapping):
        raise bad_option(
            "'where' must give the wanted value of each column, as in {'sex': 'F'}.", option="where"
        )
    return {str(name): names(wanted) for name, wanted in where.items()}


def _columns(label: str, help: str, **details: Any) -> Any:
    return option((), label, help, type=tuple, metavar="COLUMN", **details)


@dataclass(frozen=True)
class Settings(Options):
    """A method, its own ``options``, and the arguments that the public functions explain."""

    method: Method
    options: Any

    comparisons: Sequence[Any] = option(
        (),
        "Comparisons",
        "A/B/C tests three groups together",
        type=tuple,
        check=as_comparisons,
        flag="--compare",
        metavar="CASE/CONTROL",
    )
    reference: str | None = option(None, "Reference", "the group of controls", metavar="GROUP")
    outcome: str | None = option(None, "Outcome", "a numeric column of the design", metavar="COLUMN")
    block: str | None = option(None, "Blocks", "the column that names pairs or blocks", metavar="COLUMN")
    covariates: tuple[str, ...] = _columns("Adjust for", "a column to adjust for", flag="--covariate")
    subject: str | None = option(
        None,
        "Subject",
        "the column that says which samples share a subject, litter or cage",
        metavar="COLUMN",
    )
    where: Mapping[str, tuple[str, ...]] = option(
        {}, "Only", "analyse only these samples", type=tuple, check=_as_where, metavar="COLUMN=VALUE"
    )
    formula: str | None = option(
        None, "Formula", "a model, such as '~ genotype * diet + age'", metavar="TEXT"
    )
    contrasts: tuple[str, ...] = option(
        (),
        "Contrasts",
        "a term of the formula, 'trend(severity)' or 'genotype | diet=HFD', by default every term; "
        "over time, 'treatment | time' or 'time vs first'",
        type=tuple,
        flag="--contrast",
        metavar="TEXT",
    )
    fixed: tuple[str, ...] = _columns(
        "Effects", "an effect to test, time first; time:condition adds their interaction", check=_as_fixed
    )
    random: tuple[str, ...] = _columns("Subjects", "the column of subjects, or of cages, families or sites")
    categorical: tuple[str, ...] = _columns("Categories", "a column whose numbers are categories")
    numeric: tuple[str, ...] = _columns("Numbers", "a fixed effect whose text, such as day7, holds a number")
    order: Mapping[str, tuple[str, ...]] = option(
        {}, "Order", "its first categories, control first", type=tuple, check=_as_order, metavar="COLUMN=A,B"
    )

    corrections: Mapping[str, str] = option(
        {}, "Corrections", "a table of features and their right compounds", check=_as_corrections, metavar="F"
    )
    ppm: float = option(5.0, "Tolerance (ppm)", "the tolerance of a match by m/z", type=float, maximum=1000)
    adducts: tuple[str, ...] = option(
        (), "Adducts", "such as M+Na or [M+FA-H]-", type=tuple, flag="--adduct", metavar="NAME"
    )
    b: int = option(10, "Cap on matches (b)", "a match weighs 1 / min(its feature's matches, b)^d", type=int)
    d: float = option(
        0.5, "Penalty (d)", "from 0 to 1", type=float, maximum=1, check=lambda value: share("d", value)
    )

    min_size: int | None = option(
        None, "Smallest set", "the fewest measured features of a tested set", type=int
    )
    max_size: int | None = option(None, "Largest set", "the most measured features of a tested set", type=int)
    drop_cofactors: bool = option(
        False,
        "Leave out cofactors",
        "keep ATP, NAD, CoA and the like only in the sets that make them",
        type=bool,
    )

    preset: str = option("calibrated", "Preset", "whose statistics to use", choices=PRESETS)
    null: str = option(
        "auto",
        "Null distribution",
        "how it is drawn; auto allows for groups that vary unequally",
        choices={"auto": "Automatic", "permutation": "Permutation", "wild": "Wild bootstrap"},
    )
    permutations: int = option(1000, "Permutations", "how many the p-values rest on", type=int, minimum=20)
    seed: int = option(0, "Seed", "the same seed gives the same table", type=int, minimum=0)
    imputation: str | None = option(
        None,
        "Missing values",
        f"one of {listed(_IMPUTATIONS)} (adaptive)",
        choices=_IMPUTATIONS,
        metavar="RULE",
    )
    min_replace: float | None = option(
        None, "Intensity in a group with no value", "published: for a group with no value (5000)", type=float
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.max_size is not None and self.max_size < (self.min_size or 1):
            raise bad_option(
                "'max_size' is below 'min_size', which leaves no set. Raise it.", option="max_size"
            )
        if self.null == "wild" and self.published:
            raise bad_option(
                "The 'published' preset permutes. Use 'calibrated' for the wild bootstrap.", option="null"
            )
        if self.imputation is not None and self.published:
            raise bad_option(
                "The 'published' preset treats missing values as the original program does. "
                "Leave out the imputation, or use the 'calibrated' preset."
            )

    @property
    def published(self) -> bool:
        return self.preset == "published"

    @property
    def uses_mfa(self) -> bool:
        return getattr(self.options, "scores", None) == "mfa"
