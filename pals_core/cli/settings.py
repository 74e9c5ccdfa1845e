"""Flags for the settings that a kind of analysis and its methods declare."""

import argparse
from collections import defaultdict
from typing import Any

import pandas as pd

from pals_core._utils.errors import bad_option
from pals_core._utils.options import Option
from pals_core.analysis.runner import AnalysisKind
from pals_core.cli.options import Group, given
from pals_core.methods.ora import BACKGROUNDS
from pals_core.model.study import Study
from pals_core.readers.compound_lists import read_background, read_corrections

_REQUIRED = ("fixed", "random", "reference")
_METAVARS = {int: "N", float: "X"}


def add_settings(parser: argparse.ArgumentParser, kind: AnalysisKind) -> None:
    group = parser.add_argument_group("analysis")
    for name, option in kind.shared_options.items():
        add_flag(group, name, option, option.help, kind.defaults[name])

    group = parser.add_argument_group("method")
    summaries = " ".join(f"{name}: {method.summary}" for name, method in kind.methods.items())
    default = kind.defaults[kind.method_argument]
    group.add_argument(
        f"--{kind.method_argument}", choices=list(kind.methods), help=f"default: {default}. {summaries}"
    )
    declared = defaultdict(list)
    for method in kind.methods.values():
        for name, option in method.options.declared().items():
            declared[name].append((method.name, option))
    for name, uses in declared.items():
        meanings = [
            f"{method}: {each.help}" + f" ({each.default})" * bool(each.default) for method, each in uses
        ]
        add_flag(group, name, uses[0][1], "; ".join(meanings))


def add_flag(group: Group, name: str, option: Option, meaning: str, default: Any = None) -> None:
    details: dict[str, Any] = {"metavar": option.metavar or _METAVARS.get(option.type)}
    if option.type is bool:
        details = {"action": "store_true"}
    elif option.type is tuple:
        details |= {"action": "append", "required": name in _REQUIRED}
        meaning += "; may be repeated"
    else:
        details |= {"type": option.type, "default": default, "required": name in _REQUIRED}
        details["choices"] = list(option.choices) if option.choices and option.default else None
        meaning += "" if default is None else f" ({default})"
    flag = option.flag or f"--{name.replace('_', '-')}"
    group.add_argument(flag, dest=name, help=meaning.replace("%", "%%"), **details)


def settings_from(args: argparse.Namespace, kind: AnalysisKind, study: Study | None = None) -> dict[str, Any]:
    """The function's arguments. Those that the command takes as files or as text are read."""
    settings = given(args, *kind.setting_names)
    if "background" in settings and settings["background"] not in BACKGROUNDS:
        settings["background"] = read_background(settings["background"])
    if "corrections" in settings:
        settings["corrections"] = read_corrections(settings["corrections"])
    for name in settings.keys() & {"order", "where"}:
        settings[name] = _by_column(name, settings[name], pd.DataFrame() if study is None else study.design)
    return settings


def _by_column(flag: str, texts: list[str], design: pd.DataFrame) -> dict[str, list[str]]:
    """A category that holds a comma is given in a flag of its own."""
    order: dict[str, list[str]] = {}
    for text in texts:
        column, _, levels = map(str.strip, text.partition("="))
        if not levels:
            raise bad_option(f"--{flag} '{text}' names no categories. Write it as in --{flag} time=pre,post.")
        whole = column in design and (design[column] == levels).any()
        order.setdefault(column, []).extend([levels] if whole else map(str.strip, levels.split(",")))
    return order
