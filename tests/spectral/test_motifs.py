import gzip
import json

import pandas as pd
import pytest

from pals_core import InputError, analyse, load_library, read_study
from pals_core.mapping.features import map_study
from pals_core.spectral.members import member_table, motif_link
from tests.spectral import tables
from tests.spectral.tables import MOTIFS, file, text

KNOWN = "gnps_motif_4.m2m"


@pytest.fixture(scope="module")
def study():
    return read_study(file(tables.quantities()), design=file(tables.METADATA))


def members(library):
    return {set_id: "".join(found) for set_id, (_, found) in library.sets.items()}


def test_gnps_table_is_taken_as_its_job_filtered_it(study):
    library = load_library(file(MOTIFS))
    assert library.sets == {
        KNOWN: (f"{KNOWN}: hexose loss", ("1", "2", "3")),
        "motif_2": ("motif_2", ("3", "4", "6")),
    }
    assert motif_link(library, KNOWN).endswith("mzspec%3AMOTIFDB%3A%3Aaccession%3A151002")
    table = member_table(analyse(study, library, "case/control"), "case/control", KNOWN)
    assert table.loc["2", ["probability", "overlap"]].tolist() == [0.5, 0.3]


@pytest.mark.parametrize(
    ("probability", "overlap", "expected"),
    [
        (0.1, None, {KNOWN: "12", "motif_2": "346"}),
        (None, 0.3, {KNOWN: "123", "motif_2": "46"}),
        (0.5, 0.31, {KNOWN: "1", "motif_2": "46"}),
        (0.85, 0, {KNOWN: "1"}),
    ],
)
def test_a_link_must_reach_both_thresholds(probability, overlap, expected):
    library = load_library(file(MOTIFS), min_probability=probability, min_overlap=overlap)
    assert members(library) == expected
    assert (f"probability at least {probability}" in library.release) == bool(probability)


def test_ms2lda_orgs_summary_holds_every_link_so_the_usual_thresholds_apply():
    rows = [[1, 101.1, 30, "d1", "motif_0", 0.1, 0.3], [2, 202.2, 60, "d2", "motif_0", 0.09, 0.9]]
    rows += [["NA", "NA", "NA", "d3", "motif_0", 0.9, 0.9]]
    headings = ["scans", "precursormass", "parentrt", "document", "motif", "probability", "overlap"]
    source = file(text(headings, *rows, separator=","))
    library = load_library(source)
    assert members(library) == {"motif_0": "1"}
    assert library.release.endswith("probability at least 0.1, overlap at least 0.3")
    assert "1 row with no feature" in library.notes[0]
    assert members(load_library(source, min_probability=0)) == {"motif_0": "12"}


def test_spectra_without_ids_are_found_by_mz_and_time(study):
    names = ["101.1003_31.0", "202.2_60.0", "303.3_120.0", "404.41_120.0"]  # the last two are too far off
    source = file(json.dumps([["motif_1", name, 0.5, 0.5] for name in names]), "doc_m2m.json")
    result = analyse(study, load_library(source), "case/control")
    assert result.table.loc[0, ["n_features", "set_size"]].tolist() == [2, 4]
    assert sorted(result.members["feature"]) == ["1", "2"]
    assert any("2 of 4 spectra are within 10 ppm" in note for note in result.notes)


def test_documents_that_are_numbers_yield_to_their_mz_and_time(study):
    headings = ["Document", "Motif", "Precursor Mass", "Retention Time"]
    library = load_library(
        file(text(headings, [1, "m", 505.5, 150], [2, "m", 606.6, 180], [3, "m", 999.9, 200]))
    )
    assert map_study(study, library).links["feature"].tolist() == ["5", "6"]
    library = load_library(file(text(headings[:2], [1, "m"], [2, "m"])))
    assert map_study(study, library).links["feature"].tolist() == ["1", "2"]


