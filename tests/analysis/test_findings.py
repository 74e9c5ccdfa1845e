import numpy as np
import pandas as pd
import pytest

import pals_core as pc
from benchmarks.known_answers import by_disease, totals
from benchmarks.standing_out import share_standing_out
from pals_core.project.examples import EXAMPLES
from pals_core.stats.competitive import tail_of_mean
from tests.longitudinal.builders import analysed
from tests.mz.builders import S1_CHANGED, acid_list, acid_study, acids
from tests.studies import CASE, METHODS, by_set, from_logs, library_of, noise


def planted(method="combined", **settings):
    """S1 rises, and S7 falls by less. Two more sets share S1's members, and p200 rises in no set."""
    logs, design, sets = noise(200, (12, 12))
    logs.iloc[:5, :12] += 4
    logs.iloc[30:35, :12] -= 2.8
    logs.iloc[199, :12] += 6
    del sets["S40"]
    sets |= {"wider": [*sets["S1"], *sets["S3"]], "overlapping": ["p1", "p2", "p3", "p16"]}
    return pc.analyse(from_logs(logs, design), library_of(sets), CASE, method, **settings)


@pytest.mark.parametrize("method", ["mplage", "global", "combined"])
def test_sets_that_share_a_signal_are_one_finding(method):
    result = planted(method)
    findings = result.findings
    assert findings[["finding", "set_id", "direction"]].to_numpy().tolist() == [
        [1, "S1", "up"],
        [2, "S7", "down"],
    ]
    assert set(findings["also"][0].split(";")) == {"wider", "overlapping"}
    assert set(findings["drivers"][0].split("; ")) <= {"p1", "p2", "p3", "p4", "p5"}
    assert findings["stands_out"].all()
    assert by_set(result)["finding"].dropna().to_dict() == {"S1": 1, "S7": 2, "wider": 1, "overlapping": 1}


def test_a_set_with_a_signal_of_its_own_stays_a_finding():
    logs, design, sets = noise(200, (12, 12))
    logs.iloc[:8, :12] += 4
    sets["S2"] = ["p5", "p6", "p7", "p8"]
    findings = pc.analyse(from_logs(logs, design), library_of(sets), CASE, "combined").findings
    assert sorted(findings["set_id"]) == ["S1", "S2"]
    assert sum("p5" in each.split("; ") for each in findings["drivers"]) <= 1


def test_the_summary_tells_the_findings_and_what_is_in_no_set():
    sentences = planted().summary().split(". ")
    assert sentences[0] == "4 of 41 sets changed between case and control, at a family-wise error of 5%"
    assert sentences[1].startswith("S1 is up in case, through p")
    assert sentences[-1] == "Strongly changed, but in no tested set: p200 (up)."


@pytest.mark.parametrize("method", METHODS)
def test_members_and_features_show_one_p_value(method):
    result = planted(method)
    features = result.features.set_index("feature")
    assert (len(features), features.loc["p200", "n_sets"], features.loc["p1", "n_sets"]) == (200, 0, 3)
    assert result.members["p_value"].tolist() == features["p_value"][result.members["feature"]].tolist()
    assert result.table["finding"].notna().equals(result.table["p_fwer"] <= 0.05)


def test_with_no_change_there_is_no_finding():
    logs, design, sets = noise()
    result = pc.analyse(from_logs(logs, design), library_of(sets), CASE, "combined")
    assert result.findings.empty
    assert {"finding", "drivers", "also", "stands_out"} <= set(result.findings)
    assert result.summary().endswith("5%.")


def test_a_very_large_change_outranks_many_moderate_ones_and_no_p_value_moves():
    logs, design, sets = noise(100, (12, 12))
    logs.iloc[0, :12] += 30
    logs.iloc[5:10, :12] += 5
    study, library = from_logs(logs, design), library_of(sets)
    by_change, by_p = (
        pc.analyse(study, library, CASE, "global", ranking=each) for each in ("change", "p_value")
    )
    assert (by_change.table["set_id"][0], by_p.table["set_id"][0]) == ("S1", "S2")
    assert by_set(by_change)["p_fwer"].equals(by_set(by_p)["p_fwer"])


