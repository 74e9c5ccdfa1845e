import json

import numpy as np
import pandas as pd
import pytest

import pals_core as pc
from pals_core.cli import main
from pals_core.services.studies import STUDIES, fetch_study
from pals_core.services.studies.metabolights import METABOLIGHTS
from pals_core.services.studies.workbench import WORKBENCH
from tests.services import replies
from tests.services.replies import SAMPLES, VALUES, WAYS, metabolite, numbered
from tests.services.server import serving

ROUTES = replies.WORKBENCH_ROUTES | replies.METABOLIGHTS_ROUTES
DATA = "/study/study_id/ST000001/data"


@pytest.fixture
def server(monkeypatch):
    STUDIES.clear()
    with serving(monkeypatch, WORKBENCH, METABOLIGHTS) as server:
        server.routes |= ROUTES
        yield server
    STUDIES.clear()


@pytest.fixture
def recorded(reference_data):
    return reference_data / "services" / "replies"


def said(study):
    return " ".join(study.notes)


@pytest.mark.parametrize(
    "given",
    ["ST000001", " st000001 ", "https://www.metabolomicsworkbench.org/data/x.php?StudyID=ST000001&a=b"],
)
def test_a_workbench_study(server, given):
    study = pc.read_study(given)
    np.testing.assert_array_equal(study.intensities[SAMPLES], VALUES)
    assert study.groups[SAMPLES].tolist() == ["Diet:fat"] * 5 + ["Diet:lean"] * 5
    assert study.features["name"].tolist()[:4] == replies.ACIDS
    assert "ST000001: 'Two diets'" in said(study)


def test_the_command_runs_an_accession_with_the_usual_options(server, capsys):
    options = ["--group", "Diet", "--exclude", "S1", "--library", "kegg", "--compare", "fat/lean"]
    assert main(["run", "ST000001", *options]) == 0
    [cycle] = (row for row in capsys.readouterr().out.splitlines() if ",map00020," in row)
    assert ",up," in cycle


def test_a_standard_or_a_mixture_does_not_pass_for_the_compound(server):
    kept = ["[13C]-LEUCINE", "Leucine-d3", "leucine ISTD", "leucine + isoleucine", "leucine/isoleucine"]
    renamed = ["LEU", "Cer(d18:1/16:0)", "vitamin D3", "prostaglandin D2"]
    server.routes[DATA] = numbered(metabolite(name, VALUES[0], refmet="RefMet's") for name in kept + renamed)
    assert pc.read_study("ST000001").features["name"].tolist() == kept + ["RefMet's"] * 4


def test_one_record_with_nulls_and_words(server):
    server.routes[DATA] = json.dumps(metabolite("Valine", ["lost", None, *VALUES[0, 2:]]))
    study = pc.read_study("ST000001")
    assert study.intensities.loc["Valine", SAMPLES[2:]].tolist() == VALUES[0, 2:].tolist()
    assert "1 cell of 'lost'" in said(study)


def two_analyses(server, second):
    first = [metabolite(name, VALUES[row]) for row, name in enumerate("AB")]
    others = [metabolite(name, second[row], "AN000002") for row, name in enumerate("AC")]
    server.routes[DATA] = numbered(first + others)


def test_analyses_are_joined_on_the_samples_that_all_measured(server):
    two_analyses(server, [[None, *row[1:]] for row in VALUES[2:]])
    study = pc.read_study("ST000001")
    assert study.intensities.index.tolist() == [
        "A [AN000001]",
        "B [AN000001]",
        "A [AN000002]",
        "C [AN000002]",
    ]
    np.testing.assert_array_equal(study.intensities, VALUES[:4, 1:])
    assert "Left out 1 sample that an assay lacks: 'S1'" in said(study)


@pytest.mark.parametrize(
    ("second", "why"),
    [
        ([[None] * 5 + list(row[5:]) for row in VALUES], "different samples"),
        (np.log(VALUES), "different scales"),
    ],
)
def test_analyses_that_do_not_fit_are_offered_one_by_one(server, second, why):
    two_analyses(server, second)
    with pytest.raises(pc.InputError, match=f"{why}.*ST000001/AN000001 for.*ST000001/AN000002 for"):
        pc.read_study("ST000001")
    assert pc.read_study("ST000001/an000002").intensities.index.tolist() == ["A", "C"]
    with pytest.raises(pc.InputError, match="no assay 'AN000003'"):
        pc.read_study("ST000001/AN000003")


@pytest.mark.parametrize("nothing", ["[]", "null", ""])
def test_the_workbench_has_nothing(server, nothing):
    server.routes[DATA] = server.routes["/study/study_id/ST999999/summary"] = nothing
    with pytest.raises(pc.InputError, match="no public study ST999999"):
        pc.read_study("ST999999")
    with pytest.raises(pc.InputError, match="keeps them in a results file"):
        pc.read_study("ST000001")


def test_a_workbench_study_without_factors_asks_for_groups(server):
    server.routes["/study/study_id/ST000001/factors"] = "[]"
    assert "No groups were found" in said(pc.read_study("ST000001"))


