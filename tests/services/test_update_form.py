"""What the dashboard lets a visitor do to the libraries."""

import pytest
from streamlit.testing.v1 import AppTest

from pals_core.libraries import downloaded
from pals_core.services.kegg import KEGG
from tests.services.replies import KEGG_ROUTES
from tests.services.server import serving


def picker():
    from pages.ui.analyse.library_picker import pick_library
    from pages.ui.state import workspace

    pick_library(workspace())


@pytest.fixture
def server(monkeypatch):
    with serving(monkeypatch, KEGG) as server:
        server.routes |= KEGG_ROUTES
        yield server


@pytest.fixture
def page(server):
    return AppTest.from_function(picker, default_timeout=60).run()


@pytest.mark.parametrize(
    ("setting", "reason"), [("PALS_LOCK_LIBRARIES", "locked"), ("PALS_OFFLINE", "offline")]
)
def test_even_a_form_that_was_open_is_refused(page, server, monkeypatch, setting, reason):
    monkeypatch.setenv(setting, "1")
    page.button(key="update-library").click().run()
    assert any(reason in caption.value for caption in page.caption)
    assert (list(page.button), server.requests, downloaded.entries()) == ([], [], {})


def type_organism(page, text):
    """AppTest can only pick one of a select box's options, so a typed one is put among them."""
    box = next(box for box in page.selectbox if box.label == "Organism")
    box.options.append(text)
    box.set_value(text)


def test_an_organism_is_only_ever_a_name(page, server):
    for text in (f"{server.address}/elsewhere", __file__):
        type_organism(page, text)
        assert "KEGG has no organism" in page.button(key="update-library").click().run().error[0].value
    assert {request.path for request in server.requests} == {"/list/genome"}


def test_each_download_becomes_the_choice(page):
    for organism in ("Homo sapiens", "rat"):
        type_organism(page, organism)
        page.button(key="update-library").click().run()
    chosen = {box.label: box.value for box in page.selectbox}
    assert (chosen["Library"], chosen["Organism"]) == ("kegg-updated", "Rattus norvegicus")
