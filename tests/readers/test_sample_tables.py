"""A sample table's columns and cells, from the file to the test."""

import json
from dataclasses import replace
from io import BytesIO
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest

import pals_core as pc
from pals_core.cli import main
from pals_core.loading.summary import reading_choices
from pals_core.project.saved import saved_analysis
from pals_core.project.saved.format import MANIFEST
from tests.readers.support import archive, file, noted, rows_of, workbook

COMPOUNDS = ["C00022", "C00024", "C00026", "C00036", "C00042", "C00122"]
GROUPS = ["control"] * 4 + ["case"] * 4
BMI = ["21.5", "27.1", "24.3", "30.2", "22.8", "29.4", "25.6", "26.7"]
NAMES = [f"S{at}" for at in range(1, 9)]
SETS = pc.load_library(file("acids\tacids\t" + "\t".join(COMPOUNDS), "sets.gmt"))
BY_MOUSE = {"run_order": [5, 2, 7, 4, 1, 6, 3, 8], "mouse": range(1, 9), "group": GROUPS}


def peaks(names=NAMES, **replaced):
    """The last four samples are three times the first four."""
    values = np.random.default_rng(0).lognormal(10, 0.1, (6, 8)) * np.repeat([1, 3], 4)
    table = pd.DataFrame(values.round(), pd.Index(COMPOUNDS, name="KEGG"), names)
    return file(table.assign(**replaced).to_csv())


def table(columns, sep=","):
    return file(pd.DataFrame(columns).to_csv(index=False, sep=sep), "samples.csv")


def study_with(sep=",", intensities=None, **columns):
    design = table({"sample": NAMES, "group": GROUPS} | columns, sep)
    return pc.read_study(intensities or peaks(), design=design)


def compared(study, **settings):
    return pc.analyse(study, SETS, "case/control", permutations=100, **settings)


def over_time(first, second, **settings):
    study = study_with(subject=list("abcdabcd"), date=[first] * 4 + [second] * 4)
    return pc.analyse_longitudinal(study, SETS, "date", "subject", **settings)


@pytest.mark.parametrize("mice", [range(1, 9), [1, 2, 3, 4, 5, 6, 7, 88]])
def test_two_columns_that_fit_in_different_orders_are_asked_about(mice):
    with pytest.raises(pc.InputError, match="'run_order' and 'mouse' each fit"):
        pc.read_study(peaks(range(1, 9)), design=table(BY_MOUSE | {"mouse": mice}))


def test_the_sample_column_can_be_named():
    study = pc.read_study(peaks(range(1, 9)), design=table(BY_MOUSE), sample_column="mouse")
    assert study.groups.tolist() == GROUPS
    assert noted(study, "samples.csv by its column 'mouse'")
    with pytest.raises(pc.InputError, match="Did you mean 'mouse'"):
        pc.read_study(peaks(range(1, 9)), design=table(BY_MOUSE), sample_column="muose")
    with pytest.raises(pc.InputError, match="its column 'group' has 'control'"):
        pc.read_study(peaks(range(1, 9)), design=table(BY_MOUSE), sample_column="group")


def test_the_command_names_the_sample_column(tmp_path, capsys):
    (tmp_path / "p").write_bytes(peaks(range(1, 9)).data)
    (tmp_path / "s").write_bytes(table(BY_MOUSE).data)
    command = ["inspect", str(tmp_path / "p"), "--design", str(tmp_path / "s")]
    assert main(command) == 2
    assert "--sample-column" in capsys.readouterr().err
    assert main([*command, "--sample-column", "mouse"]) == 0
    assert "by its column 'mouse'" in capsys.readouterr().out


def test_a_sheet_of_samples_offers_its_columns():
    sheets = {"peaks": peaks(), "samples": table({"sample": NAMES, "group": GROUPS})}
    book = workbook({name: rows_of(sheet.data.decode()) for name, sheet in sheets.items()})
    assert reading_choices(book).design_columns == ("sample", "group")


@pytest.mark.parametrize("order", [("mouse", "run_order"), ("run_order", "sample")])
def test_headings_can_settle_the_column_and_the_other_is_named(order):
    columns = {name: BY_MOUSE.get(name, range(1, 9)) for name in (*order, "group")}
    study = pc.read_study(peaks(range(1, 9)), design=table(columns))
    assert study.groups.tolist() == GROUPS
    assert noted(study, "'run_order' would fit too")


def test_names_join_without_their_separators():
    study = pc.read_study(peaks(["S-1", "S_02", *NAMES[2:]]), design=table({"id": NAMES, "group": GROUPS}))
    assert study.groups.tolist() == GROUPS
    assert noted(study, "'S-1' and 'S_02' and, in samples.csv, 'S1' and 'S2'")
    design = table({"sample": ["S11-1", *NAMES[1:]], "group": GROUPS})
    assert pd.isna(pc.read_study(peaks(["S1-11", *NAMES[1:]]), design=design).groups.iloc[0])


@pytest.mark.parametrize("values", [BMI, ["1.215", "0.271", "2", *BMI[3:]], [*"1234567", "1.125"]])
@pytest.mark.parametrize("settings", [{"covariates": ["x"]}, {"outcome": "x"}])
def test_decimal_commas_are_numbers(values, settings):
    commas = study_with(";", x=[value.replace(".", ",") for value in values])
    expected = compared(study_with(x=values), **settings).table
    pd.testing.assert_frame_equal(compared(commas, **settings).table, expected)


def test_a_comma_that_could_be_either_mark_is_asked_about():
    with pytest.raises(pc.InputError, match="'S8' has '1,125', whose decimal mark is unclear"):
        compared(study_with("\t", x=[*"1234567", "1,125"]), covariates=["x"])


