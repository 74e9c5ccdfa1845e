import pandas as pd
from playwright.sync_api import expect


def direction_of(dashboard, name):
    dashboard.choose("Set", name)
    expect(dashboard.title).to_contain_text(name)
    metric = dashboard.page.get_by_test_id("stMetric")
    p_value = metric.filter(has_text="Family-wise p").get_by_test_id("stMetricValue")
    assert float(p_value.inner_text()) < 0.05
    return metric.filter(has_text="Direction").get_by_test_id("stMetricValue").inner_text()


def nodes_drawn(dashboard):
    return sum(len(trace["x"]) for trace in dashboard.traces(2) if trace["name"] in ("members", "not tested"))


def test_the_papers_finding_on_rhamnaceae_from_the_upload_on(dashboard, reference_data):
    folder = reference_data / "formats" / "rhamnaceae"
    dashboard.upload(*sorted(folder.iterdir())).go("Analyse")
    dashboard.choose("Case", "Rhamnus").choose("Control", "Ziziphus").run().go("Set")
    assert direction_of(dashboard, "Family 8:") == "down"
    assert direction_of(dashboard, "Family 9:") == "up"

    nodes = pd.read_csv(next(folder.glob("c1e1*")), sep="\t", index_col="cluster index")
    family = nodes.index[nodes["componentindex"] == 9]
    assert nodes_drawn(dashboard) == len(family)
    members = pd.read_csv(dashboard.download("Download members"), index_col="feature")
    assert sorted(members.index) == sorted(family)
    assert (members["mz"] - nodes.loc[family, "precursor mass"]).abs().max() < 0.01
    assert members.loc[18, "spectrum"].endswith("specs_ms.mgf%3Ascan%3A18")
    assert members["hit"].notna().sum() == nodes.loc[family, "LibraryID"].notna().sum()

    dashboard.go("Analyse").choose("Library", "Mass2Motifs").run().go("Set")
    assert direction_of(dashboard, "motif_164: rhamnocitrin") == "up"
    assert direction_of(dashboard, "motif_148: Cyclopeptide alkaloids") == "down"
