import json

import pytest

import pals_core as pc
from pals_core.services.diagrams import coloured_by_reactome, database_of, fetch_diagram
from pals_core.services.kegg import KEGG
from pals_core.services.reactome_files import REACTOME
from tests.services.replies import WAYS, png, spoilt
from tests.services.server import serving

IMAGE = "/ContentService/exporter/diagram/R-HSA-3.png"
ROUTES = {
    "/get/map00020": "ENTRY       map00020   Pathway\nDESCRIPTION A cycle\n            of acids.\n///\n",
    "/get/map00020/image": png(50),
    "/ContentService/data/query/R-HSA-3": json.dumps(
        {"summation": [{"text": "A <i>cycle</i><br>at pH < 7"}, {"text": "&amp; more."}]}
    ),
    IMAGE: png(60),
}


@pytest.fixture
def server(monkeypatch):
    with serving(monkeypatch, KEGG, REACTOME) as server:
        server.routes |= ROUTES
        yield server


def test_each_database_gives_its_description_and_picture(server):
    assert fetch_diagram(KEGG, "map00020") == ("A cycle of acids.", png(50))
    assert fetch_diagram(REACTOME, "R-HSA-3") == ("A cycle at pH < 7 & more.", png(60))
    assert {(request.method, request.body) for request in server.requests} == {("GET", b"")}


def test_keggs_recorded_description(server, reference_data):
    server.routes["/get/map00010"] = (reference_data / "services/replies/kegg/get_map00010.txt").read_bytes()
    description, image = fetch_diagram(KEGG, "map00010")
    assert description.startswith("Glycolysis is the process")
    assert "CLASS" not in description
    assert image == b""


def test_a_pathway_that_was_withdrawn_has_neither(server):
    assert fetch_diagram(REACTOME, "R-HSA-4") == ("", b"")


def test_only_a_databases_own_ids_are_asked_for():
    kegg, smpdb = pc.load_library("kegg"), pc.load_library("smpdb")
    assert (database_of(kegg, "map00020"), database_of(smpdb, "R-HSA-3")) == (KEGG, REACTOME)
    assert [database_of(kegg, name) for name in ("My secret set", "map00020/../x", "R-HSA-3?x")] == [None] * 3
    assert database_of(smpdb, "map00020") is None


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("database", "set_id", "route"),
    [(KEGG, "map00020", "/get/map00020/image"), (REACTOME, "R-HSA-3", "/ContentService/data/query/R-HSA-3")],
)
def test_a_failure_is_not_tried_again(server, database, set_id, route, way):
    server.routes[route] = spoilt(ROUTES[route], way)
    with pytest.raises(pc.InputError, match=database.name):
        fetch_diagram(database, set_id)
    assert [request.path for request in server.requests].count(route) == 1


@pytest.mark.parametrize("reply", [png(60)[:-20], '{"code": 500}'], ids=["half", "text"])
def test_what_is_no_picture_is_not_shown(server, reply):
    server.routes[IMAGE] = reply
    with pytest.raises(pc.InputError, match="no whole image"):
        fetch_diagram(REACTOME, "R-HSA-3")


def test_colouring_sends_the_values_and_passes_the_token_on(server):
    server.routes["/AnalysisService/identifiers/"] = ['{"summary": {"token": "MjA%3D"}}', "{}"]
    assert coloured_by_reactome("R-HSA-3", {"CHEBI:30769": 1.23456, "CHEBI:15741": -2}, "effect") == png(60)
    upload, picture = server.requests
    heading, *rows = upload.body.decode().splitlines()
    assert heading == "#id\teffect"
    assert {"30769\t1.235", "16947\t1.235", "15741\t-2.000"} <= set(rows)  # 16947 is citrate's ion
    assert (picture.query["token"], picture.query["resource"]) == ("MjA=", "CHEBI")
    with pytest.raises(pc.InputError, match="without a token"):
        coloured_by_reactome("R-HSA-3", {"P12345": 1}, "effect")
