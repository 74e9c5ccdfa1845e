"""Differences between two of a model's estimated marginal means, as emmeans has them (Searle et al. 1980).

``treatment | time`` sets each treatment against the first at each time, ``treatment | time=week 6`` at one
time, and ``time vs first`` each time against the first.
"""

from collections.abc import Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pals_core._utils.arrays import Floats
from pals_core._utils.errors import InputError, bad_design, bad_option
from pals_core._utils.notes import Note
from pals_core._utils.wording import listed, offer
from pals_core.analysis.design_matrix import term_columns
from pals_core.analysis.longitudinal.design import Design, name_of
from pals_core.analysis.settings import Settings
from pals_core.stats.mixed_effects import Effect
from pals_core.stats.model import mean_only

MAX_LEVELS = 12
_AGAINST_FIRST = " vs first"


class Contrast(NamedTuple):
    """
    Attributes:
        effect: The compared column, and the one within a level of which it is compared, if any.
        weights: One for each sample. Their sum with the fitted values is the difference.
    """

    name: str
    effect: Effect
    phrase: str
    direction_phrase: str
    weights: Floats


def plan_contrasts(design: Design, settings: Settings) -> tuple[list[Contrast], list[str]]:
    """Those that the settings ask for, and notes on any that the samples cannot give."""
    if settings.contrasts and (settings.published or settings.uses_mfa or settings.method.needs == "groups"):
        raise _bad("Contrasts need the 'calibrated' preset, and phoenics with PCA scores or ORA. Use those.")
    found, notes = {}, list[str]()
    for text in settings.contrasts:
        effect, places = _parse(design, text)
        (first, reference), *others = _levels(design, effect[0]).items()
        empty = []
        for (place, held), (level, value) in product(places.items(), others):
            plain = len(others) == 1 and len(effect) == 2
            name = effect[0] if plain else f"{effect[0]}={level} vs {first}"
            name += f" | {effect[1]}={place}" if held else ""
            weights = _weights(design, held | {effect[0]: value}, held | {effect[0]: reference})
            if weights is None:
                empty.append(name)
                continue
            case, control = (_words(effect[0], each) for each in (level, first))
            there = f" {_at(design, effect[1])} {_words(effect[1], place)}" if held else ""
            phrase, upward = f"between {case} and {control}", f"{_at(design, effect[0])} {case}"
            found[name] = Contrast(name, effect, phrase + there, upward + there, weights)
        if len(empty) == len(places) * len(others):
            raise bad_design(f"'{text}' cannot be estimated: a combination that it needs has no sample.")
        if empty:
            why = f"Left out {listed(empty, limit=99)}, for which a combination has no sample."
            notes.append(Note("untested_effect", why))
    return list(found.values()), notes


def _parse(design: Design, text: str) -> tuple[Effect, dict[str, dict[str, Any]]]:
    """The columns, and for each level of the second that is asked for, what to hold it at."""
    compared, _, condition = (part.strip(" `") for part in text.partition("|"))
    within, has_level, level = (part.strip(" `") for part in condition.partition("="))
    effect = (compared.removesuffix(_AGAINST_FIRST).strip(" `"), *[within] * bool(condition))
    for name in effect:
        if name not in design.fixed:
            raise _bad(
                f"The contrast '{text}' names '{name}', which is no fixed effect. Write it as in "
                f"'treatment | time' or 'time vs first'. {offer(name, design.fixed)}"
            )
    if not condition:
        return effect, {"": {}}
    if within == effect[0]:
        raise _bad(f"The contrast '{text}' names '{within}' twice. Name another column after the bar.")
    if set(effect) not in map(set, design.effects):
        raise _bad(
            f"Without the interaction, the model takes '{effect[0]}' to act alike at every '{within}'. "
            f"For the contrast '{text}', add '{name_of(effect[::-1])}' to the fixed effects."
        )
    levels = _levels(design, within)
    if has_level and level not in levels:
        raise _bad(f"No analysed sample has '{level}' as its '{within}'. {offer(level, levels)}")
    return effect, {each: {within: levels[each]} for each in ([level] if has_level else levels)}


def _levels(design: Design, name: str) -> dict[str, Any]:
    """Each level in order, by its label."""
    if not design.is_numeric(name):
        return {level: level for level in design.levels(name)}
    if design.n_levels(name) > MAX_LEVELS:
        raise _bad(
            f"'{name}' is a number with {design.n_levels(name):,} values, too many for a contrast of each. "
            "Group them into categories, or leave out the contrast."
        )
    return {f"{value:.12g}": value for value in np.unique(design.table[name])}


def _weights(design: Design, case: Mapping[str, Any], control: Mapping[str, Any]) -> Floats | None:
    """Other categories weigh equally, and other numbers are at their mean. None if it is not estimable."""
    table = design.table[design.fixed]
    usual = {name: [table[name].mean()] if design.is_numeric(name) else design.levels(name) for name in table}
    # A column that interacts with neither drops out of the difference.
    involved = {name for effect in design.effects if not case.keys().isdisjoint(effect) for name in effect}
    usual = {name: levels if name in involved else levels[:1] for name, levels in usual.items()}
    grid = [
        row
        for cell in (case, control)
        for row in product(*(usual | {name: [value] for name, value in cell.items()}).values())
    ]
    rows = pd.concat(
        [table, pd.DataFrame(grid, columns=table.columns).astype(table.dtypes)], ignore_index=True
    )
    columns = np.hstack([mean_only(len(rows)), *term_columns(rows, design.effects).values()])
    columns /= np.maximum(np.abs(columns).max(axis=0), 1e-300)
    sampled, (cases, controls) = columns[: len(table)], np.split(columns[len(table) :], 2)
    wanted = cases.mean(axis=0) - controls.mean(axis=0)
    weights = np.linalg.lstsq(sampled.T, wanted, rcond=1e-10)[0]
    return weights if np.allclose(weights @ sampled, wanted, atol=1e-7) else None


def _words(name: str, level: str) -> str:
    return level if any(map(str.isalpha, level)) else f"{name} {level}"


def _at(design: Design, name: str) -> str:
    return "at" if name == design.time else "in"


def _bad(text: str) -> InputError:
    return bad_option(text, option="contrasts")
