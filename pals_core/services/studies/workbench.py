"""A study's named metabolites from the Metabolomics Workbench."""

import re
from collections import defaultdict
from typing import Any

import pandas as pd

from pals_core._utils.errors import bad_reply
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted, listed
from pals_core.readers.layouts.mwtab import each_factor
from pals_core.services.http import MEGABYTE, Service
from pals_core.services.studies.deposit import Assay, Deposit, asked_for, deposit_of
from pals_core.tabular.numbers import MISSING_WORDS
from pals_core.tabular.tables import to_numbers

WORKBENCH = Service(
    "The Metabolomics Workbench", "https://www.metabolomicsworkbench.org/rest", "PALS_WORKBENCH_URL"
)

# RefMet calls [13C]-leucine "Leucine", and "arginine + ornithine" "Arginine".
_LABELLED_OR_MIXED = re.compile(
    r"13-?c|15-?n|(?<![a-z0-9])(?<!vitamin )(?<!glandin )d\d{1,2}(?![\d:])|\[2h|deuter"
    r"|\bi\.?s(?:td)?\b|standard| \+ | or | and |[a-z]{3} ?/ ?[a-z]{3}",
    re.IGNORECASE,
)

Record = dict[str, Any]


def fetch(study: str, analysis: str) -> Deposit:
    summary = _records(study, "summary", "study_id")
    if not summary:
        raise bad_reply(
            f"{WORKBENCH.name} has no public study {study}. Check the accession, and that it is released."
        )
    analyses = defaultdict(list)
    for record in _records(study, "data", "analysis_id", "metabolite_name", "DATA"):
        analyses[str(record["analysis_id"])].append(record)
    text = f"From the Metabolomics Workbench, {study}: '{summary[0].get('study_title') or 'untitled'}'."
    notes: list[str] = [Note("origin", text)]
    keys = asked_for(study, analysis, analyses) if analyses else []
    assays = [assay for key in keys if (assay := _assay(key, analyses[key], notes))]
    if not assays:
        raise bad_reply(
            f"{WORKBENCH.name} lists no intensities of named metabolites for {study}. An untargeted study "
            "keeps them in a results file: download that from the study's page, and give the file."
        )
    text = "Metabolites go by their RefMet names, except mixtures and labelled standards."
    notes.append(Note("renamed", text))
    return deposit_of(study, assays, _design(study), notes)


def _records(study: str, part: str, *fields: str) -> list[Record]:
    """One part of a study as a list, whether the service sends one record, numbered ones or nothing."""
    path = f"study/study_id/{study}/{part}"
    reply = WORKBENCH.json(path, may_be_empty=True, max_bytes=300 * MEGABYTE) or []
    if isinstance(reply, dict):
        reply = [reply] if fields[0] in reply else list(reply.values())
    if not isinstance(reply, list) or not all(
        isinstance(record, dict) and record.keys() >= {*fields} for record in reply
    ):
        raise WORKBENCH.unexpected(path, "an unfamiliar reply")
    return reply


def _assay(key: str, records: list[Record], notes: list[str]) -> Assay | None:
    rows = [record["DATA"] if isinstance(record["DATA"], dict) else {} for record in records]
    cells = pd.DataFrame(rows, index=[str(record["metabolite_name"]) for record in records], dtype=object)
    text = pd.Series(cells.to_numpy().ravel(), dtype="str").fillna("").str.strip()
    values = to_numbers(text.to_frame(key), key, strict=False)
    if len(odd := text[values.isna() & ~text.str.lower().isin(["", *MISSING_WORDS])]):
        message = f"Read as missing in {key}: {counted(len(odd), 'cell')} of {listed(odd.unique(), 3)}."
        notes.append(Note("read_as_missing", message, count=len(odd)))
    intensities = pd.DataFrame(values.to_numpy().reshape(cells.shape), cells.index, cells.columns)
    if values.isna().all():
        notes.append(Note("assays", f"Left out {key}, which has no values."))
        return None
    about = ", ".join(
        str(records[0][field]) for field in ("analysis_summary", "units") if records[0].get(field)
    )
    return Assay(key, f"'{about or key}'", intensities, pd.DataFrame({"name": map(_name, records)}))


def _name(record: Record) -> str:
    given, standard = str(record["metabolite_name"]), str(record.get("refmet_name") or "").strip(" -")
    return standard if standard and not _LABELLED_OR_MIXED.search(given) else given


def _design(study: str) -> pd.DataFrame:
    """The same columns as the study's mwTab file gives."""
    records = _records(study, "factors", "local_sample_id", "factors")
    factors = [str(record["factors"] or "") for record in records]
    design = {"sample": [record["local_sample_id"] for record in records], "group": factors}
    return pd.DataFrame(design | each_factor(factors) | design)
