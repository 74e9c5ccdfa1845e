"""Metabolon: the older single sheet, and the newer workbook with its annotation and sample sheets."""

from dataclasses import replace

import pandas as pd

from pals_core._utils.notes import Note
from pals_core._utils.wording import counted
from pals_core.readers.design_values import tidy
from pals_core.readers.details import annotation_table, feature_table
from pals_core.readers.groups import likely_groups, named_group
from pals_core.readers.layouts import plain_rows
from pals_core.readers.layouts.block import Header
from pals_core.readers.layouts.headings import find_header, measured, position
from pals_core.readers.layouts.wide import Wide
from pals_core.readers.names import join_names
from pals_core.readers.plan import Hints, Plan, Reading
from pals_core.tabular import vocabulary as words
from pals_core.tabular.grid import Grid
from pals_core.tabular.tables import header_row, table_of
from pals_core.tabular.vocabulary import Headings, key

_MARKS = {"pathwaysortorder", "superpathway", "subpathway", "compid", "biochemical", "biochemicalname"}
_DETAILS = Headings(
    r"pathwaysortorder (super|sub)pathway compid platform ri mass cas pubchem\w* \w*(kegg|hmdb)(id)?"
)
_SAMPLE_NAMES = Headings("clientidentifier clientsampleid samplename parentsamplename sampleid")


def recognise_sheet(grid: Grid, hints: Hints) -> Plan | None:
    top = find_header(grid, lambda keys: len(keys & _MARKS) >= 3)
    if top is None or position(grid.head[top], "chrolibentryid", "plotname") is not None:
        return None
    headings = grid.head[top]
    last = max(_DETAILS.all_in(headings))
    # The rows that describe samples have their labels in the last column that describes features.
    above = [row for row in grid.head[:top] if any(row[last + 1 :])]
    starts = [next(at for at, cell in enumerate(row) if cell) for row in above]
    last = max(last, min(starts, default=0))
    attributes = {label: row for row in above if (label := next(filter(None, row[last::-1]), ""))}
    columns = [at for at in range(last + 1, len(headings)) if headings[at] or any(row[at] for row in above)]
    samples = {at: headings[at] for at in columns} if attributes else measured(grid, top, columns)
    notes: list[str] = []
    if len(set(samples.values())) < len(samples) and not any(key(label) == "group" for label in attributes):
        attributes["Group"] = headings
    labels = list(attributes)
    for label in (labels[at] for at in _SAMPLE_NAMES.all_in(labels)):
        names = {at: attributes[label][at] for at in samples}
        if len(set(names.values()) - {""}) == len(names):
            samples = names
            notes.append(Note("renamed", f"Samples were named from the {label} row."))
            break
    wide = Wide("Metabolon", grid, top, samples, words.NAME.find(headings), attributes, notes=notes)
    return wide.plan(hints, lambda: _with_groups(wide.read(hints), hints))


def recognise_workbook(grid: Grid, hints: Hints) -> Plan | None:
    chemicals = _sheet_with(hints, "chemid")
    samples = _sheet_with(hints, "parentsamplename", named="meta")
    top = find_header(grid, lambda keys: "parentsamplename" in keys)
    if top is None or chemicals is None or grid in (chemicals, samples):
        return None
    plan = plain_rows.plan(grid, Header.in_row(grid, top), hints)
    if plan is None:
        return None

    def read() -> Reading:
        reading = plan.read()
        details = _looked_up(chemicals, "chemid", reading.features.index, "feature", reading.notes)
        reading.features = feature_table(details, reading.notes)
        reading.annotations = annotation_table(details)
        if samples is not None:
            reading.design = _looked_up(
                samples, "parentsamplename", reading.design.index, "sample", reading.notes
            )
        reading.group = reading.group_place = None
        reading.scale = "log" if key(hints.sheet).startswith("log") else "raw"
        return _with_groups(reading, hints)

    return replace(plan, layout="Metabolon workbook", read=read, plain=False)


def _sheet_with(hints: Hints, heading: str, named: str = "") -> Grid | None:
    for name, grid in hints.sheets.items():
        if named in name.lower() and grid.head:
            row = grid.head[header_row(grid.head)]
            if position(row[:100], heading) is not None and sum(map(bool, row)) > 2:
                return grid
    return None


def _looked_up(grid: Grid, heading: str, names: pd.Index, what: str, notes: list[str]) -> pd.DataFrame:
    table = table_of(grid)
    column = table.columns[position(list(table.columns), heading)]
    table = table.drop_duplicates(column).set_index(column)
    joined = join_names(names.tolist(), table.index)
    if absent := len(names) - len(joined):
        notes.append(Note("not_listed", f"{grid.name} does not list {counted(absent, what)}.", count=absent))
    return table.reindex([joined.get(name) for name in names]).fillna("").set_axis(names)


def _with_groups(reading: Reading, hints: Hints) -> Reading:
    """If subjects are followed over time and no group was chosen, cross the groups with the times."""
    design = tidy(reading.design, [])
    likely = likely_groups(design)
    times = [column for column in likely if column in words.TIME]
    repeated = any(column in words.SUBJECT for column in likely)
    if hints.group is None and times and repeated and not words.describes_sample(likely[0]):
        reading.design, reading.group = named_group(design, f"{likely[0]}/{times[0]}", "")
    return reading
