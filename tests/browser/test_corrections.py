import pandas as pd
from playwright.sync_api import expect

from tests.support import toy_tables


def test_a_mistyped_id_is_pointed_out_and_corrected(dashboard, tmp_path):
    values, design = toy_tables(per_group=4)
    values.insert(0, "name", ["pyruvate", "PEP", "citrate", "tryptophan", "kynurenine", "serotonin"])
    values.insert(1, "KEGG", ["C00022", "C00074", "C01479", "C00078", "C00328", "C00780"])
    values.to_csv(tmp_path / "peaks.csv", index_label="row_id")
    design.to_csv(tmp_path / "samples.csv", index_label="sample")
    dashboard.upload(*tmp_path.iterdir()).go("Analyse").choose("Library", "KEGG")
    dialog = dashboard.click("See and correct the matches").page.get_by_role("dialog")
    expect(dialog).to_contain_text("'citrate' has C01479, which is Atropine")

    dashboard.pick("To check").fill("Its compound", "no such acid")
    expect(dialog.get_by_test_id("stAlert")).to_contain_text("is no compound")
    dashboard.fill("Its compound", "citric acid")
    table = pd.read_csv(dashboard.download("Mapping table"))
    assert table.loc[2, ["match_id", "matched_by"]].tolist() == ["C00158", "your correction"]

    dashboard.click("Close").run().go("Set").choose("Set", "Citrate cycle")
    assert len(pd.read_csv(dashboard.download("Download members"))) == 3
