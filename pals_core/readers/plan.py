"""What passes between ``read_study`` and a layout."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import pandas as pd

from pals_core.model.study import Scale
from pals_core.tabular.grid import Grid

Orientation = Literal["columns", "rows", "long"]


class Marks(NamedTuple):
    """Where the user says that things stand, in a spreadsheet's letters and numbers."""

    values: str | None = None
    sample_names: str | None = None
    feature_names: str | None = None
    sample_facts: str | None = None


class Places(NamedTuple):
    """Where things stood in the grid. Sample names and facts are rows if samples are columns."""

    rows: Sequence[int]
    columns: Sequence[int]
    sample_names: int | None
    feature_names: int | None
    sample_facts: Sequence[int]


@dataclass(frozen=True)
class Hints:
    """What is known of a table from outside it: the user's corrections, and names from the other files."""

    orientation: Orientation | None = None
    samples: Sequence[str] | None = None
    group: str | None = None
    sample_names: frozenset[str] = frozenset()
    feature_names: frozenset[str] = frozenset()
    sheet: str = ""
    sheets: Mapping[str, Grid] = field(default_factory=dict)
    measure: str | None = None
    marks: Marks = field(default_factory=Marks)


@dataclass
class Reading:
    """What one table holds. ``features`` and ``design`` follow the rows and columns of ``intensities``."""

    intensities: pd.DataFrame
    features: pd.DataFrame
    annotations: pd.DataFrame
    design: pd.DataFrame
    notes: list[str] = field(default_factory=list)
    group: str | None = None
    group_place: str | None = None  # where the table lists its groups, if each sample must have one
    scale: Scale | None = None
    places: Places | None = None


@dataclass(frozen=True)
class Plan:
    """A layout that was recognised from a table's head, and how to read the rest.

    ``candidates`` are the columns that could be samples, and ``samples`` those taken to be.
    """

    layout: str
    orientation: Orientation
    read: Callable[[], Reading]
    candidates: Sequence[str] = ()
    samples: Sequence[str] = ()
    plain: bool = False  # no program's export, so less sure to be intensities at all
    breadth: int = 3  # the columns of numbers; a design with an age column has few
    measures: Sequence[str] = ()  # what the table gives of each sample, such as areas and heights
