import gzip
import io

import pandas as pd
import pytest

from pals_core import InputError
from pals_core.libraries.links import set_link
from pals_core.loading.library import load_library
from pals_core.mapping.features import map_study
from tests.libraries.studies import study_of

SETS = {"S1": ("C00022", "C00031"), "S2": ("C00031", "C00158", "C00311")}
GMT = "S1\tFirst\tC00031\tC00022\nS2\tSecond\tC00158\tC00031\tC00311\n"
PAIRS = [(set_id, member) for set_id, members in SETS.items() for member in members]


def long_table(header, row="{0},{1}"):
    return header + "".join(row.format(*pair) + "\n" for pair in PAIRS)


def load(tmp_path, content, name="sets.txt"):
    path = tmp_path / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return load_library(path)


def members(library):
    return {set_id: group.members for set_id, group in library.sets.items()}


@pytest.mark.parametrize(
    "content",
    [
        GMT,
        GMT.replace("\n", "\t\t\r\n").encode("utf-16"),
        gzip.compress(GMT.encode("utf-8-sig"), mtime=0),
        "# made in 2020\n\n" + GMT.replace("C00031", ' cpd:c00031 \t"C00031"'),
        ",Pathway_name,0,1,2\nS1,First,C00031,C00022,\nS2,Second,C00158,C00031,C00311\n",
        long_table("set,member\n"),
        long_table("Compound ID;Remark;Pathway\n", "{1};seen;{0}"),
        long_table("set_id\tset_name\tmember\n", "{0}\tname of {0}\t{1}"),
        long_table("left,right\n"),
        long_table(""),
        long_table("", "cpd:{1}\t{0}"),
        'pathway,compounds\nS1,"C00031, C00022"\nS2,C00158;C00031;C00311\n',
    ],
)
def test_every_form_gives_the_same_sets(tmp_path, content):
    library = load(tmp_path, content)
    assert members(library) == SETS
    assert library.id_type == "kegg"


def test_open_files_and_dataframes():
    frame = pd.DataFrame(PAIRS, columns=["set", "member"])
    for source in (
        io.StringIO(GMT),
        io.BytesIO(GMT.encode()),
        frame,
        frame.set_index("set"),
        pd.DataFrame(PAIRS),
    ):
        assert members(load_library(source)) == SETS


def test_a_gmt_description_is_the_name_unless_it_is_a_filler(tmp_path):
    library = load(tmp_path, "a\tGlycolysis\tx\nb\tna\tx\nc\thttp://example.org/c\tx\nd\t\tx\ne\tnone here\n")
    assert [group.name for group in library.sets.values()] == ["Glycolysis", "b", "c", "d"]
    assert library.notes == ("sets.txt lists no member for 'e'.",)


def test_a_guessed_encoding_is_reported(tmp_path):
    library = load(tmp_path, GMT.replace("First", "Première").encode("cp1252"))
    assert library.sets["S1"].name == "Première"
    assert "cp1252" in library.notes[0]


def test_rows_without_a_member_are_counted(tmp_path):
    library = load(tmp_path, long_table("set,member\n") + "S1,NA\n,C00001\n")
    assert members(library) == SETS
    assert "2 rows with no 'set' or no 'member'" in library.notes[0]
    assert library.notes[0] in map_study(study_of(["C00031"]), library).notes


def test_one_changed_member_changes_the_fingerprint(tmp_path):
    assert load(tmp_path, GMT).fingerprint != load(tmp_path, GMT.replace("C00311", "C00312")).fingerprint


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("sets.gmt", "", "sets.gmt is empty"),
        ("sets.csv", "set,member\n", "sets.csv has no set with a member"),
        ("sets.gmt", GMT + "S1\tAgain\tC00001\n", "line 3: the set 'S1' is there twice"),
        ("peaks.tsv", "id\ta\tb\np1\t1.5\t2.5\np2\t3.5\t4.5\n", "peaks.tsv does not look like a library"),
        ("sets.tsv", long_table("x\ty\tz\n", "{0}\tfoo\t{1}"), "columns 'set' and 'member'"),
    ],
)
def test_bad_files_are_named(tmp_path, name, content, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, content, name)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.gmt cannot be opened"):
        load_library(str(tmp_path / "absent.gmt"))


def test_the_table_of_phoenics(reference_data):
    library = load_library(reference_data / "reference/phoenics/mtbls422/pathways.csv")
    assert library.sets["mmu00052"].name == "Galactose metabolism"
    assert library.names["C00029"] == "UDP-glucose"
    assert set_link(library, "mmu00052") == "https://www.kegg.jp/pathway/mmu00052"
    assert len(load_library(reference_data / "reference/phoenics/simulated/pathways.csv").sets) == 98


def test_the_table_of_metapone(reference_data):
    folder = reference_data / "reference/metapone"
    library = load_library(folder / "pathways.csv")
    expected = (
        pd.read_csv(folder / "pathways.csv")
        .groupby("pathway.name")["HMDB.ID"]
        .agg(lambda ids: tuple(sorted(set(ids))))
    )
    assert members(library) == expected.rename(str.strip).to_dict()
    assert map_study(study_of(["C00022"]), library).library.id_type == "kegg"


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ('"""Urea cycle"""', "Urea cycle"),
        ("'Urea cycle'", "Urea cycle"),
        ('Urea cycle"', "Urea cycle"),
        ("Cap 5'", "Cap 5'"),
    ],
)
def test_stray_quotes_are_no_part_of_a_sets_name(tmp_path, written, name):
    (tmp_path / "sets.gmt").write_text(f"urea\t{written}\tC00086\tC00077\n")
    assert load_library(tmp_path / "sets.gmt").sets["urea"].name == name
