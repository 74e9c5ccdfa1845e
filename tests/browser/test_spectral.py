import pandas as pd
from playwright.sync_api import expect

from pals_core.services import gnps
from tests.browser.dashboard import serving
from tests.services.server import Reply, Server
from tests.spectral.tables import GNPS2_JOB, METADATA, MOTIFS, TASK, zipped


def direction_of(dashboard, name):
    dashboard.choose("Set", name)
    expect(dashboard.title).to_contain_text(name)
    metric = dashboard.page.get_by_test_id("stMetric")
    p_value = metric.filter(has_text="Family-wise p").get_by_test_id("stMetricValue")
    assert float(p_value.inner_text()) < 0.05
    return metric.filter(has_text="Direction").get_by_test_id("stMetricValue").inner_text()


def nodes_drawn(dashboard):
    return sum(len(trace["x"]) for trace in dashboard.traces(2) if trace["name"] in ("members", "not tested"))


def features_in_a_set(dashboard):
    metric = dashboard.page.get_by_test_id("stMetric").filter(has_text="Features in a set")
    return metric.get_by_test_id("stMetricValue")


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
    assert direction_of(dashboard, "motif_130: Kaempferol") == "up"
    assert direction_of(dashboard, "motif_148: Cyclopeptide alkaloids") == "down"


def test_the_simulated_example_says_so_and_has_a_network(dashboard):
    dashboard.click("Molecular families (simulated)")
    expect(dashboard.title).to_contain_text("simulated")
    dashboard.go("Analyse").run().go("Set")
    assert direction_of(dashboard, "Family 1: Simulated") == "up"
    assert nodes_drawn(dashboard) == 18


def test_a_job_without_metadata_asks_for_groups_and_takes_motifs_with_thresholds(dashboard, tmp_path):
    job = zipped(GNPS2_JOB | {"nf_output/metadata/merged_metadata.tsv": "\n"})
    for name, content in {
        "job.zip": job.data,
        "groups.tsv": METADATA.encode(),
        "m.tsv": MOTIFS.encode(),
    }.items():
        (tmp_path / name).write_bytes(content)
    dashboard.upload(tmp_path / "job.zip").go("Analyse")
    expect(dashboard.page.get_by_text("The samples need at least two groups")).to_be_visible()
    dashboard.click("Go to Data", role="link").upload(tmp_path / "groups.tsv", tmp_path / "m.tsv")
    dashboard.go("Analyse").choose("Library", "Mass2Motifs")
    expect(features_in_a_set(dashboard)).to_have_text("5 of 6")
    dashboard.fill("Minimum probability", "0.1").fill("Minimum overlap", "0.3")
    expect(features_in_a_set(dashboard)).to_have_text("4 of 6")
    expect(dashboard.run().title).to_contain_text("1 of 2 Mass2Motifs changed")


def test_a_task_is_fetched_by_its_link(visitor):
    label = "Feature-based networking job, on GNPS or GNPS2"
    with Server() as site:
        site.routes["/resultfile"] = lambda request: GNPS2_JOB.get(request.query["file"], Reply(status=404))
        addresses = dict.fromkeys([gnps.GNPS.variable, gnps.GNPS2.variable], site.address)
        with serving(PALS_OFFLINE="0", no_proxy="127.0.0.1", **addresses) as address:
            dashboard = visitor(address).click("GNPS job", role="tab").fill(label, "not a task")
            expect(dashboard.page.get_by_text("holds no GNPS task id")).to_be_visible()
            dashboard.fill(label, f"https://gnps2.org/status?task={TASK}")
            expect(dashboard.go("Analyse").run().title).to_contain_text("1 of 2 molecular families changed")
