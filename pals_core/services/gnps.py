"""The tables of a public job on GNPS or GNPS2, by its task id."""

import io
import tempfile
import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from pals_core._utils.cache import Cache
from pals_core.services.http import MEGABYTE, Service, ServiceError, require_online
from pals_core.spectral.jobs import CLASSICAL_QUANTITIES, open_job, recognise
from pals_core.spectral.tasks import Task, parse_task
from pals_core.tabular.source import Source

GNPS = Service("GNPS", "https://gnps.ucsd.edu/ProteoSAFe", "PALS_GNPS_URL")
GNPS2 = Service("GNPS2", "https://gnps2.org", "PALS_GNPS2_URL")
# A task lives on the one server that ran it.
_GNPS2_SERVERS = (
    GNPS2,
    *(Service("GNPS2", f"https://{name}.gnps2.org", GNPS2.variable) for name in ("beta", "de")),
)

_NODES = "nf_output/networking/clustersummary_with_network.tsv"
_MOTIFS = "nf_output/ms2lda_nf_motifs_in_scans.tsv"
_QUANTITIES = "nf_output/clustering/featuretable_reformated.csv"
_CLASSICAL = f"nf_output/clustering/{CLASSICAL_QUANTITIES}"
_WITH_NODES = (
    _QUANTITIES,
    "nf_output/metadata/merged_metadata.tsv",
    "nf_output/networking/filtered_pairs.tsv",
    "nf_output/library/merged_results_with_gnps.tsv",
)
_UNFINISHED = ("RUNNING", "LAUNCHING", "QUEUED", "FAILED", "SUSPENDED")
_MAX_BYTES = 1000 * MEGABYTE

JOBS: Cache[Source] = Cache(lambda job: len(job.data), max_bytes=200 * MEGABYTE, max_entries=8)

Files = dict[str, bytes]


class _UnfinishedError(ServiceError):
    """The task was found, so there is no need to look for it elsewhere."""


def fetch_job(id_or_link: str) -> Source:
    """A zip of the job's tables, laid out as in its download. Of a link, only the task id is used."""
    task = parse_task(id_or_link)
    require_online("GNPS")
    return JOBS.fetch(task.id, lambda: _fetch(task))


def _fetch(task: Task) -> Source:
    ways: dict[int, Callable[[str], Files]] = {2: _from_gnps2, 1: _from_gnps}
    failures = []
    for generation in [task.generation] if task.generation else ways:
        try:
            return _zipped(f"GNPS task {task.id}", ways[generation](task.id))
        except _UnfinishedError:
            raise
        except ServiceError as error:
            failures.append(str(error))
    raise ServiceError(
        f"The task {task.id} could not be fetched. {' '.join(failures)} "
        "If you can open the job in your browser, download its results there and give that file."
    )


def _from_gnps2(task: str) -> Files:
    for server in _GNPS2_SERVERS:
        for path in (_NODES, _MOTIFS):
            if content := _result_file(server, task, path):
                if recognise(Source(path, content)) is None:
                    raise server.unexpected(path, "a table of another kind")
                others = _WITH_NODES if path == _NODES else ()
                files = {path: content} | {other: _result_file(server, task, other) for other in others}
                if others and not files[_QUANTITIES]:
                    files[_CLASSICAL] = _result_file(server, task, _CLASSICAL)
                return files
        _check_finished(server, "status.json", task)
    raise ServiceError("GNPS2 has no public networking or MS2LDA job with this id.")


def _result_file(server: Service, task: str, path: str) -> bytes:
    """One file of a job, or no bytes if the job lacks it. Any other failure raises."""
    query = {"task": task, "file": path}
    try:
        content = server.fetch("resultfile", query=query, max_bytes=_MAX_BYTES, may_be_empty=True)
    except ServiceError as error:
        if error.status in (400, 404):
            return b""
        raise
    return content if content.strip() else b""


def _from_gnps(task: str) -> Files:
    _check_finished(GNPS, "status_json.jsp", task)
    views = ["download_cytoscape_data", "view_all_motifs"]
    if "MS2LDA" in _field(GNPS, "QueryTaskDetails", task, "workflow"):
        views.reverse()
    for view in views:
        files = _view(task, view)
        if not files:
            continue
        if view == "download_cytoscape_data" and not any("metadata_" in name for name in files):
            query = {"task": task, "file": "metadata_merged/", "block": "main"}
            with suppress(ServiceError):  # its reply for a job without metadata is not documented
                files["metadata_merged/metadata.tsv"] = GNPS.fetch(
                    "DownloadResultFile", query=query, brief=True
                )
        return files
    raise ServiceError("GNPS has no public networking or MS2LDA job with this id.")


def _view(task: str, view: str) -> Files:
    """The tables in one of GNPS's downloads, if they define sets, without the bulky spectra."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "GNPS's download")
        with path.open("w+b") as file:
            try:
                query = {"task": task, "view": view}
                GNPS.download("DownloadResult", file, query=query, post=b"", max_bytes=_MAX_BYTES)
            except ServiceError as error:
                if error.status in (400, 404):
                    return {}
                raise
        if not zipfile.is_zipfile(path):
            raise GNPS.unexpected("DownloadResult", "something that is no whole zip")
        job = open_job(path)
        if not (job.has("nodes") or job.has("motifs")):
            return {}
        return {file.name: file.data for file in job.files if isinstance(file, Source)}


def _check_finished(server: Service, path: str, task: str) -> None:
    if (status := _field(server, path, task, "status")) in _UNFINISHED:
        remedy = "Run it again" if status in ("FAILED", "SUSPENDED") else "Try again when it is done"
        raise _UnfinishedError(
            f"The task {task} has no results: {server.name} shows it as {status}. {remedy}."
        )


def _field(server: Service, path: str, task: str, name: str) -> str:
    """One field of a task's status, or "" on any failure, which the download will then report."""
    with suppress(ServiceError):
        if isinstance(reply := server.json(path, query={"task": task}, brief=True), dict):
            return str(reply.get(name, "")).upper()
    return ""


def _zipped(name: str, files: Files) -> Source:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path, data in files.items():
            if data:
                archive.writestr(zipfile.ZipInfo(path), data, zipfile.ZIP_DEFLATED, 1)
    return Source(name, content.getvalue())
