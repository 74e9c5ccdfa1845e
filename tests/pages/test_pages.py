"""Every page with every method and design, without a browser."""

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

import pals_core as pc
from pages.ui.data.intake.upload import attempt, data_from
from pages.ui.router import STEPS
from pages.ui.state import Data, Workspace
from pages.ui.text import literal
from pals_core.analysis import cache
from pals_core.project.examples.trial import trial_study
from pals_core.project.saved import saved_analysis
from pals_core.tabular.source import Source, open_source
from tests.cli.commands import ROOT, write_toy
from tests.mz.builders import S1_CHANGED, acid_list, acids
from tests.studies import CASE, METHODS, from_logs, library_of, noise


def visit(step, work=None):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    if work is not None:
        app.session_state["workspace"] = work
    app.run().switch_page(f"pages/{step}.py").run()
    assert not app.exception
    assert not app.error
    return app


def analysed(comparisons=CASE, **settings):
    logs, design, sets = noise(sizes=(8, 8, 8))
    logs.iloc[:10, :8] += 3
    study, library = from_logs(logs, design.assign(age=range(24))), library_of(sets)
    work = Workspace()
    work.load(Data(study, {"own": library}))
    work.result = pc.analyse(study, library, comparisons, **settings)
    return work


@pytest.mark.parametrize("step", list(STEPS)[1:])
def test_a_page_says_what_to_do_without_data(step):
    assert "on the Data page" in visit(step).info[0].value


def test_with_data_but_no_result_it_points_to_analyse():
    work = analysed()
    work.result = None
    assert "on the Analyse page" in visit("set", work).info[0].value


@pytest.mark.parametrize(
    "settings",
    [
        *({"method": method} for method in METHODS),
        {"preset": "published"},
        {"comparisons": [("case", "third", "control"), ("case", "control")]},
        {"comparisons": [], "outcome": "age"},
    ],
    ids=str,
)
def test_every_page_draws_every_result(settings):
    work = analysed(**settings, permutations=100)
    app = visit("results", work)
    assert " of 12 sets changed " in app.title[0].value
    assert app.switch_page("pages/set.py").run().title[0].value == work.result.table["set_name"][0]
    app.switch_page("pages/compare.py").run()
    for view in ("Comparisons", "Methods"):
        app.button_group[0].set_value(view).run()
        assert not app.exception
        assert not app.error


def test_a_filter_recomputes_nothing(monkeypatch):
    app = visit("results", analysed())
    cache.forget()
    monkeypatch.setattr("pals_core.analysis.run_comparison", lambda *_: pytest.fail("recomputed"))
    assert len(app.dataframe[0].value) == 12
    assert sorted(app.toggle[0].set_value(True).run().dataframe[0].value["set_id"]) == ["S1", "S2"]
    assert "No set passes" in app.text_input[0].set_value("(nothing").run().info[0].value


def test_users_text_is_not_markdown():
    assert literal("![a](b) **c** $d$ <e>") == r"\!\[a\]\(b\) \*\*c\*\* \$d\$ \<e\>"


def reopened(result):
    def script(saved):
        from pages.ui.data.intake.saved import reopen
        from pages.ui.state import workspace

        reopen(workspace(), [saved])

    app = AppTest.from_function(script, args=(Source("a.zip", saved_analysis(result)),), default_timeout=120)
    return app.run().session_state.to_dict()


def trial(**settings):
    return pc.analyse_longitudinal(trial_study(), pc.load_library("reactome"), random="subject", **settings)


@pytest.mark.parametrize(
    "make",
    [
        lambda: analysed(["case/control", "third/control"], method="ora", threshold=0.2).result,
        lambda: analysed([], outcome="age", permutations=200, seed=7).result,
        lambda: trial(fixed=["time", "treatment"], scores="mfa", order={"treatment": ["Drug"]}),
        lambda: pc.analyse_mz(acids(), acid_list(S1_CHANGED), adducts="M+H", threshold=0.2, permutations=300),
    ],
    ids=["comparisons", "outcome", "longitudinal", "mz"],
)
def test_a_reopened_analysis_fills_in_its_form(make, monkeypatch):
    monkeypatch.setattr("pages.ui.data.intake.saved.go_to", lambda step: None)
    result, app = make(), AppTest.from_file(ROOT / "app.py", default_timeout=120)
    for key, value in reopened(result).items():
        if key != "cancel-run":
            app.session_state[key] = value
    work = app.session_state["workspace"]
    work.result = None
    app.run().switch_page("pages/analyse.py").run()
    next(button for button in app.button if button.label == "Run the analysis").click().run()
    pd.testing.assert_frame_equal(work.result.table, result.table)


def test_reading_a_fetched_study_again_keeps_the_repositorys_notes(tmp_path):
    folder, work = write_toy(tmp_path), Workspace()
    files = [open_source(folder / name) for name in ("peaks.csv", "samples.csv")]
    work.load(data_from(files, {}, ("Two assays were joined.",)))
    attempt(work, files, {"scale": "log"})
    assert work.study.scale == "log"
    assert work.study.notes.count("Two assays were joined.") == 1
