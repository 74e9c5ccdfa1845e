import pytest

from pals_core.analysis.ordering import amounts, in_order


@pytest.mark.parametrize(
    "text",
    [
        "day2, day10, day100",
        "T0, T1, T2, T10",
        "day-7, day-1, day0, day3",
        "day-1, day-2, day-10",
        "0, 30 min, 2 h, 1 day, 2 weeks",
        "1.5h, 2h, 12h",
        "screening, baseline, week 2, week 12, follow-up",
        "pre, post",
        "before, during, after",
        "pre, 1h post, 24h post",
        "Jan, Feb, Apr, Dec",
        "2023-12-30, 2024-02-01, 2024-11-05",
        "30/12/2023, 01/02/2024, 05/11/2024",
        "12/30/2023, 2/1/2024, 11/5/2024",
        "placebo, low, high",
        "WT, KO",
    ],
)
def test_labels_sort_as_a_person_would(text):
    labels = text.split(", ")
    assert in_order(reversed(labels)) == labels


def test_amounts_are_in_the_smallest_unit():
    assert amounts(["3 days", "2 weeks", "0"]) == {"3 days": 3, "2 weeks": 14, "0": 0}
    assert amounts(["day-1", "day3"]) == {"day-1": -1, "day3": 3}


@pytest.mark.parametrize("labels", [["baseline", "day3"], ["5 mg", "1 g"], ["d1_r2", "d2_r1"]])
def test_labels_on_no_one_scale_have_no_amounts(labels):
    assert amounts(labels) is None
