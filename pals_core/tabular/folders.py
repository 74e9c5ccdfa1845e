"""The files in a folder, a zip or a tar. Nothing is unpacked to disk."""

import os
import tarfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO

from pals_core._utils.errors import bad_file
from pals_core._utils.files import protect
from pals_core.tabular import limits
from pals_core.tabular.source import Source, container, unpack, zip_members

_TAR_MARK = slice(257, 262)


def as_folder(given: object) -> Path | None:
    if not isinstance(given, str | os.PathLike) or not os.fspath(given):
        return None
    path = os.path.expanduser(given)  # noqa: PTH111
    return Path(path).resolve() if os.path.isdir(path) else None  # noqa: PTH112 (Path raises on long names)


@dataclass(frozen=True)
class _InFolder:
    path: Path

    def __call__(self) -> IO[bytes]:
        return self.path.open("rb")


def mark_as_input(file: object) -> None:
    """Protect a folder's file from being overwritten. Unused files are not, as results may lie there."""
    if isinstance(file, Source) and isinstance(file.content, _InFolder):
        protect(file.content.path)


def folder_members(folder: Path) -> list[Source]:
    if not os.access(folder, os.R_OK | os.X_OK):  # it would look empty
        raise bad_file(f"The folder {folder} cannot be entered. Check who may open it.")
    paths = list(islice(folder.rglob("*"), limits.MAX_MEMBERS + 1))
    limits.check(folder.name, len(paths), limits.MAX_MEMBERS, "files in a folder")
    names = {path.relative_to(folder).as_posix(): path for path in paths if path.is_file()}
    return [Source(name, _InFolder(names[name])) for name in sorted(names) if _is_visible(name)]


def archive_members(source: Source) -> list[Source] | None:
    """The files in a zip or tar, or None if the source is neither."""
    inner = unpack(source)
    if container(inner) == "zip":
        return zip_members(inner)
    if inner.start(_TAR_MARK.stop)[_TAR_MARK] != b"ustar":
        return None
    with _open_tar(inner) as archive:
        entries = list(islice(archive, limits.MAX_MEMBERS + 1))
    limits.check(source.name, len(entries), limits.MAX_MEMBERS, "files in an archive")
    return [
        Source(entry.name.removeprefix("./"), partial(_open_entry, inner, entry))
        for entry in entries
        if entry.isfile() and _is_visible(entry.name)
    ]


def _is_visible(path: str) -> bool:
    return not any(part.startswith((".", "~$", "__MACOSX")) for part in Path(path).parts)


@contextmanager
def _open_tar(source: Source) -> Iterator[tarfile.TarFile]:
    try:
        with source.open() as stream, tarfile.open(fileobj=stream, mode="r:") as archive:
            yield archive
    except tarfile.TarError as error:
        raise bad_file(f"{source.name} is damaged or cut short ({error}). Download it again.") from error


@contextmanager
def _open_entry(source: Source, entry: tarfile.TarInfo) -> Iterator[IO[bytes] | None]:
    limits.check_bytes(f"{entry.name} in {source.name}", entry.size)
    with _open_tar(source) as archive:
        yield archive.extractfile(entry)
