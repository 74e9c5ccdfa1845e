"""One visitor's data and results, kept under a key that no widget owns so that they outlive a page."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NoReturn, TypeVar

import streamlit as st

from pages.ui.router import STEPS, script
from pals_core import InputError, Library, Result, Study
from pals_core.model.result import run_of
from pals_core.project.examples import Example
from pals_core.project.inputs import Inputs, LibraryChoice
from pals_core.project.project import Analysis, Project, project_of
from pals_core.tabular.source import Source

Value = TypeVar("Value")


@dataclass(frozen=True)
class Failure:
    """Files that could not be read. Kept, so that the visitor can add one or say how to read them."""

    files: tuple[Source, ...]
    reading: Mapping[str, Any]
    error: InputError


@dataclass
class Workspace:
    """
    Attributes:
        project: The visitor's work. Every change replaces it.
        example: The example that it started from, or ``reopened``, the saved analysis.
        own_sets: The file that was given to the library picker.
        compared: Another method's result, while the Set page shows it in place of ``result``.
        outdated: Whether a result was discarded because its data or matches changed.
        generation: Counts the data sets loaded, so that choices made for one are not carried to the next.
        revision: Counts every change to the data.
        runs: Counts the results, so that the filters of one are not carried to the next.
    """

    project: Project = field(default_factory=Project)
    example: Example | None = None
    reopened: Analysis | None = None
    own_sets: LibraryChoice | None = None
    result: Result | None = None
    compared: Result | None = None
    outdated: bool = False
    failure: Failure | None = None
    generation: int = 0
    revision: int = 0
    runs: int = 0
    _remembered: dict[str, tuple[object, Any]] = field(default_factory=dict)

    @property
    def inputs(self) -> Inputs:
        return self.project.inputs

    @property
    def study(self) -> Study | None:
        return self.project.study

    @property
    def loaded(self) -> bool:
        return bool(self.inputs.tables or self.inputs.mz_lists or self.inputs.listed)

    @property
    def defaults(self) -> Mapping[str, Any]:
        """The settings that the forms start with."""
        if self.reopened:
            return {**self.reopened.settings, **(self.reopened.putative or {})}
        return self.example.settings if self.example else {}

    def load(self, inputs: Inputs, example: Example | None = None) -> None:
        """Start afresh with other data."""
        self._start(Project().revised(inputs))
        self.example = example

    def reopen(self, result: Result) -> None:
        """Start afresh with the project of a saved analysis, at its result."""
        self._start(project_of(result))
        self.keep(result)
        self.reopened = self.project.analyses[-1]
        self.project = self.project.corrected(run_of(result).library, self.defaults.get("corrections") or {})

    def _start(self, project: Project) -> None:
        self.change(project)
        self.example = self.reopened = self.own_sets = None
        self.outdated = False
        self.generation += 1

    def revise(self, inputs: Inputs | None = None, **changes: Mapping[str, Any]) -> None:
        """As ``Project.revised``. If that raises, all stays as it was."""
        self.change(self.project.revised(inputs, **changes))

    def change(self, project: Project) -> None:
        """Go on with a project whose data differ."""
        self.project = project
        self.revision += 1
        self._discard_result()
        self.failure = None
        self._remembered.clear()

    def correct(self, library: Library, corrections: dict[str, str]) -> None:
        """Replace the corrections to a library's matches. A result that rests on other ones goes."""
        self.project = self.project.corrected(library, corrections)
        if self.result is None or (run := run_of(self.result)).library.name != library.name:
            return
        if run.settings.get("corrections", corrections) != corrections:
            self._discard_result()

    def keep(self, result: Result) -> None:
        """Make this the result that the pages show."""
        self.project = project_of(result)
        self.result, self.compared, self.outdated = result, None, False
        self.runs += 1

    def _discard_result(self) -> None:
        self.outdated |= self.result is not None
        self.result = self.compared = None

    def of_result(self, name: str) -> str:
        """The name for ``key`` of a choice that lasts only as long as the result."""
        return f"{name}-{self.runs}"

    def key(self, name: str) -> dict[str, Any]:
        """A widget's arguments for a choice that outlives its page, until the data is replaced."""
        return {"key": f"{name}-{self.generation}", "persist_state": "session"}

    def choose(self, name: str, value: object) -> None:
        """Set the widget that has ``key(name)``, before it is drawn."""
        st.session_state[self.key(name)["key"]] = value

    def chosen(self, name: str) -> Any:
        """The value of the widget that has ``key(name)``, or None if it was never drawn."""
        return st.session_state.get(self.key(name)["key"])

    def remember(self, name: str, compute: Callable[[], Value], *depends_on: object) -> Value:
        """The latest value of this name, computed again only when the data or ``depends_on`` has changed."""
        if name not in self._remembered or self._remembered[name][0] != depends_on:
            self._remembered[name] = (depends_on, compute())
        return self._remembered[name][1]


def workspace() -> Workspace:
    return st.session_state.setdefault("workspace", Workspace())


def need_data() -> Workspace:
    if not workspace().loaded:
        _send_back("No data yet", "Upload your table, or try an example, on the Data page.", "data")
    return workspace()


def need_result() -> Result:
    result = need_data().result
    if result is None and workspace().outdated:
        advice = "The data or the matches changed after the last run. Run it again on the Analyse page."
        _send_back("The results are out of date", advice, "analyse")
    if result is None:
        _send_back(
            "No results yet", "Choose a comparison and a library on the Analyse page, and run it.", "analyse"
        )
    return result


def _send_back(title: str, advice: str, step: str) -> NoReturn:
    st.title(title, anchor=False)
    st.info(advice, icon=":material/info:")
    st.page_link(script(step), label=f"Go to {STEPS[step][0]}", icon=":material/arrow_forward:")
    st.stop()
