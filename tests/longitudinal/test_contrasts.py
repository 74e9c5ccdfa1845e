"""Against emmeans 1.8.4: ``trt.vs.ctrl`` of ``lmer(m4 ~ time * condition + age + (1 | subject))``."""

import pytest

import pals_core as pc
from pals_core.model.result import part_of
from tests.longitudinal.builders import analysed, library, logs, rows, study, visits

FIXED = ["time:condition", "age"]
CATEGORIES = {
    "condition | time=day0": (0.932128, 0.31365),
    "condition | time=day2": (0.216516, 0.8081),
    "condition | time=day10": (-2.836570, 0.009498),
    "time=day2 vs day0": (-0.202026, 0.24591),
    "time=day10 vs day0": (-1.927193, 6.5234e-09),
    "time=day2 vs day0 | condition=placebo": (0.155780, 0.54613),
    "time=day10 vs day0 | condition=placebo": (-0.042844, 0.85813),
    "time=day2 vs day0 | condition=drug": (-0.559832, 0.022171),
    "time=day10 vs day0 | condition=drug": (-3.811542, 7.8281e-11),
}
SLOPES = {
    "condition | time=0": (0.927494, 0.2987),
    "condition | time=2": (0.175914, 0.83809),
    "condition | time=10": (-2.830408, 0.0084793),
}


def unbalanced():
    design = visits().drop(["s00_d2", "s03_d10", "s05_d10", "s06_d0"])
    return design.assign(age=[20 + int(subject[1:]) * 7 % 13 for subject in design["subject"]])


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"contrasts": ["condition | time", "time vs first", "time vs first | condition"]}, CATEGORIES),
        ({"contrasts": "condition | time", "numeric": "time"}, SLOPES),
    ],
)
def test_contrasts_agree_with_emmeans(settings, expected):
    values = 2 ** logs(visits())[unbalanced().index]
    result = pc.analyse_longitudinal(
        study(unbalanced(), values, "raw"), library(), FIXED, "subject", **settings
    )
    found = result.features.query("feature == 'm4'").set_index("comparison").iloc[4:]
    assert found.index.tolist() == list(expected)
    for name, (estimate, p_value) in expected.items():
        assert found.at[name, "log2_fold_change"] == pytest.approx(estimate, abs=1e-4)
        assert found.at[name, "p_value"] == pytest.approx(p_value, rel=0.005)


def test_a_contrast_has_findings_with_a_direction_and_leaves_the_effects_alone():
    result = analysed(fixed="time:condition", contrasts="condition | time=day10")
    findings = result.findings.query("comparison == 'condition | time=day10'")
    assert findings[["set_id", "direction"]].to_numpy().tolist() == [["diverges", "down"]]
    assert part_of(result, "condition | time=day10").phrase == "between drug and placebo at day10"
    assert rows(result, "time").equals(rows(analysed(fixed="time:condition"), "time"))


def test_a_combination_without_samples_is_named_and_not_guessed():
    design = visits().query("not (time == 'day2' and condition == 'drug')")
    result = analysed(design, fixed="time:condition", contrasts="condition | time")
    assert result.table["comparison"].unique()[3:].tolist() == [
        "condition | time=day0",
        "condition | time=day10",
    ]
    assert any("condition | time=day2" in each for each in result.warnings)
    with pytest.raises(pc.InputError, match="cannot be estimated"):
        analysed(design, fixed="time:condition", contrasts="condition | time=day2")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"contrasts": "conditon | time"}, "no fixed effect.*'condition'"),
        ({"contrasts": "condition | time=day3"}, "No analysed sample has 'day3'"),
        ({"contrasts": "condition | time", "fixed": ["time", "condition"]}, "add 'time:condition'"),
        ({"contrasts": "time vs first", "scores": "mfa"}, "PCA scores"),
        ({"contrasts": "time vs first", "preset": "published"}, "'calibrated'"),
        ({"contrasts": "time vs first", "method": "global"}, "phoenics"),
    ],
)
def test_bad_contrasts(settings, message):
    with pytest.raises(pc.InputError, match=message):
        analysed(**{"fixed": "time:condition"} | settings)
