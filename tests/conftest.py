import os
from pathlib import Path

import pytest

from tests.support import unavailable


@pytest.fixture(scope="session")
def reference_data():
    """The folder of real data and reference results, which is not part of the project."""
    folder = os.environ.get("PALS_REFERENCE_DATA")
    if not folder or not Path(folder, "reference").is_dir():
        unavailable("PALS_REFERENCE_DATA does not name the folder of reference data")
    return Path(folder).resolve()
