"""A call of a public function as data, which can be run or written out."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from inspect import Parameter, signature
from typing import Any

import pals_core
from pals_core.tabular.source import Source


@dataclass(frozen=True, eq=False)
class Call:
    """An argument may be a file, as a ``Source``, or another call."""

    name: str
    arguments: Mapping[str, Any]

    @property
    def function(self) -> Callable[..., Any]:
        return getattr(pals_core, self.name)

    @property
    def needed(self) -> dict[str, Any]:
        """The arguments that say more than the defaults do, in the function's order."""
        given = self.arguments
        return {
            name: given[name]
            for name, parameter in signature(self.function).parameters.items()
            if name in given and not _is_default(given[name], parameter)
        }

    def run(self) -> Any:
        arguments = {
            name: each.run() if isinstance(each, Call) else each for name, each in self.needed.items()
        }
        return self.function(**arguments)


def _is_default(value: Any, parameter: Parameter) -> bool:
    return value in (None, (), [], {}) or value == parameter.default


class FileNames:
    """Gives each file a name of its own that is safe in an archive and on a command line."""

    def __init__(self) -> None:
        self.files: dict[str, Source] = {}

    def of(self, file: Source) -> str:
        name = re.sub(r"[^\w .()+-]+", "_", re.split(r"[/\\]", file.name)[-1]).strip(" .-") or "table"
        while self.files.setdefault(name, file) is not file:
            name = f"other_{name}"
        return name
