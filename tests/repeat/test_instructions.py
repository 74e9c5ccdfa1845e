"""What the dashboard shows is run in an empty folder, and must give the table on screen."""

import io
import shlex
import zipfile
from pathlib import Path

import pytest

import pals_core as pc
from pals_core.analysis import cache
from pals_core.cli import main
from pals_core.exports import delimited
from pals_core.preparation.editing import edited
from pals_core.preparation.ion_modes import with_samples_of
from pals_core.project.examples import EXAMPLES
from pals_core.project.repeat import Origin, instructions
from pals_core.tabular.source import Source
from tests.mz.builders import acid_table
from tests.support import toy_tables

SETS = Source("my sets.gmt", b"S1\tS1\tp1\tp2\tp3\nS2\tS2\tp4\tp5\tp6\n")


@pytest.fixture
def repeats(tmp_path, monkeypatch):
    def check(result, files, reading=None, edits=None, preparation=None, **library):
        lines = instructions(result, Origin(files, reading or {}, edits or {}, preparation or {}, **library))
        zipfile.ZipFile(io.BytesIO(lines.archive())).extractall(tmp_path)
        monkeypatch.chdir(tmp_path)
        program, *arguments = shlex.split(lines.command.replace("\\\n", ""))
        for repeat in (lambda: main(arguments), lambda: exec(lines.python, {})):
            cache.forget()
            repeat()
            assert Path("results.csv").read_bytes() == delimited(result.table)
            Path("results.csv").unlink()
        return " ".join([program, *arguments])

    return check


def toy_files(**groups):
    intensities, design = toy_tables(5)
    intensities.insert(0, "SUB PATHWAY", ["first"] * 3 + ["second"] * 3)
    return (
        Source("../it's $(mine).csv", intensities.to_csv(index_label="row_id").encode()),
        Source("samples.csv", design.replace(groups).to_csv(index_label="sample").encode()),
    )


def test_two_groups_with_a_bundled_library(repeats):
    files, library = EXAMPLES["covid"].files(), pc.load_library("reactome", "Mus musculus")
    result = pc.analyse(EXAMPLES["covid"].load(), library, ["COVID-19/Healthy"], "global", permutations=100)
    assert repeats(result, files) == (
        "pals run covid_intensities.csv --design covid_samples.csv --library reactome --species Mus musculus "
        "--compare COVID-19/Healthy --method global --permutations 100 --out results.csv"
    )


def test_edits_preparation_corrections_and_awkward_names(repeats):
    files = toy_files(case="-a/b'; ls")
    edits, preparation = {"labels": {"a1": "-a/b'; ls"}, "exclude": ["b5"]}, {"normalise": "median"}
    study = pc.prepare(edited(pc.read_study(files[0], design=files[1], scale="raw"), **edits), **preparation)
    settings = {"corrections": {"p4": "p3", "p1": ""}, "background": [f"p{at}" for at in range(1, 30)]}
    result = pc.analyse(study, pc.load_library(SETS), [("-a/b'; ls", "control")], "ora", **settings)
    command = repeats(result, files, {"scale": "raw"}, edits, preparation, library_files=[SETS])
    assert command.startswith("pals run it_s _(mine).csv --design edited_samples.csv")


def test_the_tables_own_sets(repeats):
    files = toy_files()
    study = pc.read_study(files[0], design=files[1])
    assert "--library own" in repeats(pc.analyse(study, pc.load_library(study), ["case/control"]), files)


def test_motifs_with_a_threshold(repeats):
    *_, nodes, edges, motifs = files = EXAMPLES["gnps"].files()
    library = pc.load_library(motifs, network=[nodes, edges], min_overlap=0.5)
    result = pc.analyse(EXAMPLES["gnps"].load(), library, ["Drought/Watered"])
    assert "--min-overlap 0.5" in repeats(result, files, thresholds={"min_overlap": 0.5})


def test_a_longitudinal_study(repeats):
    example = EXAMPLES["trial"]
    table, samples = example.files()
    first = example.load().design.iloc[0, 2]
    samples = Source(samples.name, samples.data.replace(f",{first}".encode(), b',"low, then high"'))
    study = pc.read_study(table, design=samples)
    subject, time, condition = study.design.columns[:3]
    order = {condition: sorted(study.design[condition].unique(), reverse=True)}
    result = pc.analyse_longitudinal(study, pc.load_library("kegg"), [time, condition], subject, order=order)
    assert f"--order {condition}=low, then high" in repeats(result, (table, samples))


def test_an_mz_list(repeats):
    (file,) = EXAMPLES["mz"].files()
    result = pc.analyse_mz(pc.load_library("mfn"), positive=file, permutations=200, adducts=["M+H", "M+Na"])
    assert "--positive positive.csv" in repeats(result, ())


def test_a_peak_table_matched_by_mz(repeats):
    files, study = EXAMPLES["gnps"].files(), EXAMPLES["gnps"].load()
    settings = {"comparisons": ["Drought/Watered"], "ppm": 50, "permutations": 200}
    result = pc.analyse_mz(pc.load_library("kegg"), negative=study, **settings)
    assert "--negative simulated_peaks.csv" in repeats(result, files)


def test_peak_tables_of_both_modes(repeats):
    (positive, design), (negative, _) = acid_table(1), acid_table(-1, seed=1)
    files = [
        Source("pos.csv", positive.to_csv().encode()),
        Source("neg.csv", negative.to_csv().encode()),
        Source("samples.csv", design.to_csv(index_label="sample").encode()),
    ]
    edits = {"exclude": ["a1"]}
    first = edited(pc.read_study(files[0], design=files[2]), **edits)
    second = with_samples_of(first, pc.read_study(files[1]))
    result = pc.analyse_mz(pc.load_library("mfn"), first, second, permutations=50, comparisons="case/control")
    command = repeats(result, files, edits=edits)
    assert "--positive pos.csv --design samples.csv --exclude a1 --negative neg.csv" in command


def test_what_the_files_would_not_give_is_replayed(repeats):
    files = toy_files()
    study = pc.prepare(pc.read_study(files[0], design=files[1]), normalise="total")
    result = pc.analyse(study, pc.load_library(SETS), ["case/control"])
    assert repeats(result, files, library_files=[SETS]) == "pals replay analysis.zip --out results.csv"