@pytest.mark.parametrize(("accession", "shape"), [("ST000001", (40, 24)), ("ST000009", (10, 111))])
def test_the_workbenchs_recorded_replies(server, recorded, accession, shape):
    data = (recorded / "workbench" / f"{accession}_data_cut.json").read_bytes()
    factors = (recorded / "workbench" / f"{accession}_factors.json").read_bytes()
    summary = (recorded / "workbench" / "ST000009_summary.json").read_bytes()
    for part, reply in {"data": data, "factors": factors, "summary": summary}.items():
        server.routes[f"/study/study_id/{accession}/{part}"] = reply
    study = pc.read_study(accession)
    expected = pd.DataFrame([record["DATA"] for record in json.loads(data).values()]).astype(float)
    assert (study.intensities.shape, study.scale) == (shape, "raw")
    np.testing.assert_array_equal(study.intensities, expected[study.intensities.columns])
    assert all(sample in said(study) for sample in expected.columns.difference(study.intensities.columns))
    stated = {row["local_sample_id"]: row["factors"] for row in json.loads(factors).values()}
    assert study.groups.to_dict() == {sample: stated[sample] for sample in study.intensities}


def test_a_metabolights_study_joins_its_assays_through_the_names_of_their_runs(server):
    study = pc.read_study("https://www.ebi.ac.uk/metabolights/editor/MTBLS7/descriptors")
    np.testing.assert_array_equal(study.intensities[SAMPLES], VALUES[:4])
    assert study.groups[SAMPLES].tolist() == replies.DIETS
    assert study.features["name"].tolist() == ["citrate", "succinate", "citrate", "fumarate"]
    assert study.annotations["entity_id"].tolist() == ["CHEBI:30769", "CHEBI:15741", "CHEBI:30769"]
    assert set(study.features["mz"]) == {100.5}
    assert pc.read_study("MTBLS7/2").intensities.index.tolist() == ["citrate", "fumarate"]


def test_repeated_runs_of_a_sample_are_pointed_out(server):
    runs = {f"run {number}": SAMPLES[number // 2 * 2] for number in range(10)}
    server.routes["/MTBLS7/a_pos.txt"] = replies.assay_file("m_pos.tsv", runs)
    server.routes["/MTBLS7/m_pos.tsv"] = replies.assignment_file(runs, {("", "citrate"): VALUES[0]})
    study = pc.read_study("MTBLS7/1")
    assert study.group_sizes == {"fat": 6, "lean": 4}
    assert "More than one run of 5 samples" in said(study)


def test_assignments_without_intensities_are_left_out_in_so_many_words(server):
    bare = replies.assignment_file(SAMPLES, {("CHEBI:30769", "citrate"): [""] * 10})
    server.routes["/MTBLS7/m_pos.tsv"] = bare
    assert "Left out the assay 1. m_pos.tsv" in said(pc.read_study("MTBLS7"))
    with pytest.raises(pc.InputError, match="no table of intensities for MTBLS7"):
        pc.read_study("MTBLS7/1")
    with pytest.raises(pc.InputError, match="no public study MTBLS8"):
        pc.read_study("MTBLS8")


def test_metabolights_recorded_files_give_what_they_give_as_uploads(server, recorded):
    folder = recorded / "metabolights"
    starts = {"i_": "i_Investigation.txt", "s_": "s_MTBLS1.txt", "a_": "a_MTBLS1_head.txt"}
    for start, name in (starts | {"m_": "m_MTBLS1_maf_head.tsv"}).items():
        server.routes[f"/MTBLS1/{start}*"] = (folder / name).read_bytes()
    fetched = pc.read_study("MTBLS1", group="Metabolic syndrome")
    uploaded = pc.read_study(folder / "m_MTBLS1_maf_head.tsv", design=folder / "s_MTBLS1.txt")
    pd.testing.assert_frame_equal(fetched.intensities, uploaded.intensities)
    pd.testing.assert_frame_equal(fetched.annotations, uploaded.annotations)
    assert fetched.group_sizes == {"Control Group": 84, "diabetes mellitus": 48}


def test_a_real_sample_table_with_headings_of_its_own(server, reference_data):
    assignments, samples = sorted((reference_data / "formats" / "metabolights").iterdir())
    server.routes["/MTBLS7/s_diet.txt"] = samples.read_bytes()
    server.routes["/MTBLS7/m_pos.tsv"] = assignments.read_bytes()
    assert pc.read_study("MTBLS7/1").group_sizes == {"Augmentin": 11, "Azithromycin": 4}


@pytest.mark.parametrize("route", ROUTES)
def test_a_failure_is_explained_and_not_remembered(server, route):
    accession = "MTBLS7" if "MTBLS" in route else "ST000001"
    for way in set(WAYS) - ({"empty"} if accession == "ST000001" else set()):  # its word for "none"
        server.routes[route] = replies.spoilt(ROUTES[route], way)
        with pytest.raises(pc.InputError, match=r"(Workbench|MetaboLights) .*Try again"):
            pc.read_study(accession)
    server.routes[route] = ROUTES[route]
    assert len(pc.read_study(accession).group_sizes) == 2


@pytest.mark.parametrize("reply", ['"Error"', '{"message": "Bad input"}', "[1]"])
def test_json_of_another_shape(server, reply):
    server.routes[DATA] = reply
    with pytest.raises(pc.InputError, match="an unfamiliar reply"):
        pc.read_study("ST000001")


def test_only_the_accession_is_taken_from_what_is_typed(server):
    for text in (f"{server.address}/elsewhere", "ST", "MTBLS7/../x", __file__):
        with pytest.raises(pc.InputError, match="is no accession"):
            fetch_study(text)
    fetch_study(f"{server.address}/metabolights/MTBLS7/elsewhere")
    assert {request.path for request in server.requests} == set(replies.METABOLIGHTS_ROUTES)


def test_a_file_named_like_an_accession_is_that_file(server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ST000001").write_text("id,a,b,c\nmine,100,200,300\n")
    assert pc.read_study("ST000001").intensities.index.tolist() == ["mine"]
    assert server.requests == []
