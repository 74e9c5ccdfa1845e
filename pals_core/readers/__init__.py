"""From files to a Study."""

from pals_core.readers.assemble import read_study
from pals_core.readers.source import Source, open_source, zip_members
from pals_core.readers.tables import read_table, to_numbers
from pals_core.readers.text import read_text

__all__ = ["Source", "open_source", "read_study", "read_table", "read_text", "to_numbers", "zip_members"]
