import pandas as pd
import pytest

import pals_core as pc
from pals_core import InputError
from pals_core.mapping.adducts import COMMON, METAPONE, choose_adducts, parse_adduct
from pals_core.mapping.ions import computed_ions
from pals_core.mapping.molecules import molecule
from tests.mz.builders import S1_CHANGED, acid_list, acids, library_of


def ions_of(formula, *adducts):
    library = library_of({"S": ["x"]}, {"x": formula})
    table = computed_ions(library, tuple(map(parse_adduct, adducts))).table
    return dict(zip(table["adduct"], table["ion_mz"], strict=True))


@pytest.mark.parametrize(
    ("adduct", "mz"),
    [
        ("M+H", 181.070665),
        ("M+Na", 203.052609),
        ("M+NH4", 198.097214),
        ("[M+2H]2+", 91.038971),
        ("2M+ACN+H", 402.160602),
        ("M+Li", 187.078843),
        ("M-H", 179.056112),
        ("M-2H", 89.024418),
        ("M+Cl", 215.032789),
        ("M-H2O-H", 161.045547),
        ("M+FA-H", 225.061591),
        ("[M+HCOO]-", 225.061591),
        ("M+CH3COO", 239.077241),
        ("[M-CH3]-", 165.040462),
    ],
)
def test_glucose_ions_worked_by_hand(adduct, mz):
    assert ions_of("C6H12O6", adduct) == {adduct: pytest.approx(mz, abs=2e-6)}


@pytest.mark.parametrize(
    ("written", "meant", "mz"),
    [
        ("[M+FA]-", "[M+FA-H]-", 225.061591),
        ("[M+CH3COOH]-", "[M+CH3COOH-H]-", 239.077241),
        ("M+Ac-H", "M+HAc-H", 239.077241),
        ("M-H20-H", "M-H2O-H", 161.045547),
        ("[M-H-C02]-", "[M-H-CO2]-", 135.066283),
        ("M+CH30H+H", "M+CH3OH+H", 213.096879),
    ],
)
def test_the_usual_slips_in_an_adduct_are_mended_and_shown(written, meant, mz):
    assert ions_of("C6H12O6", written) == {meant: pytest.approx(mz, abs=2e-6)}


@pytest.mark.parametrize("adduct", ["[M+H2O]+", "[M-H2O]-", "[M+ACN]+", "[M+FA]+", "[M+NH3]2+", "M-H21-H"])
def test_an_ion_that_cannot_be_is_refused(adduct):
    with pytest.raises(InputError, match=r"explains its charge|as much hydrogen"):
        parse_adduct(adduct)


def test_a_real_zero_and_a_rarer_ion_are_kept():
    assert dict(parse_adduct("M+H-C6H10O5").change) == {"C": -6, "H": -9, "O": -5}
    assert [parse_adduct(name).charge for name in ("[M-OH]+", "[M+HSO4]-", "[M+Fe]3+")] == [1, -1, 3]


def test_every_common_adduct_is_listed_under_its_own_mode():
    assert all(parse_adduct(name).mode == mode for mode, names in COMMON.items() for name in names)


@pytest.mark.parametrize("formula", ["C5H14NO", "C5H14NO+", "[C5H14NO]+"])
def test_choline_is_seen_as_it_is_and_once(formula):
    assert ions_of(formula, "M+H", "[M]+") == {"M+": pytest.approx(104.106990, abs=2e-6)}


def test_nad_gives_the_same_ions_however_it_is_written():
    for formula in ("C21H28N7O14P2", "C21H27N7O14P2", "C21H26N7O14P2-"):
        assert list(ions_of(formula, "M+H", "M-H").values()) == pytest.approx(
            [664.11640, 662.10185], abs=1e-5
        )


@pytest.mark.parametrize(
    ("formula", "name", "charge"),
    [
        ("C6H5O7-3", "citrate", -3),
        ("[C4H4O4]2-", "succinate", -2),
        ("C22H41O2", "", -1),
        ("C5H8NO4", "L-glutamate", -1),
        ("C5H15NO4P", "Choline phosphate", 1),
        ("C15H11O6", "", 1),
        ("C34H32ClFeN4O4", "Hemin", 0),
    ],
)
def test_charges(formula, name, charge):
    assert molecule(formula, name).charge == charge


@pytest.mark.parametrize(
    ("formula", "name"), [("C5H8O12P3R", ""), ("(C5H8)n", ""), ("C2H3O", "acetyl group"), ("", "")]
)
def test_what_has_no_one_mass(formula, name):
    assert molecule(formula, name) is None


def test_water_cannot_be_lost_without_oxygen():
    assert list(ions_of("C5H5N5", "M-H", "M-H2O-H")) == ["M-H"]


@pytest.mark.parametrize(
    ("name", "why"),
    [
        ("M+Foo", "'Foo' is neither"),
        ("sodium", "unknown"),
        ("M+H2O", "no charge"),
        ("[M+H]-", "add up"),
        ("", "unknown"),
    ],
)
def test_unknown_adducts(name, why):
    with pytest.raises(pc.InputError, match=why):
        pc.analyse_mz(acids(), acid_list(S1_CHANGED), adducts=[name])


def test_spellings_of_one_adduct_count_once_and_a_mode_without_any_keeps_its_defaults():
    chosen = choose_adducts(["M+FA-H", "[M+HCOO]-"], ["positive", "negative"], METAPONE)
    assert [adduct.name for adduct in chosen] == [*METAPONE["positive"], "[M+HCOO]-"]


def test_an_adduct_of_the_wrong_mode_is_refused():
    with pytest.raises(pc.InputError, match="'M-H' is a negative ion"):
        pc.analyse_mz(acids(), acid_list(S1_CHANGED), adducts=["M-H"])


def test_a_library_without_formulae():
    with pytest.raises(pc.InputError, match="no formulae"):
        pc.analyse_mz(library_of({"S": ["p1", "p2"]}, {}), acid_list(S1_CHANGED))


def test_a_table_of_hmdb_ions_serves_a_library_of_kegg_ids():
    ions = pd.DataFrame(
        {"HMDB_ID": ["HMDB00094", "HMDB0000254"], "m.z": [191.0197, 117.0193], "ion.type": "M-H"}
    )
    features = pd.DataFrame({"mz": [191.0197, 117.0193], "p": [0.01, 0.5]})
    result = pc.analyse_mz(pc.load_library("kegg"), negative=features, adduct_table=ions, permutations=20)
    assert result.mapping["compound"].tolist() == ["C00042", "C00158"]


def test_published_takes_only_metapones_adducts_from_a_table_and_says_so():
    ions = pd.DataFrame(
        {"id": ["acid5", "acid6", "acid10"], "mz": [100, 200, 300], "type": ["M+H", "M+H", "M+K"]}
    )
    features = pd.DataFrame({"mz": [100, 200, 300], "p": [0.01, 0.5, 0.5]})
    assert len(pc.analyse_mz(acids(), features, adduct_table=ions).table) == 2
    published = pc.analyse_mz(acids(), features, adduct_table=ions, preset="published")
    assert len(published.table) == 1
    assert any("'M+K' ions were not used" in note for note in published.notes)
    with pytest.raises(pc.InputError, match="no ions of the type 'M-H'"):
        pc.analyse_mz(acids(), negative=features, adduct_table=ions)
    with pytest.raises(pc.InputError, match="line 3: The adduct 'potassium'"):
        pc.analyse_mz(acids(), features, adduct_table=ions.replace("M+K", "potassium"))
