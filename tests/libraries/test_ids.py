import pytest

from pals_core.libraries import formulae, ids


@pytest.mark.parametrize(
    ("expected", "spellings"),
    [
        (("kegg", "C00031"), ["c00031", " C00031 ", "cpd:C00031", "KEGG:C00031", "kegg.compound:C00031"]),
        (("chebi", "CHEBI:15422"), ["CHEBI:15422", "ChEBI: 15422", "CHEBI_15422", "chebi:CHEBI:15422"]),
        (("hmdb", "HMDB0000122"), ["HMDB00122", "hmdb0000122", "hmdb:HMDB0000122", "HMDB:00122"]),
        (("number", "15422"), ["15422", "15422.0", "15422,0"]),
        (("uniprot", "P04637"), ["p04637", "sp|P04637|P53_HUMAN", "UniProtKB:P04637", "P04637.4"]),
        (("uniprot", "P04637-2"), ["P04637-2", "sp|P04637-2|P53_HUMAN"]),
        (("uniprot", "A0A0B4J1A5"), ["A0A0B4J1A5"]),
        (("ensembl", "ENSG00000141510"), ["ENSG00000141510", "ENSG00000141510.18"]),
        (("ensembl", "FBgn0039044"), ["FBgn0039044"]),
        (("ensembl", "SPAC1002.09c"), ["SPAC1002.09c"]),
    ],
)
def test_spellings(expected, spellings):
    assert [ids.parse_cell(text) for text in spellings] == [[expected]] * len(spellings)


@pytest.mark.parametrize("between", [";", "; ", ",", ", ", "|", "/", " ", " or "])
def test_several_ids_in_a_cell(between):
    cell = between.join(["C00031", "HMDB00122", "CHEBI:4167"])
    assert [key for _, key in ids.parse_cell(cell)] == ["C00031", "HMDB0000122", "CHEBI:4167"]


def test_an_id_is_found_beside_one_of_another_database():
    assert ids.parse_cell("LMFA01010001; C00249;NA") == [("own", "LMFA01010001"), ("kegg", "C00249")]


@pytest.mark.parametrize(
    "name",
    ["1,3-diaminopropane", "PC 16:0/18:1", "leucine; isoleucine", "C16", "50-99-7", "C4H6O4", "301/245"],
)
def test_a_name_stays_whole(name):
    assert ids.parse_cell(name) == [("own", name)]


@pytest.mark.parametrize("cell", ["", " ", "NA", "null", "-"])
def test_a_missing_cell_holds_no_id(cell):
    assert ids.parse_cell(cell) == []


def test_formulae_are_compared_in_one_order():
    assert {formulae.standard(text) for text in ["C6H12O6", "C6 H12 O6", "H12C6O6"]} == {"C6H12O6"}
    assert formulae.standard("C2H4NO2R") == ""
    assert [formulae.is_formula(text) for text in ["CH4N2O", "C16", "PC", "CHO"]] == [
        True,
        False,
        False,
        False,
    ]
