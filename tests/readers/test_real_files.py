"""Untouched exports, against counts and sums that were made independently."""

import csv
import io
import random

import pandas as pd
import pytest

from pals_core.loading.sorting import sort_files
from pals_core.loading.study import read_study
from pals_core.tabular.source import Source
from tests.readers.support import noted, pairs


@pytest.fixture
def formats(reference_data):
    return reference_data / "formats"


def test_every_listed_table_is_read_as_stated(formats):
    expected = pd.read_csv(formats / "expected.tsv", sep="\t", keep_default_na=False)
    assert len(expected) >= 25
    for row in expected.itertuples():
        study = read_study(formats / row.path)
        values = study.intensities
        groups = dict(entry.rsplit("=", 1) for entry in row.groups.split("; ") if entry)
        assert values.shape == (row.n_features, row.n_samples), row.path
        assert (values.columns[0], values.columns[-1]) == (row.first_sample, row.last_sample), row.path
        assert study.group_sizes == {name: int(size) for name, size in groups.items()}, row.path
        assert values.isna().sum(axis=None) == row.missing_cells, row.path
        assert values.eq(0).sum(axis=None) == row.zero_cells, row.path
        assert study.scale == row.scale, row.path
        assert values.iloc[:, 0].sum() == pytest.approx(row.first_sample_sum, rel=1e-9), row.path


@pytest.mark.parametrize(
    ("path", "delimiter"),
    [
        ("mzmine3/FeatureMatrix.csv", ","),
        ("mzmine-full/case_study_peak_table_quant_full.csv", ","),
        ("xcms/xcms_ms2_features 1.txt", "\t"),
        ("asari/HighOnly_HILICpos_preferred_Feature_table.tsv", "\t"),
        ("metabolights/m_MTBLS1846_LC-MS_negative_reverse-phase_metabolite_profiling_v2_maf.tsv", "\t"),
        ("metaboanalyst-rows/human_cachexia.csv", ","),
        ("pneumonia/covid_data.csv", ","),
    ],
)
def test_the_order_of_columns_does_not_matter(formats, path, delimiter):
    rows = list(csv.reader((formats / path).read_text("utf-8").splitlines(), delimiter=delimiter))
    order = random.Random(0).sample(range(len(rows[0])), len(rows[0]))
    shuffled = io.StringIO()
    csv.writer(shuffled, delimiter=";").writerows([row[at] for at in order] for row in rows)
    found, original = read_study(Source("x", shuffled.getvalue().encode())), read_study(formats / path)
    pd.testing.assert_frame_equal(found.intensities, original.intensities, check_like=True)
    assert found.group_sizes == original.group_sizes


@pytest.mark.parametrize(
    ("folder", "group", "sizes", "ungrouped"),
    [
        ("rhamnaceae", "group", {"Rhamnus": 16, "Ziziphus": 14}, 0),
        ("salvia", "ATTRIBUTE_Clade", {"Salvia": 4}, 1),
        ("gnps1-fbmn", "colony_status", {"Young": 4, "Mature": 4}, 0),
        ("gnps2-job1", "source_taxon", {"Erythroxylum australe": 2}, 4),
        ("gnps2-job2", "ATTRIBUTE_sample_group", {"WT": 4}, 0),
        ("metabolights", "Antibiotic", {"Azithromycin": 4}, 0),
        ("compound-discoverer", "type", {"LO": 2, "PO": 7, "PL": 12}, 0),
        ("infant-diet", "diet", {"Breast milk": 79}, 0),
    ],
)
def test_a_whole_folder_is_sorted_and_joined(formats, folder, group, sizes, ungrouped):
    files = sort_files(sorted(path for path in (formats / folder).rglob("*") if path.is_file()))
    study = read_study(files.intensities, files.annotations, files.design)
    assert study.group_column == group
    assert sizes.items() <= study.group_sizes.items()
    assert study.groups.isna().sum() == ungrouped


def test_pals_files_keep_every_annotation_row(reference_data):
    folder = reference_data / "reference/hat"
    study = read_study(folder / "intensities.csv", folder / "annotations.csv")
    assert study.group_sizes == {"Control": 17, "Stage_1": 20, "Stage_2": 20}
    pd.testing.assert_frame_equal(study.annotations, pd.read_csv(folder / "annotations.csv", dtype="str"))


def test_two_peaks_of_one_compound_both_keep_its_id(reference_data):
    folder = reference_data / "reference/zebrafish"
    study = read_study(folder / "compound_data.csv", design=folder / "compound_design.csv")
    assert {("C00082", "C00082"), ("C00082 (2)", "C00082")} <= set(pairs(study))
    assert noted(study, "Repeated feature names")


@pytest.mark.parametrize(
    ("name", "scale", "first"), [("mtbls422", "raw", "1071"), ("simulated", "log", "s01_day0")]
)
def test_repeated_measures_with_samples_in_rows(reference_data, name, scale, first):
    folder = reference_data / "reference/phoenics" / name
    study = read_study(folder / "quantif.csv", design=folder / "design.csv")
    expected = pd.read_csv(folder / "quantif.csv", index_col=0)
    assert study.intensities.to_numpy() == pytest.approx(expected.to_numpy().T)
    assert (study.scale, study.design.index[0]) == (scale, first)
    assert study.design.notna().all(axis=None)


def test_what_exports_say_of_features_is_taken_along(formats):
    miller = read_study(formats / "inborn-errors/miller2015.csv")
    assert miller.features["set"].count() == 663
    # Of the 436 cells in its HMDB column, two are misspelt. They stay as written, for the mapping to report.
    prefixes = miller.annotations["entity_id"].str[:4].value_counts()
    assert (prefixes["HMDB"], prefixes["HDMB"]) == (434, 2)
    assert [entity for row, entity in pairs(miller) if row == "benzoate"] == ["C00180", "HMDB01870"]

    creatinine = read_study(formats / "mztab-m/MTBLS263.mztab").features.loc["469"]
    assert creatinine.tolist() == ["Creatinine", "C4H7N3O", 114.0654, 413.81]

    workbench = read_study(formats / "mwtab/ST000017_AN000035.txt", group="Running Capacity")
    assert pairs(workbench)[0] == ("11BETA_21-DIHYDROXY-5BETA-PREGNANE-3_20-DIONE", "C05475")
    assert workbench.group_sizes == {"High": 21, "Low": 21}

    first = read_study(formats / "compound-discoverer/CD_results_palsa_1.5e6_old_al_node.xlsx").features.iloc[
        0
    ]
    assert (first["formula"], first["mz"], first["rt"]) == ("C25H46N6O18P2", 779.22694, 17.199 * 60)
