import pytest


@pytest.fixture(autouse=True)
def _own_folder(monkeypatch, tmp_path):
    monkeypatch.setenv("PALS_DATA_DIR", str(tmp_path / "data"))