def model(spectra):
    """As MS2LDA 2.0 saves it: the documents are in another order than the spectra, and one has none."""
    theta = {
        "spec_0": {"motif_0": 0.9},
        "spec_1": {"motif_0": 0.6, "motif_1": 0.4},
        "spec_2": {"motif_1": 1.0},
    }
    overlaps = {
        "spec_0": {"motif_0": 0.5},
        "spec_1": {"motif_0": 0.4, "motif_1": 0.01},
        "spec_2": {"motif_1": 1},
    }
    content = {
        "clustered_smiles_data": [[], []],
        "optimized_motifs_data": [{"metadata": {"id": "motif_0", "short_annotation": "sulfate"}}],
        "lda_dict": {
            "theta": theta,
            "overlap_scores": overlaps,
            "doc_to_spec_index": {"0": 2, "1": 0, "2": -1},
        },
        "spectra_data": [{"metadata": {"id": f"spec_{at}", **each}} for at, each in enumerate(spectra)],
    }
    return file(gzip.compress(json.dumps(content, indent=2).encode()), "ms2lda_viz.json.gz")


@pytest.mark.parametrize("field", ["feature_id", "scans"])
def test_ms2lda_2_documents_are_traced_to_their_features(field):
    library = load_library(model([{field: "4"}, {field: 5}, {field: "6"}]))
    assert library.sets == {"motif_0": ("motif_0: sulfate", ("4", "6"))}
    assert any("1 document that it traces to no spectrum" in note for note in library.notes)


def test_ms2lda_2_positions_never_pass_for_feature_ids(study):
    spectra = [
        {"scans": "-1", "precursor_mz": tables.MZ[at - 1], "retention_time": 30 * at} for at in (4, 5, 6)
    ]
    assert map_study(study, load_library(model(spectra))).links["feature"].tolist() == ["4", "6"]
    with pytest.raises(InputError, match="gives no feature ids"):
        map_study(study, load_library(model([{}, {}, {}])))


@pytest.mark.parametrize(
    "names",
    [
        {"motif_2": "ferulic acid"},
        {2: "ferulic acid"},
        pd.DataFrame({"id": ["motif_2"], "what": ["ferulic acid"]}),
        pd.DataFrame({"annotation": ["ferulic acid"]}, index=["motif_2"]),
        file("Name,Degree,Annotation\nmotif_2,3,ferulic acid\nmotif_9,0,None\n"),
        file("Mass2Motif 2,ferulic acid\nmotif_9,other\n"),
    ],
)
def test_the_users_names_join_those_of_motifdb(names):
    library = load_library(file(MOTIFS), motif_names=names)
    assert [name for name, _ in library.sets.values()] == [f"{KNOWN}: hexose loss", "motif_2: ferulic acid"]


def test_a_network_names_and_joins_the_members():
    library = load_library(file(MOTIFS), network=[file(tables.GNPS1_NODES), file(tables.EDGES)])
    assert (library.names["1"], library.member_details["4"]["family"]) == ("Rutin", "12")
    assert library.edges == (("1", "2", 0.9), ("2", "3", 0.8))


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (MOTIFS, {"min_probability": 0.95}, "No link.*Lower the thresholds"),
        (MOTIFS, {"min_overlap": 30}, "'min_overlap' must be a share"),
        (MOTIFS, {"motif_names": {"motif_77": "x"}}, "names none of the motifs"),
        (
            "scan\tprecursor.mass\tmotif\n1\t555.5\tm\n",
            {"network": file(tables.GNPS1_NODES)},
            "different features",
        ),
        (MOTIFS.replace("0.5\t", "500\t"), {}, "line 3, column 'probability': 500 is not between"),
        (MOTIFS.replace("0.5\t", "high\t"), {}, "line 3, column 'probability': 'high'"),
        ("scan\tmotif\n1\tm\n", {"min_overlap": 0.1}, "gives no overlap"),
        ("scan\tmotif\tprobability\n", {}, "links no feature"),
        ('{"lda_dict": {"theta": {', {}, "cut short"),
        ('{"lda_dict": {}, "spectra_data": []}', {}, "not as MS2LDA writes it"),
    ],
)
def test_bad_motifs_are_explained(source, options, message):
    with pytest.raises(InputError, match=message):
        load_library(file(source), **options)


@pytest.mark.parametrize(
    "scans", [["7", "1,000", "2,304"], ["7", "1.000", "2.304"], ["7.000", "1000.000", "2304.000"]]
)
def test_feature_ids_that_a_spreadsheet_formatted(scans):
    library = load_library(file(text(["scan", "motif"], *([scan, "motif_1"] for scan in scans))))
    assert library.sets["motif_1"].members == ("1000", "2304", "7")
