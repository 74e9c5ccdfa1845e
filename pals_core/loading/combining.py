"""Several tables of the same samples as one study, in which a compound counts once."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial, reduce

import pandas as pd

from pals_core._utils.errors import InputError, bad_option
from pals_core._utils.notes import Note, prefixed
from pals_core._utils.wording import counted, listed
from pals_core.loading.library import load_library
from pals_core.mapping.features import map_study
from pals_core.mapping.matcher import BY_CROSS_REFERENCE, BY_FORM, BY_ID, BY_NAME
from pals_core.model.study import Study, as_study
from pals_core.preparation.ion_modes import stacked, suffixed
from pals_core.tabular.vocabulary import LIKE_COMPOUND

_CERTAIN = (BY_ID, BY_FORM, BY_CROSS_REFERENCE, BY_NAME)


def combine_studies(studies: Iterable[Study]) -> Study:
    """Join tables of the same samples, such as two ion modes or several platforms. Prepare each one first.

    Samples are paired by name, in which a "pos" or "neg" may differ. A compound that several tables have is
    kept from the one where it misses fewest values, or else from the first. The notes say what was left out.

    Raises:
        InputError: If the tables differ in their samples, their groups or their scale.
    """
    parts = [] if isinstance(studies, Study) else list(map(as_study, studies))
    if len(parts) < 2:
        raise bad_option("Give two or more studies in a list, as in [positive, negative].")
    identities = list(map(_identities, parts))
    if any(pd.Index([feature for part in parts for feature in part.features.index]).duplicated()):
        suffixes = [f" (table {number})" for number in range(1, len(parts) + 1)]
        parts = list(map(suffixed, map(_named, parts), suffixes))
    history = [step for part in parts for step in prefixed(f"In {part.source}: ", part.history)]
    study = reduce(partial(stacked, noun="table"), parts)

    n_missing, tables = study.missing.sum(axis=1), defaultdict[Hashable, dict[int, list[str]]](dict)
    for number, (part, known) in enumerate(zip(parts, identities, strict=True)):
        for feature, identity in zip(part.features.index, known, strict=True):
            if identity is not None:
                tables[identity].setdefault(number, []).append(feature)
    repeats = [
        feature
        for measured in tables.values()
        for features in sorted(measured.values(), key=lambda each: n_missing[each].min())[1:]
        for feature in features
    ]
    text = f"{counted(len(parts), 'table')} were combined."
    if repeats:
        text += (
            f" Left out {counted(len(repeats), 'feature')} whose compound another table has with no more "
            f"missing values: {listed(repeats)}."
        )
    history.append(Note("tables_combined", text, features=repeats))
    return as_study(replace(study, intensities=study.intensities.drop(repeats), history=tuple(history)))


def _named(study: Study) -> Study:
    """Features that go by their ids keep those as names, so that they still match once the ids are marked."""
    ids = study.features.index.to_series()
    return replace(study, features=study.features.assign(name=study.features.get("name", ids).fillna(ids)))


def _identities(study: Study) -> list[Hashable | None]:
    """What each feature measures: its KEGG compounds where they are certain, or else a chemical name."""
    names = _named(study).features["name"]
    known: dict[str, Hashable] = dict(names[names.map(LIKE_COMPOUND.search).notna()].str.casefold().items())
    with suppress(InputError):  # a table of which KEGG knows nothing
        mapping = map_study(study, load_library("kegg"))
        matches = mapping.table[mapping.table["match_id"] != ""]
        doubtful = ~matches["matched_by"].str.removesuffix(", taking the usual isomer").isin(_CERTAIN)
        uncertain = {*matches["feature"][doubtful], *mapping.shared_names}
        certain = matches[~matches["feature"].isin(uncertain)]
        known |= certain.groupby("feature")["match_id"].agg(frozenset).to_dict()
    return [known.get(feature) for feature in study.features.index]
