"""Drives the dashboard without a browser, which is much quicker."""

import json

from streamlit.testing.v1 import AppTest

from pages.ui.state import Workspace
from pals_core.project.dropped import read_files
from tests.cli.commands import ROOT


def start(*files):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    app.session_state["workspace"] = work = Workspace()
    if files:
        work.load(read_files(files, {}))
    return app.run()


def labelled(elements, start):
    return next(element for element in elements if element.label.startswith(start))


def click(app, label):
    labelled(app.button, label).click().run()
    assert not app.exception
    return app


def drop(app, name, content, label="Drop your intensity table"):
    content = content.encode() if isinstance(content, str) else content
    labelled(app.file_uploader, label).upload(name, content).run()
    assert not app.exception
    return app


def go(app, step):
    app.switch_page(f"pages/{step}.py").run()
    assert not app.exception
    return app


def analyse(app):
    return go(app, "analyse")


def run(app):
    return click(app, "Run the analysis").session_state["workspace"].result


def traces(app, position=0):
    return json.loads(app.get("plotly_chart")[position].proto.spec)["data"]
