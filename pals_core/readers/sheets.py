"""What the other sheets of a workbook add: more features of the same samples, or the features' names."""

import re
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from pals_core._utils.errors import InputError
from pals_core._utils.notes import Note, prefixed
from pals_core._utils.wording import listed
from pals_core.readers.annotations import annotate, is_annotation_table, key_column
from pals_core.readers.names import join_names
from pals_core.readers.plan import Reading
from pals_core.readers.recognise import FoundTable
from pals_core.tabular import limits
from pals_core.tabular import vocabulary as words
from pals_core.tabular.document import Document
from pals_core.tabular.tables import table_of
from pals_core.tabular.vocabulary import key

_MODE = re.compile(
    r"(?<![a-z])(pos(itive)?|neg(ative)?|hilic|rp(lc)?|c18|c8|[gl]c(.?ms)?|fia|esi)(?![a-z])", re.IGNORECASE
)
_DERIVED = re.compile(
    r"standard|istd|ratio|sum|total|class|indicator|stat|qc|norm|log|scale|imput|unknown|blank|meta.?data|info"
    r"|quality|tag|limit|lod",
    re.IGNORECASE,
)
_LABEL = words.Headings("label")


def read_sheets(found: FoundTable) -> tuple[Reading, list[str]]:
    """The sheet with those that hold other features of its samples, and the notes on the choice."""
    first = found.plan.read()
    parts, notes = {found.sheet: first}, list[str]()
    for other in found.others:
        is_mode = _are_modes(found.sheet, other.sheet)
        is_alike = other.plan.layout == found.plan.layout and other.plan.breadth > 1
        if not is_mode and not (is_alike and not _DERIVED.search(f"{found.sheet} {other.sheet}")):
            continue
        try:
            reading = other.plan.read()
        except InputError as error:
            if is_mode:
                notes.append(Note("sheet", f"Left out, for it cannot be read: {error}", "warning"))
            continue
        names = _same_samples(reading, first)
        if names and (is_mode or all(_are_other_features(reading, part) for part in parts.values())):
            reading.intensities = reading.intensities.rename(columns=names)
            reading.notes = [*other.grid.notes, *reading.notes]
            parts[other.sheet] = reading
        elif is_mode:
            text = f"Sheet '{other.sheet}' was left out, for its samples are not those of '{found.sheet}'."
            notes.append(Note("sheet", text, "warning", option="sheet"))
    if len(parts) == 1:
        return first, [*found.notes, *notes]
    text = f"The sheets {listed(parts, 12)} have the same samples, and were joined. Or set the sheet."
    return _joined(parts, found.grid.name), [Note("sheet", text, option="sheet", sheets=list(parts)), *notes]


def _are_modes(first: str, second: str) -> bool:
    """Whether two sheets' names differ in the ion mode or the platform, and in nothing else."""
    return key(_MODE.sub("", first)) == key(_MODE.sub("", second)) and bool(
        _MODE.search(first) and _MODE.search(second)
    )


def _same_samples(reading: Reading, first: Reading) -> dict[str, str]:
    """Each sample's name in the first sheet, whatever its mode's suffix; none unless all have one."""
    ours, theirs = reading.intensities.columns.tolist(), first.intensities.columns.tolist()
    names = join_names(ours, theirs)
    if len(names) < len(ours):
        bare, known = ({_MODE.sub("", name).strip("_- "): name for name in side} for side in (ours, theirs))
        names = {bare[name]: known[other] for name, other in join_names(list(bare), known).items()}
    return names if len(names) == len(ours) == len(theirs) else {}


def _are_other_features(reading: Reading, first: Reading) -> bool:
    """Not so of one table twice, as raw and normalised, even if its features go by other names."""
    ours, theirs = reading.intensities, first.intensities
    shared = len(join_names(ours.index.tolist(), theirs.index))
    if shared > 0.2 * min(len(ours), len(theirs)):
        return False
    sums = [set(each.sum(axis=1).round(6)) - {0} for each in (ours, theirs)]
    levels = [each.abs().median().median() for each in (ours, theirs)]
    return not sums[0] & sums[1] and min(levels) * 100 > max(levels)


def _joined(parts: dict[str, Reading], source: str) -> Reading:
    """One sheet under another. An id that several have gets its sheet's name after it."""
    first = next(iter(parts.values()))
    every = pd.Index([name for part in parts.values() for name in part.intensities.index])
    limits.check_study(source, len(every), first.intensities.shape[1])
    shared, notes = set(every[every.duplicated()]), list[str]()
    intensities, features, annotations = [], [], []
    for sheet, part in parts.items():
        ids = {name: f"{name} ({sheet})" for name in part.intensities.index if name in shared}
        described = part.features
        if ids and "name" not in described:
            described = described.assign(name=described.index.where(~described.index.str.isdecimal()))
        intensities.append(part.intensities.rename(index=ids))
        features.append(described.rename(index=ids))
        annotations.append(part.annotations.replace({"row_id": ids}))
        notes += prefixed(f"Sheet '{sheet}': ", part.notes)
    if shared:
        text = f"Features that are on several sheets have the sheet's name added: {listed(sorted(shared))}."
        notes.append(Note("renamed", text))
    return replace(
        first,
        intensities=pd.concat(intensities),
        features=pd.concat(features),
        annotations=pd.concat(annotations, ignore_index=True),
        notes=notes,
    )


def name_from_sheet(reading: Reading, document: Document, used: str) -> None:
    """Annotate features that have only codes from another sheet, if one lists them with names or ids."""
    if len(reading.annotations) or "formula" in reading.features:
        return
    ids = reading.intensities.index.tolist()
    if "name" in reading.features and reading.features["name"].tolist() != ids:
        return
    for sheet, grid in document.filled().items():
        if sheet == used or len(grid.head[0]) > 100:
            continue
        with suppress(InputError):
            table = table_of(grid)
            column, joined = key_column(table, ids)
            table = table[[column, *table.columns.drop([column, "row_id"], errors="ignore")]]
            names = {heading: "compound name" for heading in table.columns[1:] if heading in _LABEL}
            has_name = words.NAME.find(list(table.columns[1:])) is not None
            is_coded = all(re.fullmatch(r"\D{0,12}\d+", name) for name in joined)
            table = table.rename(columns=({} if has_name or not is_coded else names) | {column: "row_id"})
            if len(joined) > len(ids) / 2 and is_annotation_table(table):
                annotate(reading, [table])
                text = f"Sheet '{sheet}' describes the features, and was joined by its column '{column}'."
                reading.notes.append(Note("sheet", text, sheet=sheet))
                return
