"""A read-only connection to Neo4j, set up by the environment. The password goes nowhere but to the driver."""

import logging
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from pals_core.services.http import ServiceError, require_online

if TYPE_CHECKING:
    from neo4j import Driver

Ask = Callable[..., list[list[Any]]]  # from a query and its parameters to rows

_CONNECT_SECONDS = 10
_QUERY_SECONDS = 600
_DATABASE_IN_REACTOMES_IMAGE = "graph.db"

# The driver would warn of each relationship that an older release of Reactome lacks, and of id(), which
# Neo4j 5 frowns on but 4 cannot do without.
logging.getLogger("neo4j.notifications").setLevel(logging.ERROR)
logging.getLogger("neo4j").addHandler(logging.NullHandler())  # its failures are reported as ServiceErrors


def is_set_up() -> bool:
    return bool(os.environ.get("NEO4J_SERVER", "").strip())


def server_address() -> str:
    address = os.environ.get("NEO4J_SERVER", "").strip() or "bolt://localhost:7687"
    if "@" in address:
        raise ServiceError(
            "NEO4J_SERVER must be an address alone. Put the rest in NEO4J_USER and NEO4J_PASSWORD."
        )
    return address if "://" in address else f"bolt://{address}"


@contextmanager
def reading() -> Iterator[Ask]:
    """One transaction on Reactome's graph, in which the server refuses any change."""
    require_online("Reactome's graph")
    import neo4j
    from neo4j import exceptions

    address, password = server_address(), os.environ.get("NEO4J_PASSWORD", "")
    login = (os.environ.get("NEO4J_USER", "").strip() or "neo4j", password) if password else None
    try:
        driver = neo4j.GraphDatabase.driver(address, auth=login, connection_timeout=_CONNECT_SECONDS)
    except (exceptions.ConfigurationError, ValueError):
        raise ServiceError(f"NEO4J_SERVER is '{address}'. Set it like bolt://localhost:7687.") from None
    try:
        with (
            driver,
            driver.session(database=_database(driver, address), default_access_mode="READ") as session,
            session.begin_transaction(timeout=_QUERY_SECONDS) as transaction,
        ):
            yield lambda query, **parameters: transaction.run(query, parameters).values()
    except exceptions.Neo4jError as error:
        if ".Security." in (error.code or ""):
            raise ServiceError(
                f"Neo4j at {address} refused the login. Check NEO4J_USER and NEO4J_PASSWORD."
            ) from None
        raise ServiceError(
            f"Neo4j at {address} could not answer ({error.code}). Check that it has started and has enough "
            "memory, then try again."
        ) from None
    except (exceptions.DriverError, OSError):
        raise ServiceError(
            f"Neo4j at {address} could not be reached, or the connection broke. Start Reactome's graph, or "
            "set NEO4J_SERVER to its Bolt address."
        ) from None


def _database(driver: "Driver", address: str) -> str | None:
    """NEO4J_DATABASE; or else the server's default or the one in Reactome's image, whichever has pathways."""
    from neo4j.exceptions import ClientError

    named = os.environ.get("NEO4J_DATABASE", "").strip()
    for name in [named] if named else [None, _DATABASE_IN_REACTOMES_IMAGE]:
        try:
            with driver.session(database=name, default_access_mode="READ") as session:
                if session.run("MATCH (top:TopLevelPathway) RETURN 1 LIMIT 1").values():
                    return name
        except ClientError as error:
            if ".Security." in (error.code or ""):
                raise
    where = f"a database '{named}'" if named else f"its default database or '{_DATABASE_IN_REACTOMES_IMAGE}'"
    raise ServiceError(
        f"Neo4j at {address} has no Reactome pathways in {where}. Set NEO4J_DATABASE to the right one."
    )
