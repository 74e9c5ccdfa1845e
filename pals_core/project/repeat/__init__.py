"""The command and the Python lines that repeat a result, with the files that they name."""

import io
import zipfile
from typing import NamedTuple

from pals_core.model.result import Result
from pals_core.project.repeat.calls import Call, FileNames
from pals_core.project.repeat.command import NoFlagError, command_line
from pals_core.project.repeat.origins import Origin, call_behind
from pals_core.project.repeat.script import python_lines
from pals_core.project.saved import saved_analysis
from pals_core.tabular.source import Source

__all__ = ["Instructions", "Origin", "instructions"]


class Instructions(NamedTuple):
    command: str
    python: str
    files: dict[str, Source]

    def archive(self) -> bytes:
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, file in self.files.items():
                archive.writestr(name, file.data)
        return content.getvalue()


def instructions(result: Result, origin: Origin) -> Instructions:
    """From the user's own files where flags can say all that was done, and else from a saved analysis."""
    replay = Call("replay", {"saved": Source("analysis.zip", lambda: io.BytesIO(saved_analysis(result)))})
    call, names = call_behind(result, origin) or replay, FileNames()
    python = python_lines(call, names)
    try:
        command = command_line(call, names)
    except NoFlagError:
        command = command_line(replay, names)
    return Instructions(command, python, names.files)
