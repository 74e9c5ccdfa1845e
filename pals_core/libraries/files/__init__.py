"""Libraries in a user's file, told apart by content. A new kind is one module and one entry below."""

from collections.abc import Callable

import pandas as pd

from pals_core._utils.errors import bad_sets
from pals_core._utils.wording import listed
from pals_core.libraries.files import gmt, long_table
from pals_core.libraries.files.file import LibraryFile
from pals_core.model.library import Library
from pals_core.tabular.source import File

# Tried in this order. Each gives None for a file that is not of its kind.
FILE_KINDS: tuple[Callable[[LibraryFile], Library | None], ...] = (
    gmt.read,
    long_table.read,
    long_table.read_two_columns,
)


def read_library(source: File | pd.DataFrame) -> Library:
    file = LibraryFile(source)
    for read in FILE_KINDS:
        if library := read(file):
            return library
    raise bad_sets(
        f"{file.name} does not look like a library: its columns are {listed(file.table.columns)}. "
        "Give a table with the columns 'set' and 'member', or a GMT file (a set's id, name and members "
        "on each line, with tabs between them)."
    )