def test_every_kind_of_analysis_has_findings():
    over_time = analysed(fixed="time:condition").findings.set_index("comparison")
    assert over_time.loc[["time:condition"], "set_id"].tolist() == ["diverges"]
    of_list = pc.analyse_mz(acids(), acid_list(S1_CHANGED), permutations=2000)
    of_peaks = pc.analyse_mz(acids(), acid_study(), comparisons=CASE, permutations=2000)
    for result in (of_list, of_peaks):
        assert result.findings[["set_id", "stands_out"]].to_numpy().tolist() == [["S1", True]]
        assert len(result.features) == 20


def test_the_tail_of_a_mean_agrees_with_simulation():
    random = np.random.default_rng(0)
    population = random.chisquare(1, 800) * random.choice([1, 40], 800, p=[0.98, 0.02])
    for size in (1, 3, 40):
        means = np.quantile(random.choice(population, (100_000, size)).mean(axis=1), [0.95, 0.99])
        assert tail_of_mean(population, means, np.full(2, float(size))) == pytest.approx(
            [0.05, 0.01], rel=0.15
        )


def test_where_most_has_changed_that_comes_first():
    result = pc.analyse(EXAMPLES["covid"].load(), pc.load_library("reactome"), ["COVID-19/Healthy"])
    assert result.summary().split(". ")[1].startswith("Most of the metabolome moved")
    assert result.findings["stands_out"].sum() < len(result.findings) / 3
    assert "combined" in next(note for note in result.notes if note.code == "method_advice")


@pytest.mark.usefixtures("reference_data")
def test_the_inborn_errors_have_their_known_answers():
    found = totals(by_disease("combined", "kegg-metabolism"))
    assert found["first"] >= 13
    assert found["first three"] >= 16
    assert found["stand out"] <= 45
    assert found["hold the own pathway"] >= 15


@pytest.mark.usefixtures("reference_data")
@pytest.mark.parametrize("shift", [0.3, 2])
def test_where_no_set_is_special_few_stand_out(shift):
    assert 0.01 < np.mean([share_standing_out(shift, run) for run in range(12)]) <= 0.075


@pytest.mark.parametrize(
    ("settings", "tested"), [({"min_size": 6}, {"wider"}), ({"max_size": 4}, {"overlapping"})], ids=str
)
def test_sets_are_limited_by_their_measured_features(settings, tested):
    result = planted(**settings)
    assert set(result.table["set_id"]) == tested
    assert result.untested["reason"].str.contains("than [46] measured features").all()


def test_sizes_apply_to_every_kind_of_analysis():
    sets = {"one": ["m1"], "three": ["m4", "m5", "m6"]}
    assert set(analysed(sets=sets, min_size=1, max_size=2).table["set_id"]) == {"one"}
    with pytest.raises(pc.InputError, match="fewer than 6 measured features"):
        pc.analyse_mz(acids(), acid_list(S1_CHANGED), min_size=6)


def test_cofactors_can_be_left_out():
    study, reactome = EXAMPLES["covid"].load(), pc.load_library("reactome")

    def sets_with_amp(**settings):
        members = pc.analyse(study, reactome, ["COVID-19/Healthy"], permutations=20, **settings).members
        return members["own_name"].str.contains("adenosine 5'-monophosphate|^AMP$").sum()

    assert sets_with_amp(drop_cofactors=True) < sets_with_amp() / 3


LIMMA = {  # limma 3.54: eBayes(lmFit(logs, model.matrix(~ group + age))), the coefficient of the case
    "p1": (1.56840909, 8.21544125, 2.64815817e-05, 0.00079444745),
    "p3": (0.829123344, 2.88115984, 0.0193901761, 0.26676448),
    "p20": (0.0460587383, 0.312518546, 0.762237264, 0.979625865),
    "p60": (0.106588063, 0.615262643, 0.554622254, 0.880280173),
}


def limma_study():
    random = np.random.RandomState(0)
    logs = random.randn(60, 9) * random.lognormal(-1, 0.5, (60, 1))
    logs[:3, :4] += 1
    samples = [f"s{at}" for at in range(9)]
    design = pd.DataFrame(
        {"group": ["case"] * 4 + ["control"] * 5, "age": [3, 9, 4, 7, 1, 8, 2, 6, 5]}, samples
    )
    return pd.DataFrame(logs, [f"p{row + 1}" for row in range(60)], samples), design


def test_features_agree_with_limma():
    features = pc.analyse(from_logs(*limma_study()), library_of(), CASE, covariates="age").features
    found = features.set_index("feature").loc[
        list(LIMMA), ["log2_fold_change", "statistic", "p_value", "q_value"]
    ]
    np.testing.assert_allclose(found, list(LIMMA.values()), rtol=1e-6)
