"""From the columns that the user names, to the samples and the terms of a mixed model."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import combinations

import numpy as np
import pandas as pd

from pals_core.analysis.comparisons import as_numbers, design_column
from pals_core.arrays import Floats
from pals_core.errors import InputError
from pals_core.longitudinal.ordering import amounts, in_order
from pals_core.longitudinal.settings import Settings
from pals_core.stats.mixed import encloses
from pals_core.stats.mixed_effects import Effect, Effects
from pals_core.study import Study
from pals_core.wording import counted, listed, offer

_MOST_DOSES = 6


@dataclass(frozen=True, eq=False)
class Design:
    """
    Attributes:
        table: The analysed samples, sorted by name. A column is numbers, or categories in their order.
        effects: The columns in the order that they were named, and then their interactions.
        random: The columns with random intercepts.
        incomplete: The study's samples that lack a value, and are left out.
    """

    table: pd.DataFrame
    effects: tuple[Effect, ...]
    random: tuple[str, ...]
    incomplete: pd.Index

    @classmethod
    def of(cls, study: Study, settings: Settings) -> "Design":
        effects = _effects(study, settings.fixed)
        fixed = [effect[0] for effect in effects if len(effect) == 1]
        given = pd.DataFrame({name: design_column(study, name) for name in [*fixed, *settings.random]})
        _check_names(fixed, settings)
        complete = given.dropna().sort_index()
        if complete.empty:
            raise InputError(f"No sample has a value in all of {listed(given)}. Fill in the design.")
        categorical = {*settings.categorical, *settings.order, *fixed[: settings.scores == "mfa"]}
        table = {name: _typed(complete[name], name in categorical, settings) for name in fixed}
        table |= {name: complete[name].astype("category") for name in settings.random}
        return cls(pd.DataFrame(table), effects, settings.random, given.index.difference(complete.index))

    @property
    def fixed(self) -> list[str]:
        return [effect[0] for effect in self.effects if len(effect) == 1]

    @cached_property
    def subject(self) -> str:
        """The first random effect, or one that lies within it, as a mouse does within a cage."""
        within = [name for name in self.random if self.follows(self.random[0], name)]
        return max(within, key=lambda name: self.table[name].nunique())

    @cached_property
    def time(self) -> str:
        """The first fixed effect that changes within a subject."""
        return next((name for name in self.fixed if not self.follows(name, self.subject)), self.fixed[0])

    @cached_property
    def condition(self) -> str | None:
        """The first other fixed effect that puts the samples in groups."""
        return self._grouping(self.fixed)

    def visits(self, effect: Effect) -> pd.DataFrame:
        """See ``Part``. An effect that puts the samples in groups is the condition in its own figures."""
        grouping = filter(None, [self._grouping(effect) or self.condition])
        table = self.table[[self.subject, self.time, *grouping]]
        return table.sort_values(list(table.columns[::-1]), kind="stable")

    @cached_property
    def model(self) -> Effects:
        columns = {effect: self.columns(effect) for effect in self.effects}
        return Effects(columns, [self.codes(name) for name in self.random])

    def columns(self, effect: Effect) -> Floats:
        return reduce(_products, map(self._columns, effect))

    def is_numeric(self, name: str) -> bool:
        return not isinstance(self.table[name].dtype, pd.CategoricalDtype)

    def levels(self, name: str) -> list[str]:
        return self.table[name].cat.categories.tolist()

    def codes(self, name: str) -> np.ndarray:
        return pd.factorize(self.table[name], sort=True)[0]

    def follows(self, name: str, other: str) -> bool:
        """Whether all samples that share a value of ``other`` share one of ``name``."""
        return encloses(self.codes(name), self.codes(other))

    def _grouping(self, names: Iterable[str]) -> str | None:
        for name in names:
            if name != self.time and (not self.is_numeric(name) or self.table[name].nunique() <= _MOST_DOSES):
                return name
        return None

    def _columns(self, name: str) -> Floats:
        if self.is_numeric(name):
            numbers = self.table[name].to_numpy(dtype=float)
            return (numbers - numbers.mean())[:, None]
        return (self.codes(name)[:, None] == np.arange(1, len(self.levels(name)))).astype(float)


def name_of(effect: Effect) -> str:
    return ":".join(effect)


def _products(left: Floats, right: Floats) -> Floats:
    return (left[:, :, None] * right[:, None, :]).reshape(len(left), -1)


def _effects(study: Study, fixed: tuple[str, ...]) -> tuple[Effect, ...]:
    """``a:b`` or ``a*b`` brings its parts with it, unless a column has that very name."""
    named = [
        [text] if text in study.design else list(dict.fromkeys(map(str.strip, re.split("[:*]", text))))
        for text in fixed
    ]
    found: dict[frozenset[str], Effect] = {}
    for size in range(1, max(map(len, named)) + 1):
        for effect in (effect for names in named for effect in combinations(names, size)):
            found.setdefault(frozenset(effect), effect)
    return tuple(found.values())


def _check_names(fixed: list[str], settings: Settings) -> None:
    if both := [name for name in settings.random if name in fixed]:
        raise InputError(f"'{both[0]}' is named as both a fixed and a random effect. Name it once.")
    for name in [*settings.categorical, *settings.numeric, *settings.order]:
        if name not in fixed:
            raise InputError(
                f"'{name}' is given a type or an order, but is no fixed effect. {offer(name, fixed)}"
            )
    if both := [name for name in settings.numeric if name in (*settings.categorical, *settings.order)]:
        raise InputError(f"'{both[0]}' is named as both numbers and categories. Choose one.")
    if settings.scores == "mfa" and fixed[0] in settings.numeric:
        raise InputError(
            f"MFA takes '{fixed[0]}' as separate time points. Do not name it as numeric, or use PCA."
        )


def _typed(column: pd.Series, categorical: bool, settings: Settings) -> pd.Series:
    name, numbers = str(column.name), as_numbers(column)
    if numbers.notna().all():
        if not categorical:
            return numbers
        column = column.groupby(numbers).transform("min")  # 2 and 2.0 are one level
        levels = column[numbers.sort_values().index].unique().tolist()
    elif name in settings.numeric:
        if (found := amounts(column.unique())) is None:
            raise InputError(
                f"'{name}' cannot be taken as a number: it holds {listed(in_order(column))}. Give each "
                "sample one number, with the same words or a unit of time, or leave the column as categories."
            )
        return column.map(found).astype(float)
    else:
        levels = in_order(column.unique())
    first = settings.order.get(name, ())
    if unknown := [level for level in first if level not in levels]:
        raise InputError(
            f"The order of '{name}' names '{unknown[0]}', which none of the "
            f"{counted(len(column), 'analysed sample')} has. {offer(unknown[0], levels)}"
        )
    return column.astype(pd.CategoricalDtype(list(dict.fromkeys([*first, *levels])), ordered=True))
