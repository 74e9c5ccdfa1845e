"""GMT: a set on each line, as its id, its description and its members."""

import csv
import re

from pals_core._utils.errors import bad_sets
from pals_core.libraries import ids
from pals_core.libraries.files.file import LibraryFile, build_library
from pals_core.libraries.files.long_table import find_columns
from pals_core.model.library import Library

_MEASUREMENT = re.compile(r"[-+]?\d+[.,]\d*[1-9]\d*(?:e[-+]?\d+)?", re.IGNORECASE)
_LINES_FOR_HEADER = 10


def read(file: LibraryFile) -> Library | None:
    rows = _rows(file)
    wide = [cells for cells in rows.values() if len(cells) > 2]
    if not wide or any(find_columns(cells) for cells in list(rows.values())[:_LINES_FOR_HEADER]):
        return None
    if not _is_named_gmt(file) and not _is_shaped_as_gmt(wide, len(rows)):
        return None
    sets: dict[str, tuple[str, list[str]]] = {}
    for number, (set_id, *cells) in rows.items():
        description, *members = cells or [""]
        is_name = description.lower() not in ids.MISSING and "://" not in description
        found = (description if is_name else set_id, members)
        if not set_id or sets.setdefault(set_id, found) != found:
            fault = f"the set '{set_id}' is there twice" if set_id else "the first cell is empty"
            raise bad_sets(f"{file.name}, line {number}: {fault}. Give each set an id of its own.")
    return build_library(file.name, sets, notes=file.text_notes)


def _rows(file: LibraryFile) -> dict[int, list[str]]:
    """The cells of each line by its number, without remarks and the padding that spreadsheets add."""
    lines = {number: line for number, line in enumerate(file.lines, 1) if line.strip() and line[0] != "#"}
    first = next(iter(lines.values()), "")
    if any("\t" in line for line in lines.values()):
        delimiter = "\t"
    elif _is_named_gmt(file) or _is_numbered_header(first.split(",")):
        delimiter = max(",;", key=lambda mark: sum(mark in line for line in lines.values()))
    else:
        return {}
    rows = {number: _cells(line, delimiter) for number, line in lines.items()}
    return {number: cells for number, cells in rows.items() if cells and not _is_numbered_header(cells)}


def _cells(line: str, delimiter: str) -> list[str]:
    is_quoted = '"' in line and line.count('"') % 2 == 0 and len(line) < csv.field_size_limit()
    parts = next(csv.reader([line], delimiter=delimiter)) if is_quoted else line.split(delimiter)
    cells = [part.strip() for part in parts]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_numbered_header(cells: list[str]) -> bool:
    """The header that pandas writes over such a table, as in ssPA's files."""
    return len(cells) > 2 and not cells[0] and cells[2:] == [str(place) for place in range(len(cells) - 2)]


def _is_named_gmt(file: LibraryFile) -> bool:
    return file.name.lower().removesuffix(".gz").endswith(".gmt")


def _is_shaped_as_gmt(wide: list[list[str]], n_rows: int) -> bool:
    """Not a long table, where sets repeat, nor a table of measurements."""
    distinct = len({cells[0] for cells in wide})
    sample = [cell for cells in wide[:50] for cell in cells[2:]]
    measurements = sum(bool(_MEASUREMENT.fullmatch(cell)) for cell in sample)
    return distinct > 0.9 * len(wide) and 2 * len(wide) >= n_rows and 10 * measurements < len(sample)
