"""A plain table with a row for each sample, and perhaps columns that describe the samples."""

from pals_core._utils.notes import Note
from pals_core._utils.wording import listed
from pals_core.readers.details import is_wanted
from pals_core.readers.layouts.attributes import are_codes, is_labelled, is_text, leading_traits
from pals_core.readers.layouts.block import Header, label_of
from pals_core.readers.layouts.body import titles_skipped
from pals_core.readers.layouts.headings import are_row_numbers, filled_columns, head_column, label_column
from pals_core.readers.layouts.surroundings import is_remark
from pals_core.readers.layouts.tall import Tall
from pals_core.readers.plan import Hints, Plan
from pals_core.tabular import vocabulary as words
from pals_core.tabular.grid import Grid

_CLASS = words.Headings("(analyte|biomarker)?(class|group)")
_OF_FEATURES = words.Headings(r"subgroup (excel|csv)columnname abbreviation assay method")


def plan(grid: Grid, header: Header, hints: Hints) -> Plan | None:
    top, headings = header.top, header.headings
    filled = filled_columns(grid, top)
    start = _first_sample(grid, header, label_column(grid, top, filled))
    names = _name_column(grid, top, start - 1, filled)
    others = [at for at in filled if at != names and (headings[at] or at > names)]
    attributes = _attributes(grid, header, start - 1, others, hints)
    features = {
        at: headings[at]
        for at in sorted(set(others) - set(attributes))
        if headings[at] or any(head_column(grid, start - 1, at))
    }
    summaries = [name for name in features.values() if is_remark(name) or name in words.TOTAL]
    features = {at: name for at, name in features.items() if name not in summaries}
    if not features:
        return None
    tall = Tall("Table with samples in rows", grid, header.named_in, start, features, names, headings[names])
    tall.attributes = {at: headings[at] for at in attributes}
    around = [at for at in range(start) if at not in (top, header.named_in)]
    tall.described, unused = described_by(grid, around, list(features))
    tall.notes += titles_skipped([grid.head[at] for at in unused if at < top])
    if under := [label_of(grid.head[at], min(features)) for at in unused if at > top]:
        tall.notes.append(Note("rows_left_out", f"Not read as samples: the rows {listed(under)}."))
    if summaries:
        tall.notes.append(Note("columns_unused", f"Not read as features: the columns {listed(summaries)}."))
    return tall.plan()


def described_by(grid: Grid, rows: list[int], columns: list[int]) -> tuple[dict[str, list[str]], list[int]]:
    """Those of the rows that describe the features in these columns, by label, and the other rows."""
    described, unused = {}, []
    for at in rows:
        row = grid.row(at) + [""] * (columns[-1] + 1 - len(grid.row(at)))
        label, cells = label_of(row, columns[0]), [row[column] for column in columns]
        is_full = all(cells) and is_text(cells)
        if is_wanted(label, cells[:50]):
            described[label] = row
        elif label in _CLASS and is_full:
            described["Compound class"] = row
        elif is_full and len(set(cells)) == len(cells) and not (is_remark(label) or label in _OF_FEATURES):
            described.setdefault("name", row)  # written out, over a header of abbreviations
        else:
            unused.append(at)
    return described, unused


def _first_sample(grid: Grid, header: Header, names: int) -> int:
    """The first row under those that describe the features, as by KEGG id, unit or limit."""
    start = header.top + 1
    while start + 1 < len(grid.head):
        row = grid.head[start]
        labels = [row[names], *(cell for cell in row[names + 1 : names + 12] if not row[names] and cell)][:2]
        is_known = any(
            is_wanted(label, []) or is_remark(label) or label in _CLASS or label in _OF_FEATURES
            for label in labels
        )
        if not is_known and (row[names] or not is_text(row[len(row) // 2 :])):
            break
        start += 1
    return start


def _attributes(grid: Grid, header: Header, above: int, others: list[int], hints: Hints) -> list[int]:
    headings = header.headings
    traits = {at for at in others if words.is_trait(headings[at])}
    traits = traits if len(traits) <= len(others) / 2 else set()
    found = {
        at
        for at in others
        if at <= header.edge
        or is_labelled(headings[at], hints)
        or headings[at] in words.FEATURE_ID
        or at in traits
        or (is_text(head_column(grid, above, at, 8)) and is_text(head_column(grid, above, at)))
    }
    if not found and len(others) > 2:
        beside = [cell for at in others[1:4] for cell in head_column(grid, above, at)]
        found = set(others[:1] if are_codes(head_column(grid, above, others[0]), beside) else [])
    leading = others[: min(len(others) - 2, 60)]
    cells = [head_column(grid, above, at) for at in leading]
    usual = [cell for at in others[-3:] for cell in head_column(grid, above, at)]
    known = [
        at in found or (len(own) > 5 and are_row_numbers(own)) for at, own in zip(leading, cells, strict=True)
    ]
    count = leading_traits([headings[at] for at in leading], cells, known, usual)
    return sorted(found | set(leading[:count]))


def _name_column(grid: Grid, top: int, above: int, filled: list[int]) -> int:
    headings = grid.head[top]

    def is_unique(at: int) -> bool:
        cells = [cell for cell in head_column(grid, above, at) if cell]
        return len(set(cells)) == len(cells) > (len(grid.head) - above - 1) / 2

    stated = words.SAMPLE.all_in(headings)
    if (unique := next(filter(is_unique, stated), None)) is not None:
        return unique
    first = filled[0] if filled[0] in stated else label_column(grid, top, filled)
    if headings[first] in words.GROUP or not any(head_column(grid, above, first)):
        return next((at for at in filled if words.names_rows(headings[at])), first)
    if is_unique(first) or words.TIME.find(headings) is not None:
        return first
    codes = (at for at in filled[:12] if is_unique(at) and is_text(head_column(grid, above, at)))
    return first if first in stated else next(codes, first)
