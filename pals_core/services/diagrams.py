"""A pathway's diagram and description, from KEGG or Reactome."""

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar
from urllib.parse import unquote

import pandas as pd

from pals_core.libraries import compounds
from pals_core.libraries.links import set_link
from pals_core.model.library import Library
from pals_core.services.http import MEGABYTE, Service, ServiceError, without_markup
from pals_core.services.kegg import KEGG, records
from pals_core.services.reactome_files import REACTOME

Value = TypeVar("Value")

_PNG_START, _PNG_END = b"\x89PNG\r\n\x1a\n", b"IEND\xaeB`\x82"
# Without ehld, an illustration may stand in for the diagram.
_AS_A_DIAGRAM = {"quality": "6", "ehld": "false", "title": "false", "margin": "10"}


class Diagram(NamedTuple):
    """Either part is empty where the database has none."""

    description: str
    png: bytes


def database_of(library: Library, set_id: str) -> Service | None:
    """The database that has a diagram of this set, if the id has that database's form."""
    if set_link(library, set_id) is None or set_id.startswith("M"):  # a module has a page, but no map
        return None
    return REACTOME if set_id.startswith("R-") else KEGG


def fetch_diagram(database: Service, set_id: str) -> Diagram:
    """Fetch a set's diagram and description. Only the set's id is sent."""
    if database is KEGG:
        description = _unless_absent(lambda: _kegg_description(set_id), "")
        png = _unless_absent(lambda: _png(KEGG, f"get/{set_id}/image"), b"")
    else:
        description = _unless_absent(lambda: _reactome_description(set_id), "")
        png = _unless_absent(lambda: _reactome_png(set_id, {}), b"")
    return Diagram(description, png)


def coloured_by_reactome(set_id: str, values: Mapping[str, float], heading: str) -> bytes:
    """The diagram with each member coloured by its value. This sends ``values`` to Reactome."""
    # The diagram may have the ion where the analysis has the acid.
    values = {form: value for key, value in values.items() for form in compounds.chebi_forms(key) or [key]}
    lines = [f"{member.removeprefix('CHEBI:')}\t{value:.3f}\n" for member, value in values.items()]
    path, table = "AnalysisService/identifiers/", "".join([f"#id\t{heading}\n", *lines])
    reply = REACTOME.json(path, query={"pageSize": "1", "page": "1"}, post=table.encode(), brief=True)
    try:
        token = reply["summary"]["token"]
    except (KeyError, TypeError):
        raise REACTOME.unexpected(path, "a reply without a token") from None
    # A bare number could be taken for a gene's id too.
    resource = "CHEBI" if all(member.startswith("CHEBI:") for member in values) else "TOTAL"
    return _reactome_png(set_id, {"token": unquote(str(token)), "resource": resource, "expColumn": "0"})


def _unless_absent(fetch: Callable[[], Value], nothing: Value) -> Value:
    try:
        return fetch()
    except ServiceError as error:
        if error.status in (400, 404):
            return nothing
        raise


def _kegg_description(set_id: str) -> str:
    text = KEGG.text(f"get/{set_id}", may_be_empty=True, brief=True)
    return next(records(text), {}).get("DESCRIPTION", "")


def _reactome_description(set_id: str) -> str:
    path = f"ContentService/data/query/{set_id}"
    reply = REACTOME.json(path, brief=True)
    try:
        return without_markup(" ".join(part["text"] for part in reply.get("summation", [])))
    except (AttributeError, KeyError, TypeError):
        raise REACTOME.unexpected(path, "an unfamiliar reply") from None


def _reactome_png(set_id: str, overlay: dict[str, str]) -> bytes:
    return _png(REACTOME, f"ContentService/exporter/diagram/{set_id}.png", _AS_A_DIAGRAM | overlay)


def _png(service: Service, path: str, query: dict[str, str] | None = None) -> bytes:
    image = service.fetch(path, query=query, max_bytes=20 * MEGABYTE, brief=True)
    if not (image.startswith(_PNG_START) and _PNG_END in image[-100:]):
        raise service.unexpected(path, "something that is no whole image")
    return image


_CHANGES = {"log2_fold_change": "log2 fold change", "effect": "effect"}


def member_changes(members: pd.DataFrame) -> tuple[str, dict[str, float]]:
    """What can colour the members, and each one's value in its strongest feature."""
    for column, heading in _CHANGES.items():
        known = members.reindex(columns=["compound", column]).dropna()
        if len(known):
            pairs = [(key, value) for keys, value in known.itertuples(index=False) for key in keys.split(";")]
            return heading, dict(reversed(pairs))
    return "", {}
