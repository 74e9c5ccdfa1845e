"""A study from MetaboLights' public files: investigation, samples, assays and metabolite assignments."""

import csv
import re
from collections import defaultdict
from urllib.parse import quote

import pandas as pd

from pals_core._utils.errors import InputError, bad_reply
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted, listed
from pals_core.readers.plan import Hints
from pals_core.readers.recognise import recognise
from pals_core.readers.scale import infer_scale
from pals_core.services.http import MEGABYTE, Service, ServiceError
from pals_core.services.studies.deposit import Assay, Deposit, asked_for, deposit_of
from pals_core.tabular.document import open_document
from pals_core.tabular.source import Source
from pals_core.tabular.tables import read_table

METABOLIGHTS = Service(
    "MetaboLights", "https://ftp.ebi.ac.uk/pub/databases/metabolights/studies/public", "PALS_METABOLIGHTS_URL"
)

_INVESTIGATION = "i_Investigation.txt"
_SAMPLE = "Sample Name"
_ASSIGNMENTS = "Metabolite Assignment File"
_BOOKKEEPING = re.compile(r"(Term Source REF|Term Accession Number|Protocol REF|Unit)\b")


def fetch(study: str, number: str) -> Deposit:
    about = _investigation(study)
    notes: list[str] = [
        Note("origin", f"From MetaboLights, {study}: '{next(iter(about['Study Title']), 'untitled')}'.")
    ]
    runs: dict[str, dict[str, str]] = defaultdict(dict)  # for each assignment file, the sample of each run
    for name in about["Study Assay File Name"]:
        table = _table(study, name)
        for file in filter(None, table[_ASSIGNMENTS].unique() if _ASSIGNMENTS in table else []):
            runs[file] |= _sample_of_each_run(table)
    files = {str(place): file for place, file in enumerate(runs, start=1)}
    assays = []
    sample_of: dict[str, str] = {}
    for key in asked_for(study, number, files) if files else []:
        source = _file(study, files[key])
        try:
            assay = _assay(key, source)
        except InputError as error:
            notes.append(Note("assays", f"Left out the assay {key}. {error}"))
            continue
        samples = {run: runs[files[key]].get(run, run) for run in assay.intensities.columns}
        if len(set(samples.values())) == len(samples):
            assay = assay._replace(intensities=assay.intensities.rename(columns=samples))
            samples = {sample: sample for sample in samples.values()}
        assays.append(assay)
        sample_of |= samples
    if not assays:
        cause = " ".join(notes[1:]) or "It names no metabolite assignment file."
        raise bad_reply(f"MetaboLights has no table of intensities for {study}. {cause}")
    design = _design(_table(study, about["Study File Name"][0]), sample_of, notes)
    return deposit_of(study, assays, design, notes)


def _investigation(study: str) -> defaultdict[str, list[str]]:
    path = f"{study}/{_INVESTIGATION}"
    try:
        text = METABOLIGHTS.text(path)
    except ServiceError as error:
        if error.status != 404:
            raise
        raise bad_reply(
            f"MetaboLights has no public study {study}. Check the accession, and that it is released."
        ) from None
    about = defaultdict[str, list[str]](list)
    for line in text.splitlines():  # each alone, so that a stray quote cannot swallow the rest
        label, *cells = next(csv.reader([line], delimiter="\t")) or [""]
        about[label.strip()] += [cell.strip() for cell in cells if cell.strip()]
    if not about["Study File Name"]:
        raise METABOLIGHTS.unexpected(path, "an investigation that names no table of samples")
    return about


def _file(study: str, name: str) -> Source:
    return Source(name, METABOLIGHTS.fetch(f"{study}/{quote(name, safe='')}", max_bytes=300 * MEGABYTE))


def _table(study: str, name: str) -> pd.DataFrame:
    table = read_table(_file(study, name))
    if _SAMPLE not in table:
        raise METABOLIGHTS.unexpected(f"{study}/{name}", f"a table without the column '{_SAMPLE}'")
    return table


def _sample_of_each_run(table: pd.DataFrame) -> dict[str, str]:
    """The sample for each name that a column of intensities may have: a run's or a sample's."""
    columns = [*(heading for heading in table if heading.endswith("Assay Name")), _SAMPLE]
    return {
        run: sample for column in columns for run, sample in zip(table[column], table[_SAMPLE], strict=True)
    }


def _assay(key: str, source: Source) -> Assay:
    read = recognise(open_document(source), Hints()).plan.read()
    infer_scale(read, None, source.name)  # refuses a table without values
    features = read.features.reindex(columns=["name", "formula", "mz", "rt"]).rename(columns={"rt": "rt (s)"})
    ids = read.annotations.groupby("row_id")["entity_id"].agg(";".join)
    features = features.assign(name=features["name"].astype("str").fillna(features.index.to_series()))
    return Assay(key, f"'{source.name}'", read.intensities, features.assign(database_id=ids))


def _design(table: pd.DataFrame, sample_of: dict[str, str], notes: list[str]) -> pd.DataFrame:
    described = table[[heading for heading in table if not _BOOKKEEPING.match(heading)]]
    described = described.rename(columns={"sample": "sample (2)"})
    columns = pd.DataFrame({"sample": list(sample_of), _SAMPLE: list(sample_of.values())}, dtype="str")
    repeated = columns[_SAMPLE][columns[_SAMPLE].duplicated()].unique()
    if not len(repeated):
        return described.rename(columns={_SAMPLE: "sample"})
    text = (
        f"More than one run of {counted(len(repeated), 'sample')}: {listed(repeated, 3)}. Each run counts as "
        "a sample here, which overstates the evidence. Leave out all but one run of each."
    )
    notes.append(Note("repeated_runs", text))
    return columns.merge(described, on=_SAMPLE)
