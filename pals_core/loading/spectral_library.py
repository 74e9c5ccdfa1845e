"""From the files of a job to a Library."""

from collections.abc import Mapping, Sequence

import pandas as pd

from pals_core._utils.checks import check_choice
from pals_core._utils.errors import bad_sets
from pals_core._utils.notes import Note
from pals_core.libraries.files import read_library
from pals_core.loading.fetching import opened_once
from pals_core.loading.spectral_options import SpectralOptions
from pals_core.model.library import Library
from pals_core.readers.companions import companion_tables
from pals_core.spectral.columns import Role
from pals_core.spectral.families import family_library
from pals_core.spectral.jobs import Job, TableInput, find_table, open_job
from pals_core.spectral.motif_links import read_links
from pals_core.spectral.motifs import motif_library
from pals_core.spectral.network import read_network

_DEFINED_BY: dict[str, Role] = {"families": "nodes", "motifs": "motifs"}


def read_any_library(source: TableInput, choices: SpectralOptions) -> Library:
    """The sets of a job or one of its tables, or else those of a GMT or a long table."""
    source = source if isinstance(source, pd.DataFrame) else opened_once(source)
    job = open_job(source)
    return spectral_library([job], choices) if job.tables or job.bundles else read_library(source)


def kinds_in(jobs: Sequence[Job]) -> list[str]:
    return [kind for kind, role in _DEFINED_BY.items() if any(job.has(role) for job in jobs)]


def spectral_library(jobs: Sequence[Job], choices: SpectralOptions) -> Library:
    notes: list[str] = []
    kind = _kind(jobs, choices, notes)
    network = read_network([*_networks(choices.network), *jobs], notes)
    if kind == "families":
        return family_library(network, notes)
    found = find_table(jobs, "motifs", notes)
    assert found is not None
    thresholds = {"probability": choices.min_probability, "overlap": choices.min_overlap}
    names = _names_table(jobs, choices, notes)
    return motif_library(read_links(found, notes), found.name, network, thresholds, names, notes)


def _kind(jobs: Sequence[Job], choices: SpectralOptions, notes: list[str]) -> str:
    kinds, name = kinds_in(jobs), jobs[0].name
    if not kinds:
        only = f"a table of {jobs[0].tables[0].role}, but " if jobs[0].tables else ""
        raise bad_sets(
            f"{name} holds {only}no sets. Molecular families are in GNPS's node table, which has the "
            "columns 'cluster index' and 'componentindex' or 'component'. Mass2Motifs are in MS2LDA's "
            "table of 'scan' and 'motif', or in ms2lda_viz.json.gz. Give one of those, or a single GMT."
        )
    kind = choices.sets or (kinds[-1] if choices.for_motifs else kinds[0])
    check_choice("kind of sets", kind, _DEFINED_BY)
    if kind not in kinds:
        raise bad_sets(f"{name} holds {kinds[0]}, and no {kind}. Give the job that made the {kind}.")
    if kind == "families" and choices.for_motifs:
        raise bad_sets(f"Molecular families have no use for '{choices.for_motifs[0]}'. Leave it out.")
    if len(kinds) > 1 and not (choices.sets or choices.for_motifs):
        text = f"{name} also holds Mass2Motifs. To test those, set 'sets' to 'motifs'."
        notes.append(Note("sets_unused", text, option="sets"))
    return kind


def _networks(given: TableInput | Sequence[TableInput] | None) -> list[Job]:
    if given is None:
        return []
    several: Sequence[TableInput] = given if isinstance(given, list | tuple) else [given]
    others = [open_job(each if isinstance(each, pd.DataFrame) else opened_once(each)) for each in several]
    for other in others:
        if not (other.has("nodes") or other.has("edges") or other.has("hits")):
            raise bad_sets(
                f"{other.name} is no part of a molecular network. Give GNPS's table of nodes, of edges "
                "('CLUSTERID1', 'CLUSTERID2') or of library hits, or the whole job."
            )
    return others


def _names_table(jobs: Sequence[Job], choices: SpectralOptions, notes: list[str]) -> pd.DataFrame | None:
    given = choices.motif_names
    if given is None:
        found = find_table(jobs, "motif names", notes)
        return None if found is None else found.read()
    if isinstance(given, Mapping):
        given = pd.DataFrame({"motif": list(given), "annotation": list(given.values())})
    table = companion_tables(given, "your table of motif names")[0]
    is_row_number = isinstance(given, pd.DataFrame) and given.shape[1] > 1 and given.index.name is None
    return table.drop(columns="index", errors="ignore") if is_row_number else table
