"""From files to a Study.

source ─► document ─► grid ─► layouts/ ─► Reading ─► assemble ─► Study
"""

from pals_core.readers.assemble import read_study
from pals_core.readers.name_groups import groups_from_names
from pals_core.readers.sorting import SortedFiles, sort_files
from pals_core.readers.source import Source, open_source, zip_members
from pals_core.readers.summary import ReadingChoices, describe, reading_choices
from pals_core.readers.tables import read_table, to_numbers
from pals_core.readers.text import read_text

__all__ = [
    "ReadingChoices",
    "SortedFiles",
    "Source",
    "describe",
    "groups_from_names",
    "open_source",
    "read_study",
    "read_table",
    "read_text",
    "reading_choices",
    "sort_files",
    "to_numbers",
    "zip_members",
]
