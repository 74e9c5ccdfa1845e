"""What a kind of analysis must supply to the pages."""

from collections.abc import Callable
from typing import Any, NamedTuple

from pages.ui.state import Workspace
from pals_core import Result
from pals_core._utils.progress import Progress

Job = Callable[[Progress], Result]


class Kind(NamedTuple):
    """
    Attributes:
        offered: Whether the data allow it.
        form: Draws its part of the Analyse page, and gives the job, or None while a choice is missing.
        choices: What the form's widgets must hold, by name, to give a result again.
        proposed: Whether the data call for it, so that it is chosen at first.
    """

    label: str
    offered: Callable[[Workspace], bool]
    form: Callable[[Workspace], Job | None]
    choices: Callable[[Result], dict[str, Any]]
    proposed: Callable[[Workspace], bool] = lambda work: False
