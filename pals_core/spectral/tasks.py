"""GNPS's task ids, and the addresses of spectra. No address is ever taken from a user or a file."""

import re
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from pals_core._utils.errors import bad_option

_ID = r"([0-9a-f]{32})(?![0-9a-z])"
_IN_ADDRESS = re.compile(rf"\btask[=-]{_ID}", re.IGNORECASE)
_BARE = re.compile(rf"(?:id=)?{_ID}", re.IGNORECASE)
_SPECTRA = {
    1: "mzspec:GNPS:TASK-{}-spectra/specs_ms.mgf",
    2: "mzspec:GNPS2:TASK-{}-nf_output/clustering/spectra_reformatted.mgf",
}


_CLASSICAL_SPECTRA = "mzspec:GNPS2:TASK-{}-nf_output/clustering/specs_ms.mgf"


class Task(NamedTuple):
    id: str
    generation: int | None = None  # 1 or 2, where that is known
    classical: bool = False  # GNPS2's classical networking, as against feature-based


def find_task(text: str) -> Task | None:
    """The task that an id or a link to one of its pages stands for."""
    text = text.strip()
    if found := _BARE.fullmatch(text):
        return Task(found[1].lower())
    if found := _IN_ADDRESS.search(text):
        words = text.lower()
        return Task(found[1].lower(), 2 if "gnps2" in words else 1 if "proteosafe" in words else None)
    return None


def parse_task(text: str) -> Task:
    if task := find_task(text):
        return task
    raise bad_option(
        f"'{text.strip()[:100]}' holds no GNPS task id, which is 32 digits and letters from a to f. "
        "Copy the address of the job's status page, or the part of it after 'task='."
    )


def means_task(given: object) -> bool:
    """Whether something that could be a path is meant as a task."""
    if not isinstance(given, str):
        return False
    if re.match(r"\s*(https?://)?[\w.]*(gnps2\.org|ucsd\.edu)/", given, re.IGNORECASE):
        return True
    is_address = "://" in given and find_task(given) is not None
    return is_address or (bool(_BARE.fullmatch(given.strip())) and not Path(given).exists())


def feature_usi(task: Task | None, feature: str) -> str | None:
    """The Universal Spectrum Identifier of a feature's spectrum in its job."""
    if task is None or task.generation is None or not feature.isdecimal():
        return None
    spectra = _CLASSICAL_SPECTRA if task.classical else _SPECTRA[task.generation]
    return f"{spectra.format(task.id)}:scan:{feature}"


def library_usi(accession: str) -> str | None:
    is_accession = re.fullmatch(r"CCMSLIB\d+", accession)
    return f"mzspec:GNPS:GNPS-LIBRARY:accession:{accession}" if is_accession else None


def motif_usi(motifdb_url: str) -> str | None:
    found = re.search(r"/motifdb/motif/(\d+)", motifdb_url)
    return f"mzspec:MOTIFDB::accession:{found[1]}" if found else None


def spectrum_link(usi: str | None) -> str | None:
    return f"https://metabolomics-usi.gnps2.org/dashinterface/?usi1={quote(usi, safe='')}" if usi else None
