import pytest

from pals_core import InputError, analyse, load_library, read_study
from pals_core.loading.job_files import sort_with_jobs
from pals_core.mapping.features import map_study
from pals_core.spectral.tasks import Task, find_task, means_task
from tests.spectral import tables
from tests.spectral.tables import FAMILIES, GNPS1_JOB, GNPS2_JOB, TASK, file, tarred, written, zipped

PACKINGS = {
    "zip": lambda files, _: zipped(files),
    "zip of a folder": lambda files, _: zipped({f"download/{path}": data for path, data in files.items()}),
    "tar": lambda files, _: tarred(files),
    "tar.gz": lambda files, _: tarred(files, mode="w:gz"),
    "folder": written,
}


@pytest.mark.parametrize("packing", PACKINGS)
@pytest.mark.parametrize("files", [GNPS1_JOB, GNPS2_JOB], ids=["GNPS1", "GNPS2"])
def test_a_job_gives_its_study_and_its_families(files, packing, tmp_path):
    job = PACKINGS[packing](files, tmp_path)
    study, library = read_study(job), load_library(job)
    assert study.group_sizes == {"case": 4, "control": 4}
    assert study.intensities.columns[0] == "a1.mzML"
    assert library.sets == FAMILIES
    assert library.edges == (("1", "2", 0.9), ("2", "3", 0.8), ("4", "5", 0.7))
    best = analyse(study, library, "case/control").table.iloc[0]
    assert (best["set_id"], best["direction"]) == ("7", "up")


def test_a_folder_is_found_by_its_bare_name(tmp_path, monkeypatch):
    written(GNPS2_JOB, tmp_path / "job")
    monkeypatch.chdir(tmp_path)
    assert load_library("job").sets == load_library("job/nf_output").sets == FAMILIES


@pytest.mark.parametrize(
    "metadata", [None, "", "\n", '""\n', "filename\tATTRIBUTE_x\n", "filename\na1.mzML\n"]
)
def test_a_job_without_metadata_asks_for_groups(metadata):
    files = GNPS2_JOB | {"nf_output/metadata/merged_metadata.tsv": metadata}
    job = zipped({path: data for path, data in files.items() if data is not None})
    study = read_study(job)
    assert study.intensities.shape == (6, 8)
    assert "The job has no metadata" in study.notes[0]
    with pytest.raises(InputError, match=r"have no groups.*design table"):
        analyse(study, load_library(job), "case/control")
    assert read_study(job, design=file(tables.METADATA)).group_sizes == {"case": 4, "control": 4}


def test_final_tables_outrank_earlier_stages_and_analogues_name_nothing():
    others = {
        "quantification_table_reformatted/c.csv": tables.quantities().replace("a1.", "reformatted."),
        "clusterinfosummarygroup/d.tsv": tables.GNPS1_NODES.replace("\t12\t", "\t99\t"),
        "DB_analogresult/e.tsv": tables.HITS.replace("1.0", "4"),
    }
    job = zipped(others | GNPS1_JOB)
    assert read_study(job).intensities.columns[0] == "reformatted.mzML"
    assert load_library(job).sets == FAMILIES


def test_two_jobs_in_one_archive_are_refused():
    job = zipped({f"{mode}/{path}": data for mode in ("pos", "neg") for path, data in GNPS2_JOB.items()})
    with pytest.raises(InputError, match=r"more than one table of nodes.*one job at a time"):
        load_library(job)
    with pytest.raises(InputError, match="Keep one of them"):
        read_study(job)


def test_gnps2_spectra_are_linked_only_where_the_download_names_its_task(tmp_path):
    usi = f"mzspec:GNPS2:TASK-{TASK}-nf_output/clustering/spectra_reformatted.mgf:scan:2"
    folder = written(GNPS2_JOB, tmp_path / TASK)
    for job in (tarred(GNPS2_JOB, f"{TASK}.tar"), folder, folder / "nf_output"):
        assert load_library(job).member_details["2"]["spectrum"] == usi
    for job in (zipped(GNPS2_JOB), file(tables.GNPS2_NODES, f"{TASK}.tsv")):
        assert "spectrum" not in load_library(job).member_details["2"]


def test_a_job_with_both_kinds_of_sets_gives_families_unless_asked():
    job = zipped(GNPS1_JOB | {"output_motifs_in_scans.tsv": tables.MOTIFS})
    assert "also holds Mass2Motifs" in load_library(job).notes[0]
    motifs = load_library(job, sets="motifs")
    assert list(motifs.sets) == ["gnps_motif_4.m2m", "motif_2"]
    assert motifs.names["6"] == "Caffeine"


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (file(tables.EDGES), {}, "a table of edges, but no sets"),
        (zipped({"a.txt": "x", "b.txt": "y"}), {}, "holds no sets"),
        (file(tarred(GNPS2_JOB).data[:1700], "job.tar"), {}, "cut short"),
        (zipped(GNPS2_JOB), {"sets": "motifs"}, "no motifs"),
        (zipped(GNPS2_JOB), {"sets": "family"}, "Did you mean 'families'"),
        (zipped(GNPS2_JOB), {"min_overlap": 0.3}, "no use for 'min_overlap'"),
        (zipped(GNPS2_JOB), {"network": file(tables.METADATA)}, "no part of a molecular network"),
        ("reactome", {"min_probability": 0}, "Reactome has neither"),
    ],
)
def test_what_makes_no_library_is_explained(source, options, message):
    with pytest.raises(InputError, match=message):
        load_library(source, **options)


def test_a_job_without_quantities_is_no_study():
    with pytest.raises(InputError, match="classical networking"):
        read_study(zipped({"clusterinfo_summary/a.tsv": tables.GNPS1_NODES, "edges.tsv": tables.EDGES}))


def test_a_design_beside_a_job_outranks_its_metadata():
    job, design, model = (
        zipped(GNPS2_JOB),
        file(tables.METADATA, "mine.tsv"),
        file('{"lda_dict": {}}', "viz.json"),
    )
    found = sort_with_jobs([model, design, job])
    assert found.intensities.name.endswith("featuretable_reformated.csv")
    assert (found.design, found.others) == (design, (model, job))
    assert sort_with_jobs([model]).intensities is None


@pytest.mark.parametrize(
    ("text", "task"),
    [
        (f" {TASK.upper()}\n", Task(TASK)),
        (f"https://gnps.ucsd.edu/ProteoSAFe/status.jsp?task={TASK}", Task(TASK, 1)),
        (f"gnps2.org/result?viewname=x&task={TASK}#top", Task(TASK, 2)),
        (f"https://gnps2.org/status?task={TASK}0", None),
        (TASK[:-1], None),
    ],
)
def test_only_the_task_id_is_taken_from_a_link(text, task):
    assert find_task(text) == task


def test_a_file_that_is_named_like_a_task_is_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert means_task(TASK)
    (tmp_path / TASK).mkdir()
    assert not means_task(TASK)


def test_a_jobs_best_library_hits_name_its_features_for_pathways():
    study = read_study(zipped(GNPS2_JOB))
    assert study.annotations.to_numpy().tolist() == [["1", "Rutin"]]
    assert map_study(study, load_library("kegg")).links.to_numpy().tolist() == [["1", "C05625"]]
