"""``pals inspect``: show what is understood of a file."""

import argparse
import json

from pals_core._utils.wording import listed
from pals_core.cli import options, stdout


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_study(parser)
    options.add_preparation(parser)
    parser.add_argument("--json", action="store_true", help="for a program to read")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from pals_core.cli.project import project_from
    from pals_core.loading.summary import describe

    facts = describe(project_from(args, args.intensities).studies[0])
    if args.json:
        stdout.show(json.dumps(facts, indent=2))
        return
    notes, history = facts.pop("notes"), facts.pop("history")
    for name, value in facts.items():
        stdout.show(f"{name.replace('_', ' '):<17}{_in_words(value)}")
    for note in notes:
        stdout.show(f"Note: {options.with_flags(note)}")
    for step in history:
        stdout.show(f"Prepared: {step}")


def _in_words(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} ({count})" for name, count in value.items()) or "none"
    if isinstance(value, list):
        return f"{len(value):,}: {listed(value)}" if value else "none"
    return "none" if value is None else f"{value:,}" if isinstance(value, int) else str(value)
