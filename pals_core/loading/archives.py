"""The study inside an archive, a job or a repository's deposit."""

from pals_core._utils.errors import bad_file
from pals_core._utils.notes import Note
from pals_core._utils.wording import listed
from pals_core.loading.fetching import opened_once
from pals_core.loading.job_files import study_files_in
from pals_core.loading.sorting import NO_TABLE, SortedFiles, sort_files
from pals_core.services.studies import fetch_study, means_accession
from pals_core.tabular import limits
from pals_core.tabular.source import File, Source, container, open_source, unpack, zip_members


def from_archive(file: File, notes: list[str]) -> tuple[Source, SortedFiles]:
    """The intensity table in a zip of several files, and what came with it. Any other file stands alone."""

    if means_accession(file):
        deposit = fetch_study(str(file))
        notes += deposit.notes
        return deposit.intensities, SortedFiles(*deposit.tables)
    file = opened_once(file)
    if (job := study_files_in(file, notes)) and job.intensities:
        return job.intensities, job
    source = unpack(open_source(file))
    if container(source) != "zip":
        return source, SortedFiles()
    members = zip_members(source)
    tables = [member for member in members if not NO_TABLE.search(member.name)]
    limits.check(source.name, len(tables), limits.MAX_TABLES, "tables in an archive")
    packed = sort_files(tables)
    if packed.intensities is None:
        raise bad_file(
            f"{source.name} holds {listed(member.name for member in members) or 'no files'}, and no "
            f"intensity table. Give the table itself, as CSV, TSV, .xlsx or Parquet."
        )
    roles = [
        f"'{member.name}' as the {role}"
        for role, member in zip(packed._fields, packed[:3], strict=False)
        if member
    ]
    unused = f" Not used: {listed(other.name for other in packed.others)}." if packed.others else ""
    notes.append(Note("files_used", f"From {source.name}, read {', '.join(roles)}.{unused}"))
    return packed.intensities, packed
