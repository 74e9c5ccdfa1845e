"""From dropped files to a project's inputs. What each file is, is told from its content."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, count
from typing import Any

from pals_core._utils.errors import InputError, bad_file
from pals_core._utils.notes import Note
from pals_core._utils.wording import listed
from pals_core.libraries.own_sets import own_sets
from pals_core.loading.job_files import sort_with_jobs
from pals_core.loading.library import load_library
from pals_core.loading.mz_files import second_peak_table
from pals_core.model.study import MODES
from pals_core.preparation.ion_modes import join_modes, with_samples_of
from pals_core.project.inputs import OWN_SETS, Inputs, LibraryChoice, PeakTable
from pals_core.project.project import Project
from pals_core.spectral.jobs import Job, jobs_among
from pals_core.tabular.source import Source


def read_files(
    files: Sequence[Source], reading: Mapping[str, Any], provenance: tuple[str, ...] = ()
) -> Inputs:
    """Each file in its role. Raises InputError if they hold no study."""
    second = second_peak_table(files)
    roles = sort_with_jobs(file for file in files if file is not second)
    if roles.intensities is None:
        raise bad_file(
            f"Found no table of intensities in {listed(file.name for file in files)}. "
            "Add the table that has a value for each feature in each sample."
        )
    table = PeakTable(roles.intensities, roles.annotations, roles.design, reading)
    own = {"The sets in your table": LibraryChoice(OWN_SETS)} if own_sets(table.study) else {}
    notes: list[str] = []
    inputs = Inputs(tuple(files), (table,), libraries=_libraries(roles.others, notes) | own)
    if second is not None:
        try:
            inputs = with_other_mode(inputs, second)
            text = f"{second.name} has the same samples: matching by m/z takes it as the other ion mode."
            notes.append(Note("files_used", text))
        except InputError as error:
            notes.append(Note("files_used", f"{second.name} was not used as the other ion mode. {error}"))
    return replace(inputs, provenance=provenance, notes=tuple(notes))


def _libraries(files: Sequence[Source], notes: list[str]) -> dict[str, LibraryChoice]:
    jobs, others = jobs_among(files)
    choices = _spectral_choices(jobs)
    if jobs and not choices:
        text = f"To use {listed(file.name for file in jobs)}, add GNPS's node table or MS2LDA's motifs."
        notes.append(Note("files_used", text))
    readable = {}
    for label, choice in (choices | {file.name: LibraryChoice(file) for file in others}).items():
        try:
            choice.load()
            readable[label] = choice
        except InputError as error:
            why = "" if label in choices else ": it is no second table that fits, nor a library"
            notes.append(Note("files_used", f"{label} was not used{why}. {error}"))
    return readable


def _spectral_choices(jobs: Mapping[Source, Job]) -> dict[str, LibraryChoice]:
    """The families and the motifs of GNPS's and MS2LDA's files, each described by all the other files."""

    def holding(*roles: str) -> list[Source]:
        return [file for file, job in jobs.items() if any(table.role in roles for table in job.tables)]

    def choice(source: Source, **options: Any) -> LibraryChoice:
        network = [file for file in holding("nodes", "edges", "hits") if file is not source]
        return LibraryChoice(source, {"network": network, **options})

    choices = {}
    if nodes := holding("nodes"):  # load_library ranks its source last, so the first file's nodes are used
        choices["Molecular families (GNPS)"] = choice(nodes[-1], sets="families")
    names = next((file for file in holding("motif names") if not jobs[file].bundles), None)
    for place, file in enumerate(holding("motifs")):
        label = f"Mass2Motifs ({file.name if place else 'MS2LDA'})"
        choices[label] = choice(file, sets="motifs", motif_names=names)
    return choices


def with_other_mode(inputs: Inputs, file: Source) -> Inputs:
    """With the peak table of the other ion mode. Raises InputError if the two do not belong together."""
    first = inputs.tables[0]
    second = PeakTable(file, reading={"scale": inputs.reading.get("scale")})
    join_modes(dict(zip(MODES, (first.study, with_samples_of(first.study, second.study)), strict=True)))
    files = tuple(dict.fromkeys([*inputs.files, file]))
    return replace(inputs, files=files, tables=(first, second), shared_design=True)


def without_other_mode(inputs: Inputs) -> Inputs:
    first, second = inputs.tables
    files = tuple(file for file in inputs.files if file != second.intensities)
    return replace(inputs, files=files, tables=(first,))


def reread(project: Project, files: Sequence[Source], reading: Mapping[str, Any]) -> Project:
    """The project after another reading of its table. Edits and preparation stay while they fit."""
    inputs = read_files(files, reading, project.inputs.provenance)
    old, new = project.inputs.studies[0].design, inputs.studies[0].design
    shared = old.index.intersection(new.index)
    if shared.empty or not old.loc[shared].equals(new.loc[shared]):
        return project.revised(inputs, edits={}, preparation={})
    with suppress(InputError):
        return project.revised(inputs)
    return project.revised(inputs, preparation={})


def main_file(files: Sequence[Source]) -> Source | None:
    """The file that is, or holds, the table of intensities."""
    return next((file for file in files if sort_with_jobs([file]).intensities is not None), None)


def joined(at_hand: Sequence[Source], dropped: Sequence[Source]) -> list[Source]:
    """All the files, where a dropped one replaces its copy, or the annotations or design at hand."""
    old, new = sort_with_jobs(at_hand), sort_with_jobs(dropped)
    replaced = [new.annotations and old.annotations, new.design and old.design]
    in_use = (main_file(at_hand), second_peak_table(at_hand), old.annotations, old.design)
    kept = [
        file
        for file in at_hand
        if file not in replaced and not any(_is_version_of(file, other, file in in_use) for other in dropped)
    ]
    return [*kept, *named_apart(dropped, kept)]


def _is_version_of(old: Source, new: Source, in_use: bool) -> bool:
    """A copy; or, under the same name, the same tables of a job, or a file for one that was of no use."""
    if old.data == new.data:
        return True
    if old.name != new.name or in_use:
        return False
    if tables := _job_tables(old):
        return tables == _job_tables(new)
    try:
        load_library(old)
    except InputError:
        return True
    return False


def _job_tables(file: Source) -> set[str]:
    return {table.role for job in jobs_among([file])[0].values() for table in job.tables}


def named_apart(files: Iterable[Source], at_hand: Iterable[Source] = ()) -> list[Source]:
    """The files, with a second ``features.csv`` as ``features (2).csv``: pages tell them apart by name."""
    taken, named = {file.name.casefold() for file in at_hand}, []
    for file in files:
        stem, dot, extension = file.name.partition(".")
        names = chain([file.name], (f"{stem} ({number}){dot}{extension}" for number in count(2)))
        name = next(name for name in names if name.casefold() not in taken)
        taken.add(name.casefold())
        named.append(replace(file, name=name))
    return named
