"""Finding a study among files that include a job, or some of its tables."""

from collections.abc import Iterable
from contextlib import suppress

from pals_core.errors import InputError
from pals_core.readers.sorting import SortedFiles, sort_files
from pals_core.readers.source import File, Source
from pals_core.spectral.jobs import Job, open_job


def study_in(given: File, notes: list[str]) -> SortedFiles | None:
    """The tables of the study in a job's folder or archive. None for anything else."""
    job = open_job(given)
    if not job.bundles:
        return None
    if files := job.study_files(notes):
        return files
    if not job.tables:
        return None
    files = sort_files(_other_files(job))
    if files.intensities is None:
        raise InputError(
            f"{job.name} holds no table of intensities. Give the peak table itself, or the whole download "
            "of a feature-based networking job: classical networking and MS2LDA jobs have no such table."
        )
    roles = zip(files._fields, files[:3], strict=False)
    read = ", ".join(f"'{file.name}' as the {role}" for role, file in roles if file)
    notes.append(f"From {job.name}, read {read}.")
    return files


def sort_with_jobs(sources: Iterable[Source]) -> SortedFiles:
    """As ``sort_files``. A job stays whole among the ``others``, and a design beside it outranks its own."""
    own, plain, spectral = SortedFiles(), [], []
    for source in sources:
        job, packed = None, None
        with suppress(InputError):  # it is met again, and reported, when the file is read
            job = open_job(source)
            packed = job.study_files([]) if job.bundles else None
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
    return SortedFiles(
        own.intensities or rest.intensities, rest.annotations, rest.design or own.design, others
    )


def _other_files(job: Job) -> list[Source]:
    taken = {table.name for table in job.tables}
    return [file for file in job.files if isinstance(file, Source) and file.name not in taken]
