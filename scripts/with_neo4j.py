"""Run a command beside an empty Neo4j server on loopback: python -m scripts.with_neo4j VERSION COMMAND...

Maven fetches the server. The command finds it through NEO4J_SERVER, NEO4J_USER and NEO4J_PASSWORD.
"""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from neo4j import GraphDatabase
from neo4j.exceptions import DriverError, Neo4jError

POM = Path(__file__).parents[1] / "tests" / "neo4j" / "pom.xml"
_LIST_JARS = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:build-classpath"
_START_SECONDS = 120
_JAVA_OPTIONS = [
    *("-Xmx768m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"),  # small, and quick to start
    # Neo4j 4 was made for Java 11, where these were open.
    *(
        f"--add-opens=java.base/{name}=ALL-UNNAMED"
        for name in ("java.nio", "java.io", "java.lang", "sun.nio.ch")
    ),
]


def settings(version: str, port: int) -> dict[str, str]:
    """Bolt on loopback is the only port, and no usage report is sent."""
    if version.startswith("4."):
        return {
            "dbms.connector.bolt.enabled": "true",
            "dbms.connector.bolt.listen_address": f"127.0.0.1:{port}",
            "dbms.connector.bolt.advertised_address": f"127.0.0.1:{port}",
            "dbms.connector.http.enabled": "false",
            "dbms.memory.pagecache.size": "64m",
            "dbms.tx_log.preallocate": "false",
            "dbms.default_database": "graph.db",  # as in Reactome's image
        }
    return {
        "server.bolt.enabled": "true",
        "server.bolt.listen_address": f"127.0.0.1:{port}",
        "server.bolt.advertised_address": f"127.0.0.1:{port}",
        "server.http.enabled": "false",
        "server.memory.pagecache.size": "64m",
        "db.tx_log.preallocate": "false",
        "dbms.usage_report.enabled": "false",
    }


def fetch(version: str, home: Path) -> str:
    """The server's class path."""
    listing = home / "classpath"
    maven = ["mvn", "--quiet", "--batch-mode", "--file", str(POM), f"-Dneo4j.version={version}"]
    if subprocess.run([*maven, _LIST_JARS, f"-Dmdep.outputFile={listing}"]).returncode:
        sys.exit(f"Maven could not fetch Neo4j {version}.")
    return listing.read_text()


@contextmanager
def server(version: str, home: Path) -> Iterator[dict[str, str]]:
    """Gives the environment that leads to the server, and stops it afterwards."""
    classpath = fetch(version, home)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    chosen = settings(version, port) | {"dbms.security.auth_enabled": "true"}
    (home / "neo4j.conf").write_text("".join(f"{name}={value}\n" for name, value in chosen.items()))
    java = ["java", *_JAVA_OPTIONS, "-cp", classpath, "org.neo4j.server.CommunityEntryPoint"]
    log, address, password = home / "output", f"bolt://127.0.0.1:{port}", secrets.token_hex(12)
    with log.open("wb") as output:
        process = subprocess.Popen(
            [*java, f"--home-dir={home}", f"--config-dir={home}"], cwd=home, stdout=output, stderr=output
        )
    try:
        deadline = time.monotonic() + _START_SECONDS
        while not _set_password(address, password):
            if process.poll() is not None or time.monotonic() > deadline:
                logs = [path.read_text() for path in (log, home / "logs" / "neo4j.log") if path.exists()]
                sys.exit("\n".join([f"Neo4j {version} did not start.", *logs]))
            time.sleep(0.5)
        yield {
            "NEO4J_SERVER": address,
            "NEO4J_USER": "neo4j",
            "NEO4J_PASSWORD": password,
            "NEO4J_DATABASE": "",
        }
    finally:
        process.kill()  # its data is thrown away, so there is nothing to wait for
        process.wait()


def _set_password(address: str, password: str) -> bool:
    """False until the server is ready."""
    try:
        with (
            GraphDatabase.driver(address, auth=("neo4j", "neo4j")) as driver,
            driver.session(database="system") as session,
        ):
            session.run("ALTER CURRENT USER SET PASSWORD FROM 'neo4j' TO $new", new=password).consume()
    except (DriverError, Neo4jError):
        return False
    return True


def main(version: str, *command: str) -> int:
    if missing := [tool for tool in ("java", "mvn") if not shutil.which(tool)]:
        sys.exit(f"Neo4j needs Java 17 and Maven, and {missing[0]} is not on the PATH.")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))  # so that the server is stopped then too
    with tempfile.TemporaryDirectory() as home, server(version, Path(home)) as environment:
        return subprocess.run(
            command, env=os.environ | environment | {"NEO4J_TEST_VERSION": version}
        ).returncode


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 2 else __doc__)