def test_a_stray_word_is_named_with_its_sample():
    study = study_with(bmi=[*BMI[:2], "unknown", *BMI[3:]], mouse=list("abcdabcd"))
    with pytest.raises(pc.InputError, match="'bmi' must be numeric, but sample 'S3' has 'unknown'"):
        compared(study, covariates=["bmi"])
    with pytest.raises(pc.InputError, match="sample 'S3' has 'unknown'"):
        pc.analyse_longitudinal(study, SETS, ["group", "bmi"], "mouse")


def test_codes_with_a_word_are_categories():
    result = compared(study_with(batch=["1", "2", "2b", "1"] * 2), covariates=["batch"])
    assert noted(result, "'batch' as 3 categories")


@pytest.mark.parametrize("name", ["Na", "Null", "Nan"])
def test_names_that_look_like_missing_values_are_kept(name):
    groups = ["K"] * 4 + [name] * 4
    assert study_with(group=groups).groups.tolist() == groups
    in_table = file(f"row_id,a,b,c,d\ngroup,K,K,{name},{name}\np1,100,200,300,400\n")
    assert pc.read_study(in_table).group_sizes == {"K": 2, name: 2}


@pytest.mark.parametrize("word", ["NA", "null"])
def test_a_word_read_as_missing_is_noted(word):
    study = study_with(group=["K"] * 6 + [word] * 2)
    assert noted(study, f"Read as missing: '{word}' in 'group' (for 'S7' and 'S8')")
    with pytest.raises(pc.InputError, match=f"'group' of samples.csv. A cell with '{word}' is read as"):
        pc.analyse(study, SETS, f"{word}/K")


@pytest.mark.parametrize(
    "dates",
    [
        ("15/12/23", "10/01/24"),
        ("12/15/23", "1/10/24"),
        ("15-Dec-2023", "10-Jan-2024"),
        ("Dec 15th, 2023", "January 10, 2024"),
        ("15.12.2023 09:30", "2024-01-10"),
        ("1/13/2024 9:30 AM", "1/13/2024 2:00 PM"),
        ("Dec 2023", "Apr 2024"),
        ("28-Feb", "3-Mar"),
        ("0,5 h", "0,75 h"),
    ],
)
def test_dates_go_by_the_calendar(dates):
    assert over_time(*dates).table["direction"].tolist() == ["up"]


@pytest.mark.parametrize(
    "dates",
    [
        ("02/01/24", "01/02/24"),
        ("23-12-15", "24-01-10"),
        ("15-Dec", "10-Jan"),
        ("13/01/24", "01/14/24"),
        ("15. Dez 2023", "10. Jan 2024"),
    ],
)
def test_unclear_dates_are_asked_about_and_an_order_answers(dates):
    with pytest.raises(pc.InputError, match="The dates in 'date'"):
        over_time(*dates)
    assert over_time(*dates, order={"date": dates[:1]}).table["direction"].tolist() == ["up"]


def test_dates_as_numbers_count_days():
    assert noted(over_time("15/12/23", "10/01/24", numeric=["date"]), "a number from 0 to 26")


@pytest.mark.parametrize("nothing", [0, np.nan])
def test_an_empty_sample_is_left_out(nothing):
    study = study_with(intensities=peaks(S8=nothing), bmi=BMI, mouse=list("abcdabcd"))
    without = replace(study, intensities=study.intensities.iloc[:, :7], design=study.design[:7])
    for analysis in (
        lambda study: compared(study, outcome="bmi"),
        lambda study: pc.analyse_longitudinal(study, SETS, "group", "mouse"),
    ):
        pd.testing.assert_frame_equal(analysis(study).table, analysis(without).table)
        assert noted(analysis(study), "1 sample whose every value is empty or zero: 'S8'")


@pytest.mark.parametrize("nothing", [0, np.nan])
def test_an_empty_group_is_refused(nothing):
    study = study_with(intensities=peaks(**dict.fromkeys(NAMES[4:], nothing)), mouse=list("abcdabcd"))
    with pytest.raises(pc.InputError, match="'case' has fewer than two samples with values"):
        compared(study)
    with pytest.raises(pc.InputError, match="No sample whose 'group' is 'case' has values"):
        pc.analyse_longitudinal(study, SETS, "group", "mouse")


def test_slips_of_spelling_split_no_category():
    study = study_with(
        group=["control.", *GROUPS[1:]],
        sex=["male", "Female", "Male", "female"] * 2,
        batch=["1", "2", "1.0", "2"] * 2,
    )
    assert study.groups.tolist() == GROUPS
    assert study.design[["sex", "batch"]].nunique().tolist() == [2, 2]
    assert noted(study, "In 'sex', the values 'Male' and 'male'")


def test_an_analysis_saved_with_an_unclear_design_opens_with_a_warning():
    study = study_with(dose=["0.5", "1.5", "2.5", "unknown"] * 2)
    results = {
        "'unknown'": (compared(study, covariates=["dose"], categorical=["dose"]), "categorical", []),
        "The dates": (over_time("02/01/24", "01/02/24", order={"date": ["02/01/24"]}), "order", {}),
    }
    for words, (result, setting, unanswered) in results.items():
        with ZipFile(BytesIO(saved_analysis(result))) as saved:
            members = {name: saved.read(name) for name in saved.namelist()}
        manifest = json.loads(members[MANIFEST])
        manifest["project"]["analyses"][-1]["settings"][setting] = unanswered
        again = pc.replay(archive(members | {MANIFEST: json.dumps(manifest)}))
        pd.testing.assert_frame_equal(again.table, result.table)
        assert words in again.warnings[0]
