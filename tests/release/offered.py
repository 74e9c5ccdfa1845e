"""All that a program can rely on, as plain data.

With a release installed, ``python -m tests.release.offered`` prints its snapshot.
"""

import argparse
import dataclasses
import inspect
import json
from unittest import mock

import pandas as pd
import pytest

import pals_core as pc
from pals_core.cli import main, run_pals
from tests.release.analyses import ANALYSES, peaks

TABLES = ("table", "members", "untested", "mapping")


def parameters(function):
    """Each as its name, whether it can be given by position, and its default if it has one."""
    return [
        {"name": each.name, "by_position": each.kind is not each.KEYWORD_ONLY}
        | ({} if each.default is each.empty else {"default": repr(each.default)})
        for each in inspect.signature(function).parameters.values()
    ]


def signatures():
    functions = {name: getattr(pc, name) for name in pc.__all__ if inspect.isfunction(getattr(pc, name))}
    # A Result is only ever returned, but a Study or a Library may be built or copied with changes.
    functions |= {"Study": pc.Study, "Library": pc.Library, "Result.summary": pc.Result.summary}
    return {name: parameters(function) for name, function in functions.items()}


def attributes():
    result = ANALYSES["mplage-calibrated"]()
    found = {}
    for each in (peaks(1), result.library, result):
        fields = [field.name for field in dataclasses.fields(each)] if dataclasses.is_dataclass(each) else []
        names = [name for name in {*dir(each), *fields} if not name.startswith("_")]
        found[type(each).__name__] = {name: _kind(getattr(each, name)) for name in sorted(names)}
    return found


def _kind(value):
    kinds = (pd.DataFrame, pd.Series, str, tuple, list, dict)
    return next((kind.__name__ for kind in kinds if isinstance(value, kind)), None)


def columns(result):
    found = {name: list(getattr(result, name).columns) for name in TABLES}
    return found | {"scores": list(result.scores.index.names), "record": list(result.record)}


def commands():
    found = {}
    for program, start in {"pals": main, "run_pals": run_pals.main}.items():
        found |= _flags_by_command(program, start, [])
    return found


class _Built(BaseException):
    pass


def _parser_of(start, words):
    """The parser that the program builds for the command that these words name."""

    def stop(parser, *_):
        raise _Built(parser)

    with mock.patch.object(argparse.ArgumentParser, "parse_args", stop), pytest.raises(_Built) as built:
        start(words)
    parser = built.value.args[0]
    for word in words:
        parser = parser._subparsers._group_actions[0].choices[word]
    return parser


def _flags_by_command(program, start, words):
    flags, below, n_positional = {}, {}, 0
    for action in _parser_of(start, words)._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name in action.choices:
                below |= _flags_by_command(program, start, [*words, name])
            continue
        n_positional += not action.option_strings
        for flag in action.option_strings or [f"argument {n_positional}"]:
            flags[flag] = {
                "takes_value": action.nargs != 0,
                "repeats": isinstance(action, argparse._AppendAction) or action.nargs in ("+", "*"),
                "required": action.required,
                "choices": action.choices and list(action.choices),
                "default": str(action.default) if action.default else None,
            }
    return {" ".join([program, *words]): flags} | below


def snapshot():
    return {
        "names": sorted(pc.__all__),
        "signatures": signatures(),
        "attributes": attributes(),
        "columns": {name: columns(analysis()) for name, analysis in ANALYSES.items()},
        "commands": commands(),
    }


def _as_lines(data, depth=3):
    """JSON with one flag, function or table a line, so that two snapshots can be compared by eye."""
    if not isinstance(data, dict) or not depth:
        return json.dumps(data)
    entries = [f"{json.dumps(key)}: {_as_lines(value, depth - 1)}" for key, value in data.items()]
    return "{\n" + ",\n".join(entries) + "\n}"


if __name__ == "__main__":
    print(_as_lines(snapshot()))
