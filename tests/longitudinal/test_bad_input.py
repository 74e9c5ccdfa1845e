import numpy as np
import pytest

import pals_core as pc
from tests.longitudinal.builders import FIXED, analysed, logs, visits

DESIGN = visits().assign(
    sample_name=lambda table: table.index,
    site="Leeds",
    arm=lambda table: table["condition"].str.upper(),
    mouse=lambda table: table["subject"] + "x",
    dose=lambda table: table["condition"].map({"placebo": "none", "drug": "5 mg"}),
)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"random": "sample_name"}, "No value of 'sample_name' occurs twice.*Name the column"),
        ({"fixed": ["time", "site"]}, r"'site' has only one value \('Leeds'\).*Leave it out"),
        ({"fixed": [*FIXED, "arm"]}, "confounded: 'condition' follows.*from 'arm'.*Leave out one"),
        ({"fixed": ["time", "mouse"]}, "confounded: each value of 'subject' has its own 'mouse'"),
        ({"random": ["subject", "arm"]}, "confounded: each value of 'arm' has its own 'condition'"),
        ({"random": ["subject", "mouse"]}, "'subject' and 'mouse' group the samples in the same way"),
        ({"fixed": ["time", "sample_name"]}, "Every sample has its own value of 'sample_name'"),
        ({"fixed": ["tiem"]}, "no column 'tiem'. Did you mean 'time'"),
        ({"fixed": ["time", "subject"]}, "'subject' is named as both a fixed and a random effect"),
        ({"fixed": []}, "Nothing to test"),
        ({"fixed": {"time", "condition"}}, "a list, not a set"),
        ({"progress": True}, "must be a function"),
        ({"random": []}, "Name the design's column of subjects"),
        ({"fixed": ["time", "dose"], "numeric": "dose"}, "'dose' cannot be taken as a number"),
        ({"categorical": "cage"}, "'cage' is given a type or an order, but is no fixed effect"),
        ({"categorical": "time", "numeric": "time"}, "both numbers and categories"),
        ({"order": {"time": ["day1"]}}, "The order of 'time' names 'day1'.*Did you mean 'day10'"),
        ({"order": ["day0", "day2"]}, "'order' must give the categories of each column"),
        ({"components": 0}, "'components' must be a whole number of at least 1"),
        ({"scores": "pls"}, "no scores 'pls'"),
        ({"threshold": 0.1}, "'phoenics' has no use for 'threshold'.*use 'ora'"),
        ({"method": "ora", "components": 2}, "'ora' has no use for 'components'"),
        ({"preset": "published", "imputation": "mean"}, "as the original program does"),
        ({"scores": "mfa", "fixed": ["condition", "time"]}, "'condition' never changes within a 'subject'"),
        ({"scores": "mfa", "fixed": "time"}, "cannot test 'time', and there is no other fixed effect"),
    ],
)
def test_a_mistake_is_named_with_its_remedy(settings, message):
    with pytest.raises(pc.InputError, match=message):
        analysed(DESIGN, **settings)


def test_two_samples_of_one_visit_stop_mfa_and_put_pca_in_doubt():
    design = visits()
    design.loc["s05_d10", "time"] = "day2"
    with pytest.raises(pc.InputError, match=r"'subject' and 'time', but 's05_d10' and 's05_d2'.*Average"):
        analysed(design, scores="mfa")
    assert "such as 's05' at 'day2'" in analysed(design).warnings[0]
    assert analysed().warnings == ()


def test_subjects_that_are_numbered_anew_in_each_group_are_questioned():
    design = visits()
    design["subject"] = design["subject"].str[1:].astype(int) // 2
    assert "give every subject a name of its own" in analysed(design).warnings[0]


def test_an_interaction_needs_samples_that_cross():
    design = visits(days=(0, 2)).query("time == 'day0' or condition == 'drug'")
    with pytest.raises(pc.InputError, match="interaction 'time:condition' cannot be told from the other"):
        analysed(design, fixed="time:condition")


def test_one_repeated_sample_is_too_few():
    design = visits().query("time == 'day0' or index == 's00_d2'")
    with pytest.raises(pc.InputError, match="Too few samples repeat a 'subject'"):
        analysed(design)


def test_a_sample_without_a_time_is_left_out_and_named():
    design = visits()
    design.loc["s01_d2", "time"] = np.nan
    result = analysed(design)
    assert any("Left out 1 sample" in note and "'s01_d2'" in note for note in result.notes)
    assert result.table.equals(analysed(design.dropna()).table)


def test_values_that_never_vary_leave_nothing_to_test():
    with pytest.raises(pc.InputError, match="No set can be tested"):
        analysed(values=logs(visits()) * 0 + 1)
