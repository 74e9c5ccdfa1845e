import dataclasses
import io
import json

import pandas as pd
import pytest

from pals_core import InputError, Library, analyse, load_library, read_study
from pals_core.mapping.features import map_study
from pals_core.spectral.hits import label, tidy_hit
from pals_core.spectral.members import member_table
from tests.spectral import tables
from tests.spectral.tables import FAMILIES, GNPS1_NODES, TASK, file, text


def study_with(mz=tables.MZ, **options):
    return read_study(file(tables.quantities(mz)), design=file(tables.METADATA), **options)


def test_members_are_described_by_their_precursor_and_their_hit():
    library = load_library(file(GNPS1_NODES))
    assert library.sets == FAMILIES
    assert library.release == f"molecular families of task {TASK}"
    assert library.member_details["1"] == {
        "mz": 101.1,
        "rt": 30,
        "family": "7",
        "hit": "Spectral Match to Rutin from NIST14",
        "spectrum": f"mzspec:GNPS:TASK-{TASK}-spectra/specs_ms.mgf:scan:1",
        "hit_spectrum": "mzspec:GNPS:GNPS-LIBRARY:accession:CCMSLIB00000000001",
    }
    assert (library.names["1"], library.names["2"]) == ("Rutin", "m/z 202.2000")


def test_a_dataframe_with_gaps_and_so_float_ids_reads_alike():
    frame = pd.read_csv(io.StringIO(GNPS1_NODES), sep="\t")
    library = load_library(frame.reindex([5, 9, 4, 3, 2, 1, 0]))
    assert library.sets == FAMILIES
    assert "1 row with no 'cluster index'" in library.notes[0]


def test_cytoscapes_export_of_a_gnps2_network_is_a_node_table():
    rows = [["component", "library_compound_name", "mz", "name", "shared name"], [3, "Rutin", 611.16, 8, 8]]
    library = load_library(file(text(*rows, [3, "", 465.1, 9, 9], separator=",")))
    assert library.sets == {"3": ("Family 3: Rutin", ("8", "9"))}


def test_details_are_plain_data_under_the_fingerprint():
    for source in (GNPS1_NODES, tables.MOTIFS):
        library = load_library(file(source), network=file(tables.EDGES))
        fields = {name: getattr(library, name) for name in ("member_details", "set_details", "edges")}
        again = json.loads(json.dumps(fields, allow_nan=False))
        assert dataclasses.replace(library, **again).fingerprint == library.fingerprint
        for name in filter(fields.get, fields):
            emptied = dataclasses.replace(library, **{name: getattr(Library("", {}), name)})
            assert emptied.fingerprint != library.fingerprint


@pytest.mark.parametrize("preset", ["calibrated", "published"])
def test_members_are_features_and_never_what_they_are_annotated_as(preset):
    annotations = pd.DataFrame({"row_id": ["6", "1"], "entity_id": ["2", "CHEBI:4"]})
    mapping = map_study(
        study_with(annotations=annotations), load_library(file(GNPS1_NODES)), exact=preset == "published"
    )
    assert mapping.links.to_numpy().tolist() == [[str(at), str(at)] for at in range(1, 6)]


def test_the_node_table_of_another_job_is_refused():
    with pytest.raises(InputError, match=r"m/z differs for 5: '1' has 202.2000.*different features"):
        analyse(study_with([*tables.MZ[1:], 707.7]), load_library(file(GNPS1_NODES)), "case/control")


def test_a_few_other_mz_are_noted_and_neutral_masses_are_not():
    library = load_library(file(GNPS1_NODES))
    assert any(
        "differs for 1" in note for note in map_study(study_with([150, *tables.MZ[1:]]), library).notes
    )
    assert not any(
        "differs" in note for note in map_study(study_with([x - 1.0073 for x in tables.MZ]), library).notes
    )


def test_a_peak_table_with_other_ids_is_explained():
    study = read_study(pd.DataFrame([[1.0, 2.0]], index=["FT01"], columns=["a", "b"]))
    with pytest.raises(InputError, match=r"'FT01'.*peak table that the job was run on"):
        map_study(study, load_library(file(GNPS1_NODES)))


def test_the_edges_of_another_job_are_refused():
    edges = text(["CLUSTERID1", "CLUSTERID2", "ComponentIndex"], [1, 4, 1], [2, 6, 1], [1, 2, 1])
    with pytest.raises(InputError, match="different jobs"):
        load_library(file(GNPS1_NODES), network=file(edges))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[1, -1], [2, -1]], "has no molecular family"),
        ([[1, 3], [2, 3], [1, 4]], "line 4: the feature '1' is already in another family"),
        ([[1, 3], [2, "3.5"]], "line 3, column 'componentindex': '3.5' is not the number of a family"),
    ],
)
def test_a_bad_node_table_is_explained(rows, message):
    with pytest.raises(InputError, match=message):
        load_library(file(text(["cluster index", "componentindex"], *rows)))


def test_the_members_table_lists_the_unmeasured_too_with_links():
    nodes = GNPS1_NODES + text(["", "N/A", 4.0, "N/A", 9, 7, 909.9, 909.9])
    result = analyse(study_with(), load_library(file(nodes)), "case/control")
    assert any("1 feature of the library, '9'" in note for note in result.notes)
    table = member_table(result, "case/control", "7")
    assert table.index[-1] == "9"
    assert table.loc["9", ["mz", "minutes"]].tolist() == [909.9, 4]
    assert table["log2_fold_change"].tolist() == pytest.approx([2, 2, 2, float("nan")], abs=0.3, nan_ok=True)
    assert table.loc["1", "hit_spectrum"] == (
        "https://metabolomics-usi.gnps2.org/dashinterface/"
        "?usi1=mzspec%3AGNPS%3AGNPS-LIBRARY%3Aaccession%3ACCMSLIB00000000001"
    )


@pytest.mark.parametrize(
    ("hit", "name"),
    [
        ("Spectral Match to L-Histidine from METLIN", "L-Histidine"),
        ("ReSpect:PT208740 Vitexin|Vitx|apigenin-8-C-glucoside", "Vitexin"),
        ("NCGC00169796-02_C20H30O10_Phenylethyl rutinoside", "Phenylethyl rutinoside"),
        ("NCGC00380823-01!Palmitoylphenylalanine [IIN-based: Match]", "Palmitoylphenylalanine"),
        ("NCGC00385057-01!", "NCGC00385057-01"),
        ('"ferulic acid CollisionEnergy:102040"', "ferulic acid"),
        ("Glutamate - 70.00 eV", "Glutamate"),
        ("PC(16:1/0:0); [M+H]+ C24H49N1O7P1", "PC(16:1/0:0)"),
        ("Extract from leaves", "Extract from leaves"),
    ],
)
def test_a_hit_loses_the_marks_of_its_library(hit, name):
    assert tidy_hit(hit) == name


def test_a_label_has_the_commonest_hits_that_fit():
    assert (
        label(["Rutin", "Quercitrin", "QUERCITRIN", *["x" * 80] * 3, "Vitexin"])
        == "Quercitrin; Rutin and 2 more"
    )
    assert label(["x" * 80]) == "x" * 45 + "…"
