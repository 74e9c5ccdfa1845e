"""The dashboard beside a loopback server that stands in for every outside service."""

import json
import threading

import pytest
from playwright.sync_api import expect

from pals_core.services.chebi import CHEBI
from pals_core.services.kegg import KEGG
from pals_core.services.reactome_files import REACTOME
from pals_core.services.studies.metabolights import METABOLIGHTS
from pals_core.services.studies.workbench import WORKBENCH
from tests.browser.dashboard import serving
from tests.services import replies
from tests.services.server import WEB_PAGE, Reply, Server

ACCESSION = "Accession at the Metabolomics Workbench or MetaboLights"


@pytest.fixture(scope="module")
def site():
    with Server() as site:
        yield site


@pytest.fixture(scope="module")
def address(browser, site):
    addresses = {each.variable: site.address for each in (KEGG, REACTOME, CHEBI, WORKBENCH, METABOLIGHTS)}
    with serving(PALS_OFFLINE="0", no_proxy="127.0.0.1", NEO4J_SERVER="", **addresses) as address:
        yield address


@pytest.fixture(autouse=True)
def _routes(site):
    site.routes = replies.WORKBENCH_ROUTES | replies.KEGG_ROUTES | replies.REACTOME_ROUTES
    site.requests.clear()


def with_study(dashboard):
    return dashboard.click("Public study", role="tab").fill(ACCESSION, "ST000001").go("Analyse")


def shows(dashboard, text):
    expect(dashboard.page.get_by_text(text).first).to_be_visible()


def shows_picture(dashboard, width):
    expect(dashboard.page.get_by_test_id("stMain").locator("img").last).to_have_js_property(
        "naturalWidth", width
    )


def test_from_an_accession_to_a_diagram_that_is_coloured_only_on_a_click(visitor, address, site):
    arrived = threading.Event()
    site.routes |= {
        "/ContentService/data/query/*": lambda _: (
            arrived.wait(15) and json.dumps({"summation": [{"text": "Acids <b>go</b> **round**."}]})
        ),
        "/ContentService/exporter/*": lambda request: replies.png(310 if "token" in request.query else 300),
        "/AnalysisService/identifiers/": '{"summary": {"token": "abc"}}',
    }
    dashboard = visitor(address).click("Public study", role="tab").fill(ACCESSION, __file__)
    shows(dashboard, "is no accession")
    dashboard.fill(ACCESSION, "ST000001")
    expect(dashboard.title).to_contain_text("ST000001")
    dashboard.go("Analyse").choose("Library", "Reactome").run()
    dashboard.page.get_by_test_id("stTopNavLink").filter(has_text="Set").locator("visible=true").click()
    shows(dashboard, "Fetching the diagram")
    assert dashboard.traces(0)  # the heatmap did not wait
    arrived.set()
    shows(dashboard, "Acids go **round**.")
    shows_picture(dashboard, 300)
    assert {request.method for request in site.requests} == {"GET"}

    dashboard.settle().click("Send these members' log2 fold changes to Reactome")
    shows_picture(dashboard, 310)
    [sent] = (request.body.decode() for request in site.requests if request.method == "POST")
    sizes = [abs(float(value)) for value in {line.split("\t")[1] for line in sent.splitlines()[1:]}]
    assert sizes == pytest.approx([2] * 4, abs=0.5)  # the four acids, four times higher


def test_an_update_fails_then_succeeds_and_the_set_page_outlives_its_service(visitor, address, site):
    dashboard = with_study(visitor(address)).unfold("Download current pathways")
    site.routes["/link/compound/pathway"] = [
        WEB_PAGE,
        replies.lines(*(("map00010", key) for key in ("C00158", "C00042", "C00149"))),
    ]
    dashboard.click("Download")
    shows(dashboard, "KEGG sent a web page in place of data")
    dashboard.choose("Organism", "Rattus norvegicus").click("Download")
    shows(dashboard, "1 pathway; pathways of 2026-09-02, Rattus norvegicus")

    site.routes["/get/*"] = Reply(status=503)
    dashboard.run().go("Set")
    shows(dashboard, "No diagram. KEGG is busy or down")
    assert dashboard.settle().traces(0)
    assert [request.path for request in site.requests].count("/get/rno00010") == 1
