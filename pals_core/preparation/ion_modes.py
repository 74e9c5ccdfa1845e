"""Peak tables and their ion modes."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import pandas as pd

from pals_core._utils.checks import check_choice
from pals_core._utils.errors import bad_table
from pals_core._utils.notes import Note, prefixed
from pals_core._utils.wording import counted, listed
from pals_core.model.study import MODES, Study
from pals_core.readers.mz_columns import positive_mz
from pals_core.readers.names import join_names

_MODE_IN_NAME = re.compile(r"(?<![a-z])(?:esi|hilic|rp|c18)?(?:pos(?:itive)?|neg(?:ative)?)(?![a-z])", re.I)
SIGNS = {"positive": " (+)", "negative": " (-)"}


def has_mz(study: Study) -> bool:
    return "mz" in study.features and bool(study.features["mz"].notna().any())


def modes_in_name(name: str) -> set[str]:
    return {MODES["neg" in word.lower()] for word in _MODE_IN_NAME.findall(name)}


def modes_in(features: pd.DataFrame) -> tuple[str, ...]:
    """The ion modes that the table itself states."""
    return tuple(mode for mode in MODES if "mode" in features and (features["mode"] == mode).any())


def both_modes(first: str) -> tuple[str, ...]:
    return MODES if first == MODES[0] else MODES[::-1]


def in_mode(study: Study, mode: str) -> Study:
    """The study with a ``mode`` for each feature. If it has them already, only the features in this mode."""
    check_choice("ion mode", mode, MODES)
    if not has_mz(study):
        raise bad_table(f"The features of {study.source} have no m/z. Add a column headed 'mz' to the table.")
    positive_mz(study.features["mz"], study.source, "feature")
    if "mode" not in study.features:
        return replace(study, features=study.features.assign(mode=mode))
    kept = study.features["mode"] == mode
    if not kept.any():
        raise bad_table(f"{study.source} has no features in {mode} mode. Leave that mode out.")
    annotations = study.annotations[study.annotations["row_id"].isin(study.features.index[kept])]
    return replace(
        study, intensities=study.intensities[kept], features=study.features[kept], annotations=annotations
    )


def join_modes(studies: Mapping[str, Study]) -> Study:
    """One study of the samples that every mode measured, whose features each have a ``mode``."""
    parts = [in_mode(study, mode) for mode, study in studies.items()]
    if len(parts) == 1:
        return parts[0]
    first, second = parts
    if first.features["mz"].equals(second.features["mz"]):
        raise bad_table(f"{first.source} was given for both ion modes. Give it for its own mode only.")
    if not first.features.index.intersection(second.features.index).empty:
        first, second = (suffixed(study, SIGNS[mode]) for mode, study in zip(studies, parts, strict=True))
    return replace(stacked(first, second, "mode"), history=_joined_history(studies))


def stacked(first: Study, second: Study, noun: str) -> Study:
    """The features of both, whose ids must differ, in their shared samples. Each is called a ``noun``."""
    if first.scale != second.scale:
        raise bad_table(
            f"{first.source} is on a {first.scale} scale and {second.source} on a {second.scale} one. "
            "Give both on the same scale."
        )
    partners = _partners(first, second, noun)
    ours, theirs = list(partners), list(partners.values())
    notes = [*first.notes, *second.notes]
    if alone := [*first.design.index.difference(ours), *second.design.index.difference(theirs)]:
        text = f"Left out {counted(len(alone), 'sample')} measured in one {noun} only: {listed(alone)}."
        notes.append(Note("samples_left_out", text, samples=list(alone)))
    design, group_column = _joined_design(first, second, partners)
    return replace(
        first,
        intensities=pd.concat([first.intensities[ours], second.intensities[theirs].set_axis(ours, axis=1)]),
        features=pd.concat([first.features, second.features]),
        annotations=pd.concat([first.annotations, second.annotations], ignore_index=True),
        design=design,
        group_column=group_column,
        source=" and ".join(dict.fromkeys([first.source, second.source])),
        notes=tuple(dict.fromkeys(notes)),
    )


def with_samples_of(first: Study, second: Study) -> Study:
    """The second mode's table under the first's sample names and design, so that both are prepared alike."""
    partners = _partners(first, second)
    notes = second.notes
    if len(alone := second.design.index.difference(list(partners.values()))):
        text = f"Left out of {second.source}, as the other mode has no such sample: {listed(alone)}."
        notes += (Note("samples_left_out", text, samples=list(alone)),)
    return replace(
        second,
        intensities=second.intensities[list(partners.values())].set_axis(list(partners), axis=1),
        design=first.design.loc[list(partners)],
        group_column=first.group_column,
        notes=notes,
    )


def _partners(first: Study, second: Study, noun: str = "mode") -> dict[str, str]:
    ours, theirs = first.design.index.tolist(), second.design.index.tolist()
    if not (partners := pair_samples(ours, theirs)):
        raise bad_table(
            f"The two {noun}s must be of the same samples, but {first.source} has {listed(sorted(ours), 3)} "
            f"and {second.source} has {listed(sorted(theirs), 3)}. Give each sample one name in both; "
            "a 'pos' or 'neg' in it may differ."
        )
    return partners


def pair_samples(ours: Sequence[str], theirs: Sequence[str]) -> dict[str, str]:
    """For each of our samples, the other mode's name for it. Empty unless most samples pair."""
    partners = join_names(ours, theirs)
    left = _without_mode(name for name in ours if name not in partners)
    free = _without_mode(set(theirs) - set(partners.values()))
    partners |= {left[name]: free[other] for name, other in join_names(list(left), free).items()}
    mostly_paired = 2 * len(partners) > min(len(ours), len(theirs))
    return {name: partners[name] for name in ours if mostly_paired and name in partners}


def _without_mode(names: Iterable[str]) -> dict[str, str]:
    """The names, keyed by themselves without "pos" or "neg". Those that would collide are left out."""
    bare = pd.Series({name: _MODE_IN_NAME.sub("", name) for name in names}, dtype="str")
    return {rest: name for name, rest in bare.drop_duplicates(keep=False).items()}


def _joined_design(first: Study, second: Study, partners: dict[str, str]) -> tuple[pd.DataFrame, str | None]:
    ours = first.design.loc[list(partners)]
    theirs = second.design.loc[list(partners.values())].set_axis(ours.index)
    if first.group_column is not None and second.group_column is not None:
        here, there = ours[first.group_column], theirs[second.group_column]
        if len(differ := ours.index[here.notna() & there.notna() & (here != there)]):
            raise bad_table(
                f"Sample '{differ[0]}' is '{here[differ[0]]}' in {first.source} and '{there[differ[0]]}' in "
                f"{second.source}. Give it one group."
            )
    columns = ours.columns.union(theirs.columns, sort=False)
    return ours.combine_first(theirs).loc[ours.index, columns], first.group_column or second.group_column


def _joined_history(studies: Mapping[str, Study]) -> tuple[str, ...]:
    first, second = (study.history for study in studies.values())
    if first == second:
        return first
    return tuple(
        step for mode, study in studies.items() for step in prefixed(f"In {mode} mode: ", study.history)
    )


def suffixed(study: Study, sign: str) -> Study:
    index = study.features.index + sign
    return replace(
        study,
        intensities=study.intensities.set_axis(index),
        features=study.features.set_axis(index),
        annotations=study.annotations.assign(row_id=study.annotations["row_id"].astype("str") + sign),
    )
