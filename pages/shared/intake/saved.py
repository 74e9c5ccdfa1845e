"""A saved analysis, opened at its results."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from pages.shared import running
from pages.shared.router import go_to
from pages.shared.state import Data, Workspace
from pages.shared.study.mz_lists import with_saved_features
from pals_core import replay
from pals_core.readers import Source, open_source
from pals_core.result import run_of, study_of


def show(work: Workspace) -> None:
    key = f"saved-{work.generation}"  # a new one once it is open, so that it is opened only once
    file = st.file_uploader("Drop a saved analysis", key=key)
    st.caption(
        "The zip from the Results page, or from the command's `--save`. It holds its own data and sets."
    )
    if file is not None and st.session_state.get("tried-saved") != file.file_id:
        st.session_state["tried-saved"] = file.file_id
        reopen(work, open_source(file))


def reopen(work: Workspace, file: Source) -> None:
    result = running.run(lambda progress: replay(file, progress=progress))
    run = run_of(result)
    label = f"{run.library.name}, as saved"
    proposal = {"kind": run.function, "library": f"data:{label}"} | _first_pair(run.settings)
    data = Data(study_of(result), {label: run.library}, settings=proposal | {"ppm": run.settings.get("ppm")})
    work.load(with_saved_features(data, run.inputs))
    work.result = result
    go_to("results")


def _first_pair(settings: Mapping[str, Any]) -> dict[str, Any]:
    pairs = [groups for groups in settings.get("comparisons", ()) if len(groups) == 2]
    return {"comparison": pairs[0]} if pairs else {}
