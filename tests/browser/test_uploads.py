"""Untouched exports, bad files and corrections on the Data page."""

import pytest
from playwright.sync_api import expect

from tests.readers.support import DESIGN


def metric(dashboard, label):
    return dashboard.page.get_by_test_id("stMetric").filter(has_text=label).get_by_test_id("stMetricValue")


def drawn_groups(dashboard):
    return {trace["name"]: len(trace["x"]) for trace in dashboard.traces()}


@pytest.fixture
def saved(tmp_path):
    def save(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


def test_every_source_of_data_has_somewhere_to_put_it(dashboard):
    tabs = dashboard.page.get_by_role("tab").all()
    assert len(tabs) >= 3
    for tab in tabs:
        tab.click()
        panel = dashboard.page.get_by_role("tabpanel", name=tab.inner_text())
        expect(panel.locator("[data-testid=stFileUploader], [data-testid=stTextInput]").first).to_be_visible()


def test_an_mzmine_table_with_its_metadata_reaches_a_result(dashboard, reference_data):
    folder = reference_data / "formats/mzmine3"
    dashboard.upload(folder / "MetaData.txt", folder / "FeatureMatrix.csv")
    expect(metric(dashboard, "Features")).to_have_text("3,726")
    assert drawn_groups(dashboard) == {"A15M": 3, "A45M": 3, "A5M": 3, "M": 3, "PPL": 1}
    dashboard.go("Analyse").pick("Positive").run()
    expect(dashboard.title).to_contain_text("A45M")


def test_a_metabolon_workbook_reaches_a_result(dashboard, reference_data):
    dashboard.upload(reference_data / "formats/metabolon/sampledata.xlsx")
    assert drawn_groups(dashboard) == {"Vehicle": 4, "treatment1": 4, "treatment2": 4}
    dashboard.go("Analyse").run()
    expect(dashboard.title).to_contain_text("Vehicle")


def test_a_doubt_is_settled_and_samples_are_corrected_in_place(dashboard, saved):
    doubtful = "id\ta1\ta2\tb1\tb2\np1\t1,234\t2,500\t3,100\t4,700\np2\t5,600\t2,100\t9,300\t1,800\n"
    doubtful += "p3\t7,000\t8,000\t1,000\t2,000\n"
    dashboard.upload(saved("peaks.txt", doubtful))
    expect(dashboard.page.get_by_role("alert")).to_contain_text("Set the decimal mark")
    dashboard.choose("Decimal mark", "A point").click("Read again").click("Derive groups from names")
    assert drawn_groups(dashboard) == {"a": 2, "b": 2}

    dashboard.upload(saved("design.csv", DESIGN))
    assert drawn_groups(dashboard) == {"case": 2, "control": 2}

    dashboard.click("Filter and normalise", "tab").choose("Blanks", "control").click("Apply the preparation")
    expect(dashboard.page.get_by_role("alert")).to_contain_text("Loosen this filter")
    dashboard.pick("Subtract the blanks").click("Apply the preparation")
    expect(metric(dashboard, "Samples")).to_have_text("2")
