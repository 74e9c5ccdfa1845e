"""Finds the calls that make a result's inputs. Each is tried, so that none is offered that would not."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import pandas as pd

from pals_core._utils.errors import InputError
from pals_core.libraries.species import HUMAN
from pals_core.loading.job_files import sort_with_jobs
from pals_core.loading.library import all_libraries
from pals_core.loading.sorting import SortedFiles
from pals_core.model.library import Library
from pals_core.model.result import Result, run_of
from pals_core.model.study import Study
from pals_core.preparation.editing import edited
from pals_core.project.repeat.calls import Call
from pals_core.spectral.jobs import open_job
from pals_core.tabular.source import Source


class Origin(NamedTuple):
    """A visitor's files, and their arguments for ``read_study``, ``edited`` and ``prepare``."""

    files: Sequence[Source]
    reading: Mapping[str, Any]
    edits: Mapping[str, Any]
    preparation: Mapping[str, Any]
    library_files: Sequence[Source] = ()
    thresholds: Mapping[str, float | None] | None = None


def call_behind(result: Result, origin: Origin) -> Call | None:
    run = run_of(result)
    inputs: dict[str, Call | Source | None] = {
        name: _study_call(data, origin) if isinstance(data, Study) else _as_file(f"{name}.csv", data)
        for name, data in run.inputs.items()
    }
    if None in inputs.values():
        return None
    for call in _library_calls(run.library, inputs.get("study"), origin):
        with suppress(InputError):
            if _same_sets(call.run(), run.library):
                return Call(run.function, {**inputs, "library": call, **run.settings})
    return None


def _study_call(study: Study, origin: Origin) -> Call | None:
    """From the main table or, as for the other ion mode, from the file that the study is named after."""
    with suppress(InputError):
        files = sort_with_jobs(origin.files)
        for table in (files.intensities, *(file for file in files.others if file.name == study.source)):
            if table is not None and (call := _call_that_gives(study, table, files, origin)):
                return call
    return None


def _call_that_gives(study: Study, table: Source, files: SortedFiles, origin: Origin) -> Call | None:
    with suppress(InputError):
        given = {"intensities": table, "annotations": files.annotations, "design": files.design}
        reading = {**given, **origin.reading}
        if origin.edits.get("labels"):
            changed = edited(Call("read_study", reading).run(), **{**origin.edits, "exclude": ()})
            samples = _as_file("edited_samples.csv", changed.design.reset_index(names="sample name"))
            reading |= {"design": samples, "group": changed.group_column}
        elif origin.edits.get("group"):
            reading["group"] = origin.edits["group"]
        call = Call("read_study", reading | {"exclude": origin.edits.get("exclude")})
        if origin.preparation:
            call = Call("prepare", {"study": call, **origin.preparation})
        if _same_study(call.run(), study):
            return call
    return None


def _library_calls(library: Library, study: Call | Source | None, origin: Origin) -> Iterator[Call]:
    for name, entry in all_libraries().items():
        for species in entry.species or [library.species if entry.cut_to or entry.for_organism else None]:
            if species is None or library.species is None or species.startswith(library.species):
                usual = species in entry.species[:1] and len(entry.species) > 1
                usual |= bool(entry.for_organism) and species == HUMAN
                yield Call("load_library", {"source": name, "species": None if usual else species})
    thresholds = origin.thresholds if library.set_details else None
    for files in (origin.library_files, sort_with_jobs(origin.files).others):
        for file in files:
            yield Call("load_library", {"source": file, **(thresholds or {})})
            if library.member_details:
                network = [other for other in files if other is not file and _is_of_a_network(other)]
                choices = {"sets": "motifs" if library.set_details else "families", "network": network}
                yield Call("load_library", {"source": file, **choices, **(thresholds or {})})
    if isinstance(study, Call):
        yield Call("load_library", {"source": study})


def _is_of_a_network(file: Source) -> bool:
    job = open_job(file)
    return job.has("nodes") or job.has("edges") or job.has("hits")


def _same_study(first: Study, second: Study) -> bool:
    tables = ("intensities", "features", "annotations")
    return (
        all(getattr(first, name).equals(getattr(second, name)) for name in tables)
        and first.design.sort_index(axis=1).equals(second.design.sort_index(axis=1))
        and (first.scale, first.group_column) == (second.scale, second.group_column)
    )


def _same_sets(first: Library, second: Library) -> bool:
    if first.fingerprint == second.fingerprint:
        return True
    # Files read together and apart get other names and notes.
    content = ("id_type", "sets", "names", "formulae", "member_details")
    return first.id_type in ("own", "feature") and all(
        getattr(first, f) == getattr(second, f) for f in content
    )


def _as_file(name: str, table: pd.DataFrame) -> Source:
    return Source(name, table.to_csv(index=False).encode())
