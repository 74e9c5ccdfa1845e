import pytest

import pals_core as pc
from pals_core.libraries import compounds
from pals_core.libraries.cofactors import COFACTORS, without_cofactors
from pals_core.libraries.names import name_key
from pals_core.model.library import Library, MemberSet


def test_every_cofactor_and_precursor_is_a_known_compound():
    names = [*COFACTORS, *(name for names in COFACTORS.values() for name in names)]
    assert [name for name in names if not compounds.of_name(name_key(name))] == []


@pytest.mark.parametrize(
    ("atp", "water", "citrate", "precursor"),
    [
        ("C00002", "C00001", "C00158", "C03794"),
        ("CHEBI:30616", "CHEBI:15377", "CHEBI:16947", "CHEBI:57567"),
        ("30616", "15377", "16947", "57567"),
        ("HMDB0000538", "HMDB0002111", "HMDB0000094", "HMDB0000536"),
        ("adenosine triphosphate", "Water", "citric acid", "adenylosuccinic acid"),
    ],
)
def test_a_cofactor_stays_only_beside_its_precursor(atp, water, citrate, precursor):
    held = {"uses": [atp, water, citrate], "makes": [atp, water, precursor], "only": [atp, water]}
    library = Library("mine", {key: MemberSet(key, tuple(sorted(each))) for key, each in held.items()})
    kept = {key: set(each.members) for key, each in without_cofactors(library).sets.items()}
    assert kept == {"uses": {citrate}, "makes": {atp, precursor}}


def test_each_form_of_reactome_loses_its_cofactors():
    library = pc.load_library("reactome")
    by_chebi = without_cofactors(library)
    by_kegg, by_protein = by_chebi.alternatives
    assert "C00002" in library.alternatives[0].sets["R-HSA-70171"].members
    assert "C00002" not in by_kegg.sets["R-HSA-70171"].members
    assert "CHEBI:30616" in {*library.sets["R-HSA-70171"].members} - {*by_chebi.sets["R-HSA-70171"].members}
    assert by_protein.sets == dict(library.alternatives[1].sets)
