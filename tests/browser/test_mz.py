import pandas as pd
import pytest
from playwright.sync_api import expect

import pals_core as pc
from tests.mz.builders import acid_table

CITRATE_CYCLE = [191.0197, 117.0193, 133.0142, 115.0037, 145.0142]  # M-H


def read(dashboard, name):
    expect(dashboard.page.get_by_role("heading", name=name)).to_be_visible()
    return dashboard.settle()


def answer(dashboard, mode, position=0):
    dashboard.page.get_by_role("radio", name=mode).nth(position).click()
    dashboard.settle()


def test_both_modes_from_upload_to_a_sets_matched_features(dashboard, reference_data):
    positive, negative = (
        reference_data / f"reference/metapone/{mode}.csv" for mode in ("positive", "negative")
    )
    read(dashboard.upload(positive), "positive.csv").click("m/z lists", role="tab")
    read(dashboard.upload(negative, label="Drop the list of negative mode"), "negative.csv").go("Analyse")
    expect(dashboard.page.get_by_text("Choose the ion mode")).to_be_visible()
    expect(dashboard.page.get_by_role("button", name="Run the analysis")).to_be_disabled()
    answer(dashboard, "Positive")
    dashboard.run()

    expected = pc.analyse_mz(pc.load_library("merged"), positive, negative)
    table = pd.read_csv(dashboard.download("Table (CSV)"))
    assert table["set_id"].tolist() == expected.table["set_id"].tolist()
    assert table["p_value"].tolist() == pytest.approx(expected.table["p_value"].tolist())
    assert len(pd.read_csv(dashboard.download("All matches (CSV)"))) == len(expected.mapping)
    assert [trace["name"] for trace in dashboard.all_sets().traces(2)] == ["positive", "negative", "both"]

    row = int(table["set_name"].str.startswith("Sphingolipid").argmax())
    expect(dashboard.open_row(row).title).to_contain_text("Sphingolipid")
    matches = pd.read_csv(dashboard.download("Download matched features"))
    assert set(matches["mode"]) == {"positive", "negative"}
    assert matches["ppm_error"].abs().max() <= 5
    assert matches["weight"].sum() == pytest.approx(table.loc[row, "weighted_mapped"])
    expect(dashboard.page.get_by_test_id("stDataFrame")).to_contain_text(matches.loc[0, "adduct"])


def test_peak_tables_of_both_modes_without_annotations(dashboard, tmp_path):
    for mode, sign in {"pos": 1, "neg": -1}.items():
        table, _ = acid_table(sign, seed=sign + 1, shift=3, suffix=f"_{mode}")
        table.iloc[:5, 0] = [mz + (sign + 1) * 1.00727645 for mz in CITRATE_CYCLE]
        table.to_csv(tmp_path / f"{mode}.csv")
    acid_table()[1].rename_axis("sample").to_csv(tmp_path / "design.csv")
    dashboard.upload(*(tmp_path / f"{name}.csv" for name in ("pos", "neg", "design")))
    read(dashboard, "pos.csv").go("Analyse")
    answer(dashboard, "Positive")

    def citrate_cycle():
        return pd.read_csv(dashboard.run().download("Table (CSV)")).set_index("set_id").loc["map00020"]

    found = citrate_cycle()
    assert (found["direction"], found["n_features"]) == ("up", 10)
    assert found[["p_value", "p_positive", "p_negative"]].max() < 0.05
    dashboard.go("Analyse").pick("mPLAGE and its kin, on putative matches")
    assert citrate_cycle()[["direction", "annotation"]].tolist() == ["up", "putative"]
