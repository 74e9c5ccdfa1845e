"""What dropped files and edits do to a project."""

import pytest

import pals_core as pc
from pals_core.project.dropped import joined, read_files, reread
from pals_core.project.mz_lists import kept_beside, modes_of, read_lists
from pals_core.project.project import Analysis, Project, project_of
from pals_core.tabular.source import Source
from tests.mz.builders import S1_CHANGED, acid_list
from tests.support import toy_tables

INTENSITIES, DESIGN = toy_tables(5)
PEAKS = Source("peaks.csv", INTENSITIES.to_csv(index_label="row_id").encode())
SETS = Source("sets.gmt", b"S1\tS1\tp1\tp2\tp3\nS2\tS2\tp4\tp5\tp6\n")


def samples(design=DESIGN, name="samples.csv"):
    return Source(name, design.to_csv(index_label="sample").encode())


def edited_project():
    inputs = read_files([SETS, samples(), PEAKS], {})
    return Project().revised(inputs, {"exclude": ["a1"]}, {"normalise": "total"})


def test_a_result_knows_its_project_and_the_one_before_is_unchanged():
    project = edited_project()
    result = project.run(
        Analysis("analyse", project.inputs.libraries["sets.gmt"], {"comparisons": "case/control"})
    )
    study = pc.prepare(pc.read_study(PEAKS, design=samples(), exclude="a1"), normalise="total")
    assert result.table.equals(pc.analyse(study, pc.load_library(SETS), "case/control").table)
    assert (project.analyses, project_of(result).edits) == ((), {"exclude": ["a1"]})
    assert project_of(result).analyses[-1].settings["seed"] == 0


def test_a_sample_table_replaces_the_one_at_hand_and_a_copy_adds_nothing():
    other = samples(DESIGN.replace({"case": "treated"}), "new.csv")
    files = joined([PEAKS, samples(), SETS], [other, SETS])
    assert [file.name for file in files] == ["peaks.csv", "new.csv", "sets.gmt"]


def test_edits_outlast_another_reading_only_while_the_samples_are_the_same():
    project = edited_project()
    same = reread(project, project.inputs.files, {"decimal": "."})
    assert (same.edits, same.preparation) == (project.edits, project.preparation)
    regrouped = reread(project, [PEAKS, samples(DESIGN.replace({"case": "treated"}))], {})
    assert (regrouped.edits, regrouped.preparation) == ({}, {})


def mz_list(sign, mode):
    return read_lists([(Source("list.csv", acid_list(S1_CHANGED, sign).to_csv(index=False).encode()), mode)])


def test_a_list_joins_one_of_the_other_mode_and_replaces_one_of_its_own():
    positive, negative = mz_list(1, "positive"), mz_list(-1, "negative")
    assert kept_beside(positive, negative) == positive
    assert kept_beside(positive, mz_list(-1, "positive")) == []
    assert modes_of(negative + positive) == ("positive", "negative")
    assert modes_of(positive + mz_list(-1, None)) == ()
    with pytest.raises(pc.InputError, match="Both lists are in one mode"):
        modes_of(positive + mz_list(-1, "positive"))
