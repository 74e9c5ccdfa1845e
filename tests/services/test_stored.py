"""stored/ has a file of each version of the format, as that release wrote it. Never write them again."""

import gzip
import shutil
from pathlib import Path

import pytest

import pals_core as pc
from pals_core.cli import main
from pals_core.libraries import downloaded

STORED = Path(__file__).with_name("stored")
NAME = "reactome.homo-sapiens.jsonl.gz"


def install(version):
    shutil.copytree(STORED / f"version-{version}", downloaded.folder())
    return downloaded.folder() / NAME


@pytest.mark.parametrize("version", range(1, downloaded.VERSION + 1))
def test_every_version_opens(version):
    install(version)
    library = pc.load_library("reactome-updated")
    assert library.sets == {
        "R-HSA-2": ("Energy", ("CHEBI:900001", "CHEBI:900003")),
        "R-HSA-3": ("Citrate cycle", ("CHEBI:16947", "CHEBI:900001")),
    }
    assert library.release.startswith("release 97 with ChEBI 257")
    assert (library.names["CHEBI:900001"], library.formulae["CHEBI:900001"]) == ("N-newate", "C9H10O9")
    assert (library.species, library.site, library.id_type) == ("Homo sapiens", "reactome", "chebi")
    assert [form.id_type for form in library.alternatives] == ["uniprot", "ensembl"]


def test_editing_a_loaded_library_does_not_change_the_next_one():
    install(1)
    pc.load_library("reactome-updated").sets.clear()
    assert len(pc.load_library("reactome-updated").sets) == 2


def test_a_newer_version_asks_for_an_upgrade():
    first = b'{"format": "pals-viewer library", "version": 99, "species": "Homo sapiens"}\n'
    install(1).write_bytes(gzip.compress(first + b"whatever a later release writes"))
    with pytest.raises(pc.InputError, match=r"newer PALS Viewer, in version 99.*Upgrade"):
        pc.load_library("reactome-updated")


@pytest.mark.parametrize("kept", [0, 20, -5])
def test_a_damaged_file_says_so_and_harms_no_other_library(kept, capsys):
    path = install(1)
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(pc.InputError, match=r"damaged.*pals libraries update"):
        pc.load_library("reactome-updated")
    assert main(["libraries", "list"]) == 0
    listing = capsys.readouterr().out
    assert "reactome: Reactome, 274 pathways" in listing
    assert "damaged" in listing
