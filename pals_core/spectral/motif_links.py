"""Which spectrum holds which Mass2Motif, from each of the files that MS2LDA's versions write."""

import json
from typing import Any, NamedTuple

import pandas as pd

from pals_core._utils.errors import InputError, bad_sets
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted
from pals_core.spectral import columns
from pals_core.spectral.columns import labels, numbers, texts
from pals_core.spectral.jobs import Table
from pals_core.tabular.source import Source
from pals_core.tabular.vocabulary import Headings

_ID_FIELDS = ("feature_id", "featureid", "row_id", "scans", "scan", "scan_number")
_MZ_AND_RT = r"^(\d+\.\d+)_(\d+(?:\.\d+)?)$"  # how ms2lda.org names the spectra of a peak list
_UNFILTERED_EXPORT = Headings("parentrt")


class Links(NamedTuple):
    """The links between spectra and motifs in one file.

    Attributes:
        rows: ``feature``, ``motif``, ``probability``, ``overlap``, ``mz``, ``rt``, ``annotation`` and
            ``motifdb``.
        filtered: Whether the program that wrote the file applied thresholds of its own.
        numbered: Whether ``feature`` holds feature ids, and not merely MS2LDA's names for the spectra.
    """

    rows: pd.DataFrame
    filtered: bool
    numbered: bool


def read_links(found: Table, notes: list[str]) -> Links:
    if not found.is_json:
        table = found.read()
        notes += table.attrs.get("notes", ())
        return _from_table(table, found.name, notes, filtered=not columns.heading(table, _UNFILTERED_EXPORT))
    assert isinstance(found.origin, Source)
    try:
        content = json.loads(found.origin.data)
        if isinstance(content, list):
            table = pd.DataFrame(content, columns=["motif", "document", "probability", "overlap"])
        else:
            table = _model_table(content, found.name, notes)
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise bad_sets(
            f"{found.name} is cut short, or not as MS2LDA writes it ({type(error).__name__}: {error}). "
            "Give ms2lda_viz.json.gz as it was saved, or a table of features and motifs."
        ) from error
    table = table.astype("str").fillna("")
    table.index += 1
    table.attrs = {"source": found.name, "decimal": "."}
    return _from_table(table, found.name, notes, filtered=False)


def _from_table(table: pd.DataFrame, name: str, notes: list[str], *, filtered: bool) -> Links:
    features, documents = labels(table, columns.SCAN), labels(table, columns.DOCUMENT)
    numbered = bool(features.ne("").any())
    mz, rt = numbers(table, columns.MZ), columns.seconds(numbers(table, columns.RT))
    if not numbered:
        features = documents
        in_name = documents.str.extract(_MZ_AND_RT).astype(float)
        mz, rt = in_name[0].fillna(mz), columns.seconds(in_name[1]).fillna(rt)
    rows = pd.DataFrame(
        {
            "feature": features,
            "motif": labels(table, columns.MOTIF),
            "probability": _share(table, columns.PROBABILITY, name),
            "overlap": _share(table, columns.OVERLAP, name),
            "mz": mz.where(mz > 0),
            "rt": rt,
            "annotation": texts(table, columns.ANNOTATION),
            "motifdb": texts(table, columns.MOTIFDB),
        }
    )
    complete = rows["feature"].ne("") & rows["motif"].ne("")
    if not complete.any():
        raise bad_sets(f"{name} links no feature to a motif. Export it again once MS2LDA has finished.")
    if not complete.all():
        text = f"Left out of {name}: {counted(int((~complete).sum()), 'row')} with no feature or no motif."
        notes.append(Note("rows_left_out", text))
    return Links(rows[complete], filtered, numbered)


def _share(table: pd.DataFrame, kind: Headings, name: str) -> pd.Series:
    values = numbers(table, kind, strict=True)
    if (wrong := (values < 0) | (values > 1.001)).any():
        raise bad_sets(
            f"{name}, line {wrong.idxmax()}, column '{columns.heading(table, kind)}': "
            f"{values[wrong].iloc[0]:g} is not between 0 and 1. Check that a spreadsheet has not moved the "
            "decimal mark."
        )
    return values


def _model_table(content: dict[str, Any], name: str, notes: list[str]) -> pd.DataFrame:
    """MS2LDA 2.0's model as a table. Its ``spec_7`` is the seventh document, and no feature's id."""
    model, spectra = content["lda_dict"], [spectrum["metadata"] for spectrum in content["spectra_data"]]
    field = next((field for field in _ID_FIELDS if _tells_apart(spectra, field)), None)
    if field:
        notes.append(Note("joined", f"Feature ids were taken from the '{field}' of the spectra in {name}."))
    annotations = {
        motif["metadata"].get("id"): _annotation(motif["metadata"])
        for motif in content.get("optimized_motifs_data", ())
    }
    rows, n_lost = [], 0
    for document, motifs in model["theta"].items():
        position = model["doc_to_spec_index"].get(document.removeprefix("spec_"), -1)
        if position < 0:
            n_lost += 1
            continue
        spectrum, overlaps = spectra[position], model["overlap_scores"].get(document, {})
        facts = [spectrum.get(key) for key in (field, "precursor_mz", "retention_time")]
        rows += [
            (
                f"spectrum {position + 1}",
                *facts,
                motif,
                probability,
                overlaps.get(motif, 0),
                annotations.get(motif),
            )
            for motif, probability in motifs.items()
        ]
    if n_lost:
        text = f"Left out of {name}: {counted(n_lost, 'document')} that it traces to no spectrum."
        notes.append(Note("rows_left_out", text, count=n_lost))
    headings = ["document", "scan", "precursor mass", "retention time", "motif", "probability", "overlap"]
    return pd.DataFrame(rows, columns=[*headings, "annotation"], dtype=object)


def _tells_apart(spectra: list[dict[str, Any]], field: str) -> bool:
    """Whether a field differs among the spectra. Some programs write -1 as every scan number."""
    values = [str(spectrum[field]) for spectrum in spectra if spectrum.get(field) is not None]
    return len(set(values)) > len(spectra) / 2


def _annotation(metadata: dict[str, Any]) -> str:
    given = (metadata.get(field) for field in ("short_annotation", "annotation"))
    return next((text for text in given if isinstance(text, str) and text), "")
