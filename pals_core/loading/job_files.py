"""Finding a study among files that include a job (a GNPS or MS2LDA download), or some of its tables."""

from collections.abc import Iterable
from contextlib import suppress

from pals_core._utils.errors import InputError, bad_file
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted
from pals_core.loading.sorting import SortedFiles, sort_files
from pals_core.spectral.hits import tidy_hit
from pals_core.spectral.jobs import CLASSICAL_QUANTITIES, Job, open_job
from pals_core.spectral.network import best_hits
from pals_core.tabular.source import File, Source, zipped
from pals_core.tabular.tables import read_table

# Where the workflows put these tables, best first.
_QUANTITIES = (
    "featuretable_reformated.csv",
    CLASSICAL_QUANTITIES,
    "quantification_table_reformatted/",
    "quantification_table/",
)
_METADATA = ("merged_metadata", "metadata_merged/", "metadata_table/")


def study_files_in(given: File, notes: list[str]) -> SortedFiles | None:
    """The tables of the study in a job's folder or archive. None for anything else."""
    job = open_job(given)
    if not job.bundles:
        return None
    if files := _own_study(job, notes):
        return files
    if not job.tables:
        return None
    files = sort_files(_other_files(job))
    if files.intensities is None:
        raise bad_file(
            f"{job.name} holds no table of intensities. Give the peak table itself, or the whole download "
            "of a networking job. MS2LDA jobs and GNPS1's classical networking have no such table."
        )
    roles = zip(files._fields, files[:3], strict=False)
    read = ", ".join(f"'{file.name}' as the {role}" for role, file in roles if file)
    notes.append(Note("files_used", f"From {job.name}, read {read}."))
    return files


def folder_as_zip(folder: File) -> Source:
    """The files of a job's folder that are read. Whatever else lies there is nobody's business."""
    job = open_job(folder)
    used = {table.name for table in job.tables}
    with suppress(InputError):  # it holds sets, and no study
        used |= {file.name for file in (study_files_in(folder, []) or ())[:3] if file}
    return Source(
        job.name,
        zipped({file.name: file for file in job.files if isinstance(file, Source) and file.name in used}),
    )


def sort_with_jobs(sources: Iterable[Source]) -> SortedFiles:
    """As ``sort_files``. A job stays whole among the ``others``, and a design beside it outranks its own."""
    own, plain, spectral = SortedFiles(), [], []
    for source in sources:
        job, packed = None, None
        with suppress(InputError):  # it is met again, and reported, when the file is read
            job = open_job(source)
            packed = _own_study(job, []) if job.bundles else None
        if job is None or not (packed or job.tables):
            plain.append(source)
            continue
        spectral.append(source)
        if packed is None:
            plain += _other_files(job)
        elif own.intensities is None:
            own = packed
    rest = sort_files(plain)
    unused = [rest.intensities] if rest.intensities and own.intensities else []
    others = (*spectral, *unused, *rest.others)
    annotations, design = rest.annotations or own.annotations, rest.design or own.design
    return SortedFiles(own.intensities or rest.intensities, annotations, design, others)


def _own_study(job: Job, notes: list[str]) -> SortedFiles | None:
    """The job's quantification, with its library hits and its metadata."""
    if (quantities := job.file_at(_QUANTITIES)) is None:
        return None
    metadata = job.file_at(_METADATA)
    if metadata is not None and _lists_samples(metadata):
        text = f"From {job.name}, read '{quantities.name}', with '{metadata.name}' as its metadata."
        notes.append(Note("files_used", text))
    else:
        metadata = None
        text = f"From {job.name}, read '{quantities.name}'. The job has no metadata on its samples."
        notes.append(Note("files_used", text))
    if quantities.name.endswith(CLASSICAL_QUANTITIES):
        text = (
            "Classical networking gives the highest precursor intensity among a cluster's spectra, and zero "
            "where none was fragmented. That is only a rough measure; a feature-based job has peak areas."
        )
        notes.append(Note("classical_networking", text, "warning"))
    return SortedFiles(quantities, _hits_as_annotations(job, notes), metadata)


def _hits_as_annotations(job: Job, notes: list[str]) -> Source | None:
    """The job's library hits as a table of annotations, so that it can be tested against pathways."""
    found = job.table("hits", [])
    if found is None or (hits := best_hits(found.read())["hit"]).empty:
        return None
    text = f"The job's library hits name {counted(len(hits), 'feature')}."
    notes.append(Note("library_hits", text, count=len(hits)))
    table = hits.map(tidy_hit).rename("entity_id").rename_axis("row_id")
    return Source(found.name, table.to_csv().encode())


def _lists_samples(metadata: Source) -> bool:
    """Whether a job's metadata says anything. Without any, GNPS leaves a stub with only file names."""
    if not metadata.start(100).strip(b'\xef\xbb\xbf"\t\r\n '):
        return False
    table = read_table(metadata)
    return len(table) > 0 and table.shape[1] > 1


def _other_files(job: Job) -> list[Source]:
    taken = {table.name for table in job.tables}
    return [file for file in job.files if isinstance(file, Source) and file.name not in taken]
