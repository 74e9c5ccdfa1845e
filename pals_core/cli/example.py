"""``pals example``: write an example's files."""

import argparse
from pathlib import Path

from pals_core._utils.errors import bad_file
from pals_core.cli import stdout


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="leave out to see the examples")
    parser.add_argument("folder", nargs="?", default=".", type=Path, metavar="FOLDER", help="default: here")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from pals_core._utils.checks import check_choice
    from pals_core._utils.files import make_folder, write_whole
    from pals_core.project.examples import EXAMPLES

    if args.name is None:
        for name, example in EXAMPLES.items():
            stdout.show(f"{name}: {example.summary}")
        return
    check_choice("example", args.name, EXAMPLES)
    files = {args.folder / file.name: file.data for file in EXAMPLES[args.name].files()}
    for path, content in files.items():
        if path.is_file() and path.read_bytes() != content:
            raise bad_file(f"{path} exists, with other content. Move it away, or name another folder.")
    make_folder(args.folder)
    for path, content in files.items():
        if not path.is_file():
            write_whole(path, content)
        stdout.show(path)
