import pytest

from pals_core.loading.library import load_library
from pals_core.mapping.features import map_study
from pals_core.project.examples import EXAMPLES


def test_covid_has_the_published_groups_and_pairs_names_with_their_ids():
    study = EXAMPLES["covid"].load()
    assert study.group_sizes == {"COVID-19": 130, "Healthy": 133}
    chebi = study.annotations.set_index("row_id")["entity_id"]
    assert len(chebi) == 330
    assert chebi[["spermidine", "creatinine"]].tolist() == ["CHEBI:16610", "CHEBI:16737"]
    assert study.intensities.loc["spermidine", "1004596"] == pytest.approx(1.914102595, rel=1e-4)


def test_covid_maps_to_its_library():
    example = EXAMPLES["covid"]
    study = example.load()
    assert set(example.comparison) == set(study.group_sizes)
    assert map_study(study, load_library(example.library)).n_mapped > 130
