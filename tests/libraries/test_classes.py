from collections import Counter

import pytest

import pals_core as pc
from pals_core.libraries import compounds
from pals_core.mapping.features import map_study
from tests.libraries.studies import study_of


def test_no_compound_is_in_two_classes():
    sets = pc.load_library("classes").sets.values()
    assert max(Counter(compounds.of_id(member) for each in sets for member in each.members).values()) == 1


@pytest.mark.parametrize(
    ("feature", "name"),
    [
        ("taurocholate", "Bile acids"),
        ("C00187", "Sterols"),
        ("cortisol", "Steroids"),
        ("HMDB0000824", "Acylcarnitines"),
        ("valine", "Proteinogenic amino acids"),
        ("Ala-Leu", "Dipeptides"),
        ("tryptophylglutamate", "Dipeptides"),
        ("gamma-glutamyltryptophan", "Gamma-glutamyl amino acids"),
        ("hypoxanthine", "Purines and their nucleosides"),
        ("caffeine", "Methylxanthines and methylurates"),
        ("arachidonic acid", "Polyunsaturated fatty acids"),
    ],
)
def test_a_compound_is_in_its_textbook_class(feature, name):
    mapping = map_study(study_of([feature]), pc.load_library("classes"))
    [member] = mapping.links["member"]
    assert [each.name for each in mapping.library.sets.values() if member in each.members] == [name]
