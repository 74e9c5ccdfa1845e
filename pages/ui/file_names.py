"""Two uploads may share a name. Pages and downloads tell files apart by it, so the later one is numbered."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, count

from pals_core.tabular.source import Source


def named_apart(files: Iterable[Source], at_hand: Iterable[Source] = ()) -> list[Source]:
    """The files, with a second ``features.csv`` as ``features (2).csv``."""
    taken, named = {file.name.casefold() for file in at_hand}, []
    for file in files:
        stem, dot, extension = file.name.partition(".")
        names = chain([file.name], (f"{stem} ({number}){dot}{extension}" for number in count(2)))
        name = next(name for name in names if name.casefold() not in taken)
        taken.add(name.casefold())
        named.append(replace(file, name=name))
    return named
