"""The wheel, away from the checkout and with nothing but its declared requirements."""

import os
import subprocess
import sys
import zipfile
from importlib.metadata import PackageNotFoundError, packages_distributions, requires
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
VISIT = """
import pkgutil, sys
sys.modules.update(dict.fromkeys(sys.argv[1:]))  # importing these now fails

import pals_core
from pals_core.cli.app import streamlit_command
from streamlit.testing.v1 import AppTest

for module in pkgutil.walk_packages(pals_core.__path__, "pals_core."):
    if "__main__" not in module.name:
        __import__(module.name)
script = next(word for word in streamlit_command("127.0.0.1", None, False) if word.endswith("app.py"))
app = AppTest.from_file(script, default_timeout=120).run().switch_page("pages/data.py").run()
app.button(key="example-gnps").click().run().switch_page("pages/analyse.py").run()
next(button for button in app.button if button.label == "Run the analysis").click().run()
for page in ("results", "set", "compare"):
    assert not app.switch_page(f"pages/{page}.py").run().exception, app.exception
result = app.session_state["workspace"].result
for name in ("a.csv", "a.xlsx", "a.html"):
    pals_core.export(result, name)
pals_core.save(result, "a.zip")
print(pals_core.replay("a.zip").summary(), sys.modules["pages.ui.router"].__file__)
"""


def with_their_own(requirements, found):
    for requirement in map(Requirement, requirements):
        name = canonicalize_name(requirement.name)
        if name not in found and (not requirement.marker or requirement.marker.evaluate({"extra": ""})):
            found.add(name)
            try:
                with_their_own(requires(name) or [], found)
            except PackageNotFoundError:
                found.remove(name)
    return found


def test_every_page_and_export_works_from_the_wheel(tmp_path):
    builder = WheelBuilder(str(ROOT))
    (wheel,) = builder.build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site := tmp_path / "site")
    assert (site / "pals_core/dashboard/.streamlit/config.toml").is_file()

    declared = with_their_own(builder.metadata.core.dependencies, {"pals-viewer"})
    owners = packages_distributions().items()
    undeclared = [name for name, of in owners if not declared & set(map(canonicalize_name, of))]
    assert {"openpyxl", "statsmodels", "distributed"} <= set(undeclared)
    command = [sys.executable, "-c", VISIT, *undeclared]
    ended = subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(site)}, capture_output=True, text=True
    )
    assert ended.returncode == 0, ended.stderr
    assert "3 of 16 molecular families changed" in ended.stdout
    assert str(site) in ended.stdout
