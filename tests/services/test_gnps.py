import json

import pytest

from pals_core import InputError, analyse, load_library, read_study
from pals_core.cli import main
from pals_core.services import gnps
from tests.services.server import WEB_PAGE, Reply, serving
from tests.spectral.tables import (
    CLASSICAL_JOB,
    FAMILIES,
    GNPS1_JOB,
    GNPS2_JOB,
    METADATA,
    MOTIFS,
    TASK,
    zipped,
)

GNPS1_LINK = f"https://gnps.ucsd.edu/ProteoSAFe/status.jsp?task={TASK}"
GNPS2_LINK = f"https://gnps2.org/status?task={TASK}"
DOWNLOAD = zipped(GNPS1_JOB).data


@pytest.fixture
def server(monkeypatch):
    gnps.JOBS.clear()
    with serving(monkeypatch, gnps.GNPS, gnps.GNPS2) as server:
        yield server
    gnps.JOBS.clear()


def as_gnps2(server, files):
    server.routes["/resultfile"] = lambda request: files.get(request.query["file"], Reply(status=404))


def as_gnps1(server, views, workflow="FEATURE-BASED-MOLECULAR-NETWORKING", status="DONE"):
    server.routes["/status_json.jsp"] = json.dumps({"status": status})
    server.routes["/QueryTaskDetails"] = json.dumps({"workflow": workflow})
    server.routes["/DownloadResult"] = lambda request: views.get(request.query["view"], Reply(status=404))


def test_a_gnps2_task_is_fetched_once_for_the_study_and_the_sets(server, capsys):
    as_gnps2(server, GNPS2_JOB)
    assert main(["run", GNPS2_LINK, "--library", TASK, "--compare", "case/control"]) == 0
    assert capsys.readouterr().out.splitlines()[1].startswith("case/control,7,Family 7: Rutin,")
    assert sorted(request.query["file"] for request in server.requests) == sorted(GNPS2_JOB)
    assert {request.query["task"] for request in server.requests} == {TASK}
    assert load_library(TASK).member_details["1"]["spectrum"].startswith(f"mzspec:GNPS2:TASK-{TASK}-")


@pytest.mark.parametrize("given", [TASK, GNPS1_LINK])
def test_a_gnps1_task_gives_its_tables_without_its_spectra(server, given):
    as_gnps1(server, {"download_cytoscape_data": DOWNLOAD})
    assert load_library(given).sets == FAMILIES
    assert read_study(given).group_sizes == {"case": 4, "control": 4}
    [download] = (request for request in server.requests if request.path == "/DownloadResult")
    assert (download.method, download.body, download.query["task"]) == ("POST", b"", TASK)
    assert b"specs_ms.mgf" not in gnps.fetch_job(given).data


def test_gnps1_metadata_is_asked_for_where_the_download_lacks_it(server):
    files = {path: data for path, data in GNPS1_JOB.items() if "metadata" not in path}
    as_gnps1(server, {"download_cytoscape_data": zipped(files).data})
    assert "The job has no metadata" in read_study(GNPS1_LINK).notes[0]
    gnps.JOBS.clear()
    server.routes["/DownloadResultFile"] = METADATA
    assert read_study(GNPS1_LINK).group_sizes == {"case": 4, "control": 4}


def test_ms2lda_tasks_give_motifs(server):
    table = zipped(
        {"MS2LDA_MOTIFDB-01234567-view_all_motifs-main.tsv": MOTIFS, "params.xml": "<parameters/>"}
    )
    as_gnps1(server, {"view_all_motifs": table.data, "download_cytoscape_data": DOWNLOAD}, "MS2LDA_MOTIFDB")
    assert load_library(GNPS1_LINK).sets["motif_2"].members == ("3", "4", "6")
    gnps.JOBS.clear()
    as_gnps2(server, {"nf_output/ms2lda_nf_motifs_in_scans.tsv": MOTIFS})
    assert load_library(GNPS2_LINK).sets["motif_2"].members == ("3", "4", "6")


