"""A file, wherever it comes from: a path, an upload, or the inside of an archive."""

import gzip
import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO, Any, Literal

from pals_core._utils.errors import bad_file, too_large
from pals_core._utils.files import protect
from pals_core.tabular import limits

Opener = Callable[[], AbstractContextManager[Any]]
Container = Literal["text", "gzip", "zip", "xlsx", "xls", "parquet"]

_SIGNATURES: dict[bytes, Container] = {
    b"\x1f\x8b": "gzip",
    b"PK\x03\x04": "zip",
    b"PK\x05\x06": "zip",
    b"\xd0\xcf\x11\xe0": "xls",
    b"PAR1": "parquet",
}
_DEEPEST_NESTING = 3


@dataclass(frozen=True)
class Source:
    """A file's name, with its bytes or a function that opens them. Nothing is read until it is asked for."""

    name: str
    content: bytes | Opener = field(repr=False)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            with io.BytesIO(self.content) if isinstance(self.content, bytes) else self.content() as stream:
                yield stream
        except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile, NotImplementedError) as error:
            raise bad_file(
                f"{self.name} is damaged or cut short ({error}). Download or export it again."
            ) from error
        except OSError as error:
            raise bad_file(
                f"{self.name} cannot be read: {error.strerror or error}. Check the file and who may open it."
            ) from error

    def chunks(self, size: int = 1 << 20) -> Iterator[bytes]:
        """The bytes a chunk at a time, up to the limit on size."""
        total = 0
        with self.open() as stream:
            while chunk := stream.read(size):
                total += len(chunk)
                limits.check_bytes(self.name, total)
                yield chunk

    def start(self, size: int) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    @property
    def data(self) -> bytes:
        return self.content if isinstance(self.content, bytes) else b"".join(self.chunks())


File = str | os.PathLike[str] | IO[bytes] | IO[str] | Source


def open_source(file: File) -> Source:
    """The Source for a path or an open file, binary or text. An open file is read from its start."""
    if isinstance(file, Source):
        return file
    if isinstance(file, str | os.PathLike):
        return _from_path(Path(file).expanduser())
    if not hasattr(file, "read"):
        raise bad_file(f"A {type(file).__name__} cannot be read as a table. Give a path or an open file.")
    label = getattr(file, "name", None)
    if isinstance(file, io.BufferedReader | io.TextIOWrapper) and isinstance(label, str):
        protect(label)
    name = Path(label).name if isinstance(label, str) and label else "the uploaded file"
    try:
        content = _whole(file, name)
    except UnicodeDecodeError as error:
        raise bad_file(
            f"{name} was opened as {error.encoding} text, which it is not. Give its path instead."
        ) from error
    return Source(name, content.encode(errors="replace") if isinstance(content, str) else content)


def _from_path(path: Path) -> Source:
    protect(path)
    try:
        if path.is_dir():
            raise bad_file(f"{path} is a folder. Name the table inside it.")
        limits.check_bytes(path.name, path.stat().st_size)
        if not path.is_file():  # a pipe can be read only once
            return Source(path.name, Source(path.name, lambda: path.open("rb")).data)
    except OSError as error:
        raise bad_file(f"{path} cannot be opened: {error.strerror}. Check the path.") from error
    return Source(path.name, lambda: path.open("rb"))


def _whole(file: IO[Any], name: str) -> bytes | str:
    if isinstance(file, io.BytesIO):
        return file.getvalue()
    if hasattr(file, "seekable") and file.seekable():
        if isinstance(file, io.BufferedReader | io.TextIOWrapper):
            limits.check_bytes(name, file.seek(0, io.SEEK_END))
        file.seek(0)
    return file.read()


def container(source: Source) -> Container:
    """What kind of file this is, by its first bytes and never by its name."""
    start = source.start(4)
    kind = _SIGNATURES.get(start) or _SIGNATURES.get(start[:2]) or "text"
    if kind == "zip":
        with open_zip(source) as archive:
            if "xl/workbook.xml" in archive.namelist():
                return "xlsx"
    return kind


@contextmanager
def open_zip(source: Source) -> Iterator[zipfile.ZipFile]:
    with source.open() as stream, zipfile.ZipFile(stream) as archive:
        limits.check(source.name, len(archive.filelist), limits.MAX_MEMBERS, "files in an archive")
        yield archive


def zip_members(source: Source) -> list[Source]:
    """The files in a zip, each named by its path inside it and unpacked only when read."""
    with open_zip(source) as archive:
        entries = [entry for entry in archive.infolist() if not entry.is_dir()]
    return [_member(source, entry) for entry in entries if not _is_clutter(entry.filename)]


def zipped(files: Mapping[str, Source]) -> bytes:
    """A zip of the files, each under its key."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, file in files.items():
            archive.writestr(zipfile.ZipInfo(name), file.data, zipfile.ZIP_DEFLATED, compresslevel=1)
    return content.getvalue()


def safe_name(file: Source) -> str:
    """The file's name without its folders, or any mark that an archive or a shell could misread."""
    return re.sub(r"[^\w .()+-]+", "_", re.split(r"[/\\]", file.name)[-1]).strip(" .-") or "table"


def _is_clutter(path: str) -> bool:
    name = PurePosixPath(path).name
    return "__MACOSX" in path or name.startswith((".", "~$")) or name in ("Thumbs.db", "desktop.ini")


def _member(source: Source, entry: zipfile.ZipInfo) -> Source:
    @contextmanager
    def opener() -> Iterator[IO[bytes]]:
        limits.check_bytes(f"{entry.filename} in {source.name}", entry.file_size)
        with open_zip(source) as archive:
            try:
                stream = archive.open(entry)
            except (RuntimeError, ValueError) as error:
                raise bad_file(
                    f"{entry.filename} in {source.name} has a password, or is damaged. "
                    "Unpack it yourself and give the table."
                ) from error
            with stream:
                yield stream

    return Source(entry.filename.replace("\\", "/"), opener)


def _gunzipped(source: Source) -> Source:
    @contextmanager
    def opener() -> Iterator[gzip.GzipFile]:
        with source.open() as stream, gzip.GzipFile(fileobj=stream, mode="rb") as unpacked:
            yield unpacked

    return Source(source.name, opener)


def unpack(source: Source) -> Source:
    """What is inside a gzip, or inside a zip of one file. Anything else comes back as it is."""
    name = source.name
    for _ in range(_DEEPEST_NESTING + 1):
        kind = container(source)
        if kind == "gzip":
            source = _gunzipped(source)
        elif kind == "zip" and len(members := zip_members(source)) == 1:
            source = members[0]
        else:
            return source
    raise too_large(f"{name} is past the limit of {_DEEPEST_NESTING} archives inside each other. Unpack it.")
