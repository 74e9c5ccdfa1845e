"""These tests write to a Neo4j server, so they run only beside the one that `make test-neo4j` starts."""

import os

import pytest

if "NEO4J_TEST_VERSION" not in os.environ:
    collect_ignore_glob = ["test_*.py"]


@pytest.fixture(scope="session")
def session():
    from neo4j import GraphDatabase

    login = (os.environ["NEO4J_USER"], os.environ["NEO4J_PASSWORD"])
    with GraphDatabase.driver(os.environ["NEO4J_SERVER"], auth=login) as driver, driver.session() as session:
        assert session.run("MATCH (n) RETURN count(n)").single()[0] == 0, "The server must be empty."
        session.run("CREATE (:DBInfo {name: 'reactome', releaseNumber: 96})").consume()
        yield session


@pytest.fixture(autouse=True)
def _own_folder(monkeypatch, tmp_path):
    monkeypatch.setenv("PALS_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.delenv("PALS_OFFLINE", raising=False)
