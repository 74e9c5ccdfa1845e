"""One visitor's data and results, kept under a key that no widget owns so that they outlive a page."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NoReturn, TypeVar

import streamlit as st

from pages.ui.router import STEPS, script
from pals_core import Library, Result, Study, prepare
from pals_core.model.result import run_of
from pals_core.preparation.editing import edited
from pals_core.tabular.source import Source

Value = TypeVar("Value")


@dataclass(frozen=True)
class Data:
    """What the visitor brought.

    Attributes:
        study: As it was read and corrected, before preparation. None if there are no intensities.
        libraries: Sets that came with the data, by label.
        extras: What only some kinds of analysis need, by name.
        files: The files that it was read from, and ``reading`` the choices that it was read with.
        provenance: What the repository that the files came from says of them.
        example: The key of the example that this is.
        settings: What to propose on the Analyse page, such as ``library`` and ``comparison``.
    """

    study: Study | None = None
    libraries: dict[str, Library] = field(default_factory=dict)
    extras: dict[str, Any] = field(default_factory=dict)
    files: tuple[Source, ...] = ()
    reading: dict[str, Any] = field(default_factory=dict)
    provenance: tuple[str, ...] = ()
    example: str | None = None
    settings: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Failure:
    """Files that could not be read. Kept, so that the visitor can add one or say how to read them."""

    files: tuple[Source, ...]
    reading: dict[str, Any]
    message: str


@dataclass
class Workspace:
    """
    Attributes:
        study: The data's study after ``edited(**edits)`` and ``prepare(**preparation)``.
        corrections: By library name: the right compound for a feature.
        own_sets: The file that was given to the library picker, and its sets.
        compared: Another method's result, while the Set page shows it in place of ``result``.
        outdated: Whether a result was discarded because its data or matches changed.
        generation: Counts the data sets loaded, so that choices made for one are not carried to the next.
        revision: Counts every change to the data.
        runs: Counts the results, so that the filters of one are not carried to the next.
    """

    data: Data = field(default_factory=Data)
    study: Study | None = None
    edits: dict[str, Any] = field(default_factory=dict)
    preparation: dict[str, Any] = field(default_factory=dict)
    corrections: dict[str, dict[str, str]] = field(default_factory=dict)
    own_sets: tuple[Source, Library] | None = None
    result: Result | None = None
    compared: Result | None = None
    outdated: bool = False
    failure: Failure | None = None
    generation: int = 0
    revision: int = 0
    runs: int = 0
    _remembered: dict[str, tuple[object, Any]] = field(default_factory=dict)

    @property
    def loaded(self) -> bool:
        return self.study is not None or bool(self.data.extras)

    def load(self, data: Data) -> None:
        """Start afresh with other data."""
        self.revise(data, edits={}, preparation={})
        self.corrections, self.own_sets, self.outdated = {}, None, False
        self.generation += 1

    def revise(
        self,
        data: Data | None = None,
        edits: dict[str, Any] | None = None,
        preparation: dict[str, Any] | None = None,
    ) -> None:
        """Correct the data or its preparation. If that raises, all stays as it was."""
        data = data or self.data
        edits = self.edits if edits is None else edits
        preparation = self.preparation if preparation is None else preparation
        self.study = data.study and prepare(edited(data.study, **edits), **preparation)
        self.data, self.edits, self.preparation = data, edits, preparation
        self.revision += 1
        self._discard_result()
        self.failure = None
        self._remembered.clear()

    def correct(self, library: Library, corrections: dict[str, str]) -> None:
        """Replace the corrections to a library's matches. A result that rests on other ones goes."""
        self.corrections[library.name] = corrections
        if self.result is None or (run := run_of(self.result)).library.name != library.name:
            return
        if run.settings.get("corrections", corrections) != corrections:
            self._discard_result()

    def keep(self, result: Result) -> None:
        """Make this the result that the pages show."""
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
