"""A batch file: a table for each analysis, whose keys are the flags of its command."""

import os
import tomllib
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from pals_core.errors import InputError
from pals_core.wording import offer

# The commands, and the key of the one argument of each that has no flag.
_POSITIONAL = {"run": "intensities", "longitudinal": "intensities", "mz": None, "replay": "saved"}
_OUTPUTS = ("out", "save", "matches")
_SECTIONS = ("defaults", "analysis")


class Task(NamedTuple):
    """Paths are relative to the batch file."""

    arguments: tuple[str, ...]
    given: dict[str, list[str]]  # the values of every key but the outputs
    outputs: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.outputs[0]

    @property
    def log(self) -> str:
        return f"{self.name}.log"


def read_tasks(file: Path) -> list[Task]:
    try:
        content = tomllib.loads(file.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(f"{file} cannot be opened: {error.strerror}. Check the path.") from error
    except UnicodeDecodeError as error:
        raise InputError(f"{file.name} is not UTF-8 text. Save it as that.") from error
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{file.name} is not valid TOML: {error}. Put text in quotes, and a Windows path in single ones."
        ) from error
    if unknown := sorted(content.keys() - set(_SECTIONS)):
        raise InputError(
            f"{file.name} has '{unknown[0]}' outside [defaults] and [[analysis]]. Move it into one."
        )
    defaults, analyses = content.get("defaults", {}), content.get("analysis")
    if not (
        analyses and isinstance(analyses, list) and all(isinstance(t, dict) for t in [defaults, *analyses])
    ):
        raise InputError(f"{file.name} lists no analysis. Start each with a line [[analysis]].")
    tasks = [
        _task(_flags(defaults) | _flags(table), f"{file.name}, analysis {number}")
        for number, table in enumerate(analyses, start=1)
    ]
    written = Counter(os.path.normpath(output) for task in tasks for output in task.outputs)
    if twice := [output for output, count in written.items() if count > 1]:
        raise InputError(f"{file.name} writes {twice[0]} more than once. Give each analysis its own files.")
    return tasks


def _flags(table: dict[str, Any]) -> dict[str, Any]:
    return {key.replace("_", "-"): value for key, value in table.items()}


def _task(table: dict[str, Any], place: str) -> Task:
    command = str(table.pop("command", "run"))
    if command not in _POSITIONAL:
        raise InputError(f"{place}: there is no command '{command}'. {offer(command, _POSITIONAL)}")
    if not (isinstance(table.get("out"), str) and table["out"].strip()):
        raise InputError(f'{place} does not say where its result goes. Add a line such as out = "a.csv".')
    given = {key: _values(value) for key, value in table.items() if value is not False}
    positional = given.get(_POSITIONAL[command] or "", [])
    flags = [flag for key in sorted(given) if key != _POSITIONAL[command] for flag in _flag(key, table[key])]
    outputs = tuple(name for key in _OUTPUTS for name in given.pop(key, []))
    return Task((command, *flags, *(["--", *positional] if positional else [])), given, outputs)


def _values(value: object) -> list[str]:
    return [str(each) for each in (value if isinstance(value, list) else [value])]


def _flag(key: str, value: object) -> Iterator[str]:
    if value is True:
        yield f"--{key}"
    else:
        yield from (f"--{key}={each}" for each in _values(value))