def test_a_typed_address_is_never_fetched(server):
    as_gnps2(server, GNPS2_JOB)
    assert load_library(f"{server.address}/elsewhere?task={TASK}&file=other").sets == FAMILIES
    assert {request.path for request in server.requests} == {"/resultfile"}
    server.requests.clear()
    with pytest.raises(InputError, match="holds no GNPS task id"):
        gnps.fetch_job(f"{server.address}/elsewhere")
    assert server.requests == []


@pytest.mark.parametrize("reply", [Reply(status=404), ""])
def test_a_gnps2_job_may_lack_metadata(server, reply):
    as_gnps2(server, GNPS2_JOB | {"nf_output/metadata/merged_metadata.tsv": reply})
    assert read_study(GNPS2_LINK).group_sizes == {}


@pytest.mark.parametrize(
    ("part", "reply", "message"),
    [
        ("networking/clustersummary_with_network.tsv", WEB_PAGE, "a web page"),
        ("networking/clustersummary_with_network.tsv", "File not found\n", "a table of another kind"),
        ("networking/clustersummary_with_network.tsv", "", "no public networking or MS2LDA job"),
        ("networking/clustersummary_with_network.tsv", Reply(status=403), "may be private"),
        ("clustering/featuretable_reformated.csv", Reply("x" * 500, cut_at=100), "cut off"),
        ("library/merged_results_with_gnps.tsv", Reply(status=503), "busy or down"),
    ],
)
def test_a_failure_of_gnps2_is_explained_and_not_remembered(server, part, reply, message):
    as_gnps2(server, GNPS2_JOB | {f"nf_output/{part}": reply})
    with pytest.raises(InputError, match=message):
        load_library(GNPS2_LINK)
    as_gnps2(server, GNPS2_JOB)
    assert load_library(GNPS2_LINK).sets == FAMILIES


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (WEB_PAGE, "a web page"),
        ("", "an empty reply"),
        (DOWNLOAD[:-200], "no whole zip"),
        (Reply(DOWNLOAD, cut_at=300), "cut off"),
        (Reply(status=500), "busy or down"),
        (zipped({"params.xml": "<parameters/>", "a.tsv": "a\tb\n1\t2\n"}).data, "no public networking"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_failure_of_gnps1_is_explained(server, reply, message):
    as_gnps1(server, {"download_cytoscape_data": reply})
    with pytest.raises(InputError, match=f"{message}.*download its results"):
        load_library(GNPS1_LINK)


@pytest.mark.parametrize(("status", "remedy"), [("RUNNING", "when it is done"), ("FAILED", "Run it again")])
def test_an_unfinished_task_says_so(server, status, remedy):
    as_gnps1(server, {"download_cytoscape_data": DOWNLOAD}, status=status)
    with pytest.raises(InputError, match=f"GNPS shows it as {status}.*{remedy}"):
        load_library(TASK)


def test_an_unknown_task_names_both_sites(server):
    with pytest.raises(InputError, match=r"GNPS2 has no public.*GNPS has no public"):
        load_library(TASK)


def test_offline_nothing_is_asked(server, monkeypatch):
    monkeypatch.setenv("PALS_OFFLINE", "1")
    with pytest.raises(InputError, match="PALS_OFFLINE"):
        read_study(TASK)
    assert server.requests == []


@pytest.mark.parametrize(
    "given", [GNPS2_LINK, zipped(CLASSICAL_JOB, f"{TASK}.zip")], ids=["task", "download"]
)
def test_a_classical_job_of_gnps2_has_intensities_and_its_own_spectra(server, given):
    as_gnps2(server, CLASSICAL_JOB)
    study, library = read_study(given), load_library(given)
    assert "classical_networking" in [note.code for note in study.notes]
    assert library.member_details["1"]["spectrum"].endswith("nf_output/clustering/specs_ms.mgf:scan:1")
    assert analyse(study, library, "case/control").table["set_id"].tolist() == ["7", "12"]
