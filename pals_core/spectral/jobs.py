"""What the files of a GNPS or MS2LDA job are, whether they come as a task, an archive, a folder or singly."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import pandas as pd

from pals_core._utils.errors import InputError, bad_file
from pals_core._utils.notes import Note
from pals_core._utils.wording import listed
from pals_core.libraries.files.file import LibraryFile
from pals_core.spectral.columns import Role, role_of
from pals_core.spectral.tasks import Task
from pals_core.tabular.document import open_document
from pals_core.tabular.folders import archive_members, as_folder, folder_members, mark_as_input
from pals_core.tabular.source import File, Source, container, open_source, unpack
from pals_core.tabular.tables import header_row, read_table

TableInput: TypeAlias = File | pd.DataFrame

# Where the workflows put each table, best first. A job holds earlier stages of some under other names.
_PLACES = {
    "nodes": ("clustersummary_with_network", "clusterinfo_summary/", "withcomponentid/"),
    "edges": ("filtered_pairs", "networkedges_selfloop/"),
    "hits": ("merged_results_with_gnps", "db_result/"),
    "motifs": ("motifs_in_scans", "view_all_motifs", "ms2lda_viz"),
    "motif names": (),
}
# Classical networking also writes tables of presence and of spectrum counts, which are no intensities.
CLASSICAL_QUANTITIES = "featuretable_reformatted_precursorintensity.csv"
# Analogues are other compounds than the feature, so they must not name it.
_NEVER_READ = re.compile(
    r"(^|/)db_analog|\.(mgf|msp|mzx?ml|graphml|xml|html?|qz[av]|biom|png|svg|pdf|bin|pkl|log|ya?ml)$",
    re.IGNORECASE,
)
_MODEL_START = re.compile(
    rb'\s*(\[\s*\[\s*"|\{.*"(clustered_smiles_data|optimized_motifs_data|lda_dict|spectra_data)")', re.DOTALL
)
_ID_IN_NAME = re.compile(r"(?<![0-9a-z])[0-9a-f]{32}(?![0-9a-z])")


class Table(NamedTuple):
    """A table that was recognised by its head. The rest is read when it is needed."""

    role: Role
    name: str
    origin: Source | pd.DataFrame
    sheet: str | None = None
    is_json: bool = False

    def read(self) -> pd.DataFrame:
        if isinstance(self.origin, pd.DataFrame):
            return self.origin
        return read_table(self.origin, sheet=self.sheet)


@dataclass(frozen=True)
class Job:
    """Made by ``open_job``. ``bundles`` names the folders and archives that files came in."""

    name: str
    files: tuple[Source | pd.DataFrame, ...]
    bundles: tuple[str, ...]

    @cached_property
    def tables(self) -> list[Table]:
        tables = []
        for file in self.files:
            if table := recognise(file):
                mark_as_input(file)
                tables.append(table)
        return tables

    def has(self, role: Role) -> bool:
        return any(table.role == role for table in self.tables)

    def table(self, role: Role, notes: list[str]) -> Table | None:
        """The table of a role. Two that could each define the sets are refused."""
        tables = [table for table in self.tables if table.role == role]
        placed = ([table for table in tables if place in table.name.lower()] for place in _PLACES[role])
        tables = next(filter(None, placed), tables)
        if len(tables) > 1:
            names = listed(table.name for table in tables)
            if role in ("nodes", "motifs"):
                raise bad_file(f"There is more than one table of {role}: {names}. Give one job at a time.")
            notes.append(Note("files_used", f"Of the tables of {role}, {names}, only the first was read."))
        return next(iter(tables), None)

    def task_of(self, nodes: Table) -> Task | None:
        """The GNPS2 task, from the name of the download, since its tables do not say."""
        folders = nodes.name.rpartition("nf_output/")
        ids = set(_ID_IN_NAME.findall(folders[0]) or _ID_IN_NAME.findall(" ".join(self.bundles)))
        classical = any(
            file.name.endswith(CLASSICAL_QUANTITIES) for file in self.files if isinstance(file, Source)
        )
        return Task(ids.pop(), 2, classical) if folders[1] and len(ids) == 1 else None

    def file_at(self, places: Iterable[str]) -> Source | None:
        """The file whose path holds the first of these parts that any has."""
        sources = [file for file in self.files if isinstance(file, Source)]
        for place in places:
            found = [source for source in sources if place in source.name.lower()]
            if len(found) > 1:
                names = listed(source.name for source in found)
                raise bad_file(
                    f"{self.name} holds {names}, where a job has one such table. Keep one of them."
                )
            if found:
                mark_as_input(found[0])
                return found[0]
        return None


def open_job(*given: TableInput) -> Job:
    """Any mix of folders, archives and tables."""
    names, bundles = [], []
    files: list[Source | pd.DataFrame] = []
    for item in given:
        if isinstance(item, pd.DataFrame):
            names.append("your table")
            files.append(item)
            continue
        name, members, alone = _contents(item)
        names.append(name)
        bundles += [] if alone else [name]
        files += [member for member in members if alone or not _NEVER_READ.search(member.name)]
    return Job(", ".join(names), tuple(files), tuple(bundles))


def _contents(given: File) -> tuple[str, list[Source], bool]:
    if folder := as_folder(given):
        # Inside nf_output, the folder above is the one that is named after the task.
        prefix = "nf_output/" if folder.name == "nf_output" else ""
        members = [Source(prefix + member.name, member.content) for member in folder_members(folder)]
        return (folder.parent if prefix else folder).name, members, False
    source = open_source(given)
    packed = archive_members(source)
    return source.name, [source] if packed is None else packed, packed is None


def recognise(file: Source | pd.DataFrame) -> Table | None:
    if isinstance(file, pd.DataFrame):
        cells = LibraryFile(file).table.reset_index(drop=True)
        cells.index += 1
        cells.attrs = {"source": "your table"}
        return Table(role, "your table", cells) if (role := role_of(list(cells.columns))) else None
    with suppress(InputError):  # then it is none of these, and whoever reads it next says what is wrong
        inner = unpack(file)
        if container(inner) == "text" and _MODEL_START.match(inner.start(1 << 16)):
            return Table("motifs", file.name, inner, is_json=True)
        for sheet, grid in open_document(file).filled().items():
            if role := role_of(grid.head[header_row(grid.head)]):
                return Table(role, file.name, file, sheet or None)
    return None


def jobs_among(sources: Sequence[Source]) -> tuple[dict[Source, Job], list[Source]]:
    """The files that are or hold a job's tables, loose ones first; and the other files."""
    jobs = {}
    for source in sources:
        with suppress(InputError):
            if (job := open_job(source)).tables:
                jobs[source] = job
    # An MS2LDA job comes last, since it may hold a copy of the network.
    ranked = sorted(jobs.items(), key=lambda pair: (bool(pair[1].bundles), pair[1].has("motifs")))
    return dict(ranked), [source for source in sources if source not in jobs]


def find_table(jobs: Sequence[Job], role: Role, notes: list[str]) -> Table | None:
    """The table of a role, from the first job that has one."""
    having = [job for job in jobs if job.has(role)]
    if len(having) > 1:
        text = f"The {role} were taken from {having[0].name}, not from {having[1].name}."
        notes.append(Note("files_used", text))
    return having[0].table(role, notes) if having else None
