import numpy as np
import pytest

import pals_core as pc
from pals_core.analysis.longitudinal.proposals import likely_design
from pals_core.project.examples import EXAMPLES
from tests.longitudinal.builders import study, visits


@pytest.mark.parametrize(
    "names",
    [
        ("subject", "time", "condition"),
        ("host_subject_id", "Timepoint", "Diet"),
        ("Factor Value[Patient]", "Factor Value[Visit]", "Factor Value[Treatment]"),
        ("PatientID", "SamplingDay", "Group"),
        ("Tier", "Zeitpunkt", "Gruppe"),
    ],
)
def test_columns_are_told_by_their_names_or_their_values(names):
    design = visits().drop(columns="cage").set_axis(names, axis=1).iloc[:, ::-1]
    assert likely_design(study(design)) == (*names, True)


def test_a_cage_is_not_taken_for_the_subject():
    assert likely_design(study(visits().iloc[:, ::-1])) == ("subject", "time", "condition", True)


def test_subjects_may_come_at_times_of_their_own():
    design = visits().assign(time=np.arange(36) * 1.5)
    assert likely_design(study(design)) == ("subject", "time", "condition", True)


def test_replicates_of_a_time_course_and_paired_tissues_are_offered_but_not_proposed():
    replicates = visits()[["subject", "time"]].rename(columns={"subject": "replicate"})
    tissues = visits()[["subject"]].assign(tissue=["liver", "lung", "gut"] * 12)
    assert not likely_design(study(replicates)).confident
    assert likely_design(study(tissues))[::3] == ("subject", False)


def test_nothing_is_offered_without_a_repeated_subject():
    assert likely_design(study(visits()[["time", "condition"]])) is None
    assert likely_design(study(visits().assign(subject=range(36)).drop(columns="cage"))) is None
    assert likely_design(EXAMPLES["covid"].load()) is None


def test_real_designs(reference_data):
    folder = reference_data / "formats" / "infant-diet"
    infants = pc.read_study(folder / "mtb.tsv", design=folder / "metadata.tsv")
    assert likely_design(infants) == ("Subject", "Age", "diet", True)
    folder = reference_data / "reference" / "phoenics" / "mtbls422"
    mice = pc.read_study(folder / "quantif.csv", design=folder / "design.csv")
    assert likely_design(mice) == ("Mouse", "Age", "Treatment", True)
