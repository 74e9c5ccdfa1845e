"""Which analyses of a batch have ended, from what, and with what result."""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path

from pals_core._utils.cache import digest
from pals_core._utils.errors import InputError
from pals_core._utils.files import write_whole
from pals_core.loading.library import all_libraries, load_library
from pals_core.project.batch.tasks import Task
from pals_core.version import __version__


class Ledger:
    """Goes by the content of files, never their dates. If its own file is lost, all is just done again."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._inputs: dict[str, object] = {}
        self._ended: dict[str, str] = {}
        with suppress(OSError, TypeError, ValueError):
            self._ended = dict(json.loads(path.read_bytes()))

    def key(self, task: Task) -> str:
        """Changes with the settings, the input files, the library and the program."""
        values = sorted({value for values in task.given.values() for value in values})
        self._inputs |= {value: self._content(value) for value in values if value not in self._inputs}
        return digest(
            [__version__, task.arguments, [self._inputs[value] for value in values], _library(task)]
        )

    def has(self, task: Task, key: str) -> bool:
        return self._ended.get(task.name) == self._entry(task, key)

    def record(self, task: Task, key: str) -> None:
        self._ended[task.name] = self._entry(task, key)
        write_whole(self._path, json.dumps(self._ended, indent=1).encode())

    def _entry(self, task: Task, key: str) -> str:
        return digest([key, [self._content(output) for output in task.outputs]])

    def _content(self, name: str) -> object:
        """Hashes of the file of this name, or of those in the folder. None if it is not a path."""
        path = self._path.parent / os.path.expanduser(name)  # noqa: PTH111 - Path's raises for a "~word"
        with suppress(OSError, ValueError):
            if name and path.is_dir():
                files = sorted(file for file in path.rglob("*") if file.is_file())
                return [(str(file.relative_to(path)), _hash(file)) for file in files]
            if path.is_file():
                return _hash(path)
        return None


def _hash(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _library(task: Task) -> str | None:
    name, species = (next(iter(task.given.get(key, [])), "") for key in ("library", "species"))
    with suppress(InputError):  # the analysis will say what is wrong
        if name.strip().lower() in all_libraries():
            return load_library(name, species or None).fingerprint
    return None
