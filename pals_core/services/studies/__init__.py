"""Public studies, by their accession."""

import re
from pathlib import Path
from typing import NamedTuple

from pals_core._utils.cache import Cache
from pals_core._utils.errors import bad_option
from pals_core.services.http import MEGABYTE
from pals_core.services.studies import metabolights, workbench
from pals_core.services.studies.deposit import Deposit

_ACCESSION = re.compile(r"(ST\d{6}|MTBLS\d{1,6})(?:/(AN\d{6}|\d{1,2}))?", re.IGNORECASE | re.ASCII)
_IN_LINK = re.compile(
    r"https?://\S*?(?:metabolomicsworkbench|metabolights)\S*?\b(ST\d{6}|MTBLS\d{1,6})\b()\S*",
    re.IGNORECASE | re.ASCII,
)

STUDIES: Cache[Deposit] = Cache(lambda deposit: deposit.size, max_bytes=200 * MEGABYTE, max_entries=8)


class Accession(NamedTuple):
    study: str
    assay: str  # empty for all of them


def find_accession(text: str) -> Accession | None:
    found = _ACCESSION.fullmatch(text.strip()) or _IN_LINK.fullmatch(text.strip())
    return Accession(found[1].upper(), (found[2] or "").upper()) if found else None


def means_accession(given: object) -> bool:
    """Whether something that could be a path is meant as an accession."""
    if not isinstance(given, str) or find_accession(given) is None:
        return False
    return "://" in given or not Path(given).exists()


def fetch_study(accession_or_link: str) -> Deposit:
    """Download a public study. Of a link, only the accession is used."""
    accession = find_accession(accession_or_link)
    if accession is None:
        raise bad_option(
            f"'{accession_or_link.strip()[:100]}' is no accession. Give one such as ST000001 for the "
            "Metabolomics Workbench, or MTBLS1 for MetaboLights."
        )
    repository = workbench if accession.study.startswith("ST") else metabolights
    return STUDIES.fetch("/".join(accession), lambda: repository.fetch(*accession))
