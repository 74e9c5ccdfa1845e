"""Dropped m/z lists, and the ion mode of each."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from pals_core._utils.errors import bad_file
from pals_core._utils.wording import listed
from pals_core.model.study import MODES
from pals_core.preparation.ion_modes import modes_in
from pals_core.project.dropped import named_apart
from pals_core.project.inputs import Inputs, MzList
from pals_core.readers.mz_lists import read_mz_list
from pals_core.tabular.source import Source


def read_lists(dropped: Iterable[tuple[Source, str | None]]) -> list[MzList]:
    """Each file comes with its ion mode, if the user said it."""
    lists = []
    for file, mode in dropped:
        table = read_mz_list(file)
        stated = modes_in(table)
        if mode and stated and mode not in stated:
            raise bad_file(f"{file.name} says that its features are in {stated[0]} mode. Drop it there.")
        lists.append(MzList(file, table, stated or ((mode,) if mode else ())))
    if _n_modes(lists) > len(MODES):
        names = listed(each.file.name for each in lists)
        raise bad_file(f"{names} are too many m/z lists. Give one for each ion mode.")
    return lists


def kept_beside(at_hand: Sequence[MzList], new: Sequence[MzList]) -> list[MzList]:
    """The lists that stay. A new one replaces its copy or one of its mode, and any if no mode is left."""
    contents, modes = {each.file.data for each in new}, {mode for each in new for mode in each.modes}
    kept = [old for old in at_hand if old.file.data not in contents and modes.isdisjoint(old.modes)]
    return kept if _n_modes([*kept, *new]) <= len(MODES) else []


def list_inputs(lists: Sequence[MzList]) -> Inputs:
    files = named_apart(each.file for each in lists)
    named = tuple(replace(each, file=file) for each, file in zip(lists, files, strict=True))
    return Inputs(mz_lists=named)


def modes_of(lists: Sequence[MzList]) -> tuple[str, ...]:
    """The ion modes of all the lists. Empty while one is still to be said."""
    if not all(each.modes for each in lists):
        return ()
    modes = tuple(mode for mode in MODES if any(mode in each.modes for each in lists))
    if len(modes) < _n_modes(lists):
        raise bad_file("Both lists are in one mode. Correct that, or remove one on the Data page.")
    return modes


def _n_modes(lists: Sequence[MzList]) -> int:
    return sum(len(each.modes) or 1 for each in lists)
