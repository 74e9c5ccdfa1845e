"""A call as a ``pals`` command. The flags are looked up in the command's own parser."""

import argparse
import shlex
from collections.abc import Sequence
from typing import Any

import pandas as pd

from pals_core.cli import longitudinal, mz, replay, run
from pals_core.model.study import MODES
from pals_core.project.repeat.calls import Call, FileNames
from pals_core.tabular.source import Source

_COMMANDS = {"analyse": run, "analyse_longitudinal": longitudinal, "analyse_mz": mz, "replay": replay}
_WIDTH = 84


class NoFlagError(Exception):
    """The command has no way to say this."""


def command_line(call: Call, names: FileNames) -> str:
    module, parser = _COMMANDS[call.name], argparse.ArgumentParser()
    module.add_arguments(parser)
    command = module.__name__.rpartition(".")[2]
    actions = {action.dest: action for action in parser._actions}
    lines = [f"pals {command}"]
    for name, value in [*_flattened(call).items(), ("out", "results.csv")]:
        action = actions.get("library" if name == "source" else name)
        if action is None:
            raise NoFlagError(name)
        for word in _words(name, value, names):
            piece = _with_flag(action.option_strings, word)
            if len(lines[-1]) + len(piece) < _WIDTH:
                lines[-1] += f" {piece}"
            else:
                lines.append(f"    {piece}")
    return " \\\n".join(lines)


def _flattened(call: Call) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in call.needed.items():
        if not isinstance(value, Call):
            given = {name: value}
        elif name == "source":  # the study's own sets
            given = {name: "own"}
        else:
            given = _flattened(value)
            if name in MODES:  # `pals mz` takes a peak table under the flag of its mode
                given = {name: given.pop("intensities"), **given}
        if differing := [key for key in given if flat.get(key, given[key]) != given[key]]:
            raise NoFlagError(differing[0])  # both modes are read by the same flags
        flat |= given
    return flat


def _words(name: str, value: Any, names: FileNames) -> list[str | None]:
    """One for each time that the flag is given. None for a flag that takes no value."""
    if name == "comparisons":
        value = ["/".join(groups) for groups in value]
    elif name == "order":
        value = [f"{column}={level}" for column, levels in value.items() for level in levels]
    elif name == "corrections":
        table = pd.Series(value, name="compound").rename_axis("feature")
        value = Source("corrections.csv", table.to_csv().encode())
    elif name == "background" and not isinstance(value, str):
        value = Source("background.txt", "\n".join(["compound", *value, ""]).encode())
    return [
        None if each is True else names.of(each) if isinstance(each, Source) else str(each)
        for each in (value if isinstance(value, list | tuple) else [value])
    ]


def _with_flag(flags: Sequence[str], word: str | None) -> str:
    if word is None:
        return flags[0]
    joint = "=" if word.startswith("-") else " "
    return (flags[0] + joint if flags else "") + shlex.quote(word)
