"""What a kind of analysis must supply to the pages."""

from collections.abc import Callable
from typing import NamedTuple

from pages.shared.state import Workspace
from pages.shared.views.table import View
from pals_core import Result
from pals_core.analysis import Progress

Job = Callable[[Progress], Result]


class Kind(NamedTuple):
    """
    Attributes:
        offered: Whether the data allow it.
        form: Draws its part of the Analyse page, and gives the job, or None while a choice is missing.
        overview: Draws the figures under the table of results.
        set_view: Draws one set, given the result, the comparison and the set's id.
        proposed: Whether the data call for it, so that it is chosen at first.
    """

    label: str
    offered: Callable[[Workspace], bool]
    form: Callable[[Workspace], Job | None]
    overview: Callable[[View], None]
    set_view: Callable[[Result, str, str], None]
    proposed: Callable[[Workspace], bool] = lambda work: False
