"""What was understood of a file, and what could be corrected."""

from contextlib import suppress
from typing import Any, NamedTuple

from pals_core._utils.errors import InputError
from pals_core.loading.archives import from_archive
from pals_core.loading.sorting import design_sheet
from pals_core.model.study import Study
from pals_core.readers.companions import TableInput, all_cells, companion_tables
from pals_core.readers.plan import Hints, Orientation
from pals_core.readers.recognise import recognise
from pals_core.tabular.document import open_document
from pals_core.tabular.grid import Grid
from pals_core.tabular.numbers import Decimal
from pals_core.tabular.source import File


def describe(study: Study) -> dict[str, Any]:
    """A study in plain values, ready for JSON.

    ``missing`` counts the cells without a measurement: the ``empty`` ones and, in raw data, the ``zeros``
    and negative values.
    """
    values = study.intensities
    return {
        "source": study.source,
        "layout": study.layout,
        "features": len(values),
        "samples": values.columns.tolist(),
        "groups": study.group_sizes,
        "group_column": study.group_column,
        "ungrouped": study.groups.index[study.groups.isna()].tolist(),
        "design_columns": study.design.columns.tolist(),
        "missing": int(study.missing.to_numpy().sum()),
        "empty": int(values.isna().to_numpy().sum()),
        "zeros": int((values.to_numpy() == 0).sum()),
        "scale": study.scale,
        "annotated": int(study.annotations["row_id"].nunique()),
        "feature_columns": study.features.columns.tolist(),
        "own_sets": study.features["set"].nunique() if "set" in study.features else 0,
        "notes": list(study.notes),
        "history": list(study.history),
    }


class ReadingChoices(NamedTuple):
    """What ``read_study`` would choose, and from what. Whatever could not be told is empty or None.

    Attributes:
        sheets: The sheets of a workbook that hold anything.
        sheet: The one that is read.
        layout: The layout that was recognised.
        orientation: ``columns``, ``rows`` or ``long``.
        candidates: The columns that may be given as ``samples``; none unless samples are in columns.
        samples: Those of them that are taken as samples.
        preview: The first rows and columns as they stand in the file.
        design_columns: The columns of the design, which may be given as ``sample_column``.
    """

    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    layout: str | None = None
    orientation: Orientation | None = None
    candidates: tuple[str, ...] = ()
    samples: tuple[str, ...] = ()
    preview: tuple[tuple[str, ...], ...] = ()
    design_columns: tuple[str, ...] = ()


def reading_choices(
    source: File,
    design: TableInput | None = None,
    *,
    sheet: str | None = None,
    orientation: Orientation | None = None,
    decimal: Decimal | None = None,
    encoding: str | None = None,
) -> ReadingChoices:
    """The choices for a file, from its head alone. Never raises InputError, however bad the file."""
    choices, designs = ReadingChoices(), []
    with suppress(InputError):
        table, packed = from_archive(source, [])
        design = packed.design if design is None else design
        with suppress(InputError):
            designs = [] if design is None else companion_tables(design, "the design", encoding=encoding)
        document = open_document(table, decimal=decimal, encoding=encoding)
        grids = document.filled()
        sheet = sheet if sheet in grids else None
        shown = sheet or next(iter(grids))
        choices = ReadingChoices(tuple(filter(None, grids)), orientation=orientation)
        with suppress(InputError):
            shown, _, plan, _ = recognise(
                document, Hints(orientation, sample_names=all_cells(designs)), sheet
            )
            choices = choices._replace(
                layout=plan.layout,
                orientation=plan.orientation,
                candidates=tuple(plan.candidates),
                samples=tuple(plan.samples),
            )
            designs = designs or design_sheet(
                document, shown, plan.samples or _first_column(grids[shown]), []
            )
        preview = tuple(tuple(row[:50]) for row in grids[shown].head[:12])
        choices = choices._replace(sheet=shown or None, preview=preview)
    return choices._replace(design_columns=tuple(dict.fromkeys(name for each in designs for name in each)))


def _first_column(grid: Grid) -> list[str]:
    return [row[0] for row in grid.head[1:]]
