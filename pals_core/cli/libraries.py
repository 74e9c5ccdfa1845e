"""``pals libraries``: see the bundled libraries, and write one to a file."""

import argparse
import sys
from pathlib import Path

from pals_core.errors import InputError

_SEPARATORS = {".csv": ",", ".tsv": "\t"}


def add_to(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = commands.add_parser("libraries", help="list or export the libraries of sets")
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)

    listing = actions.add_parser("list", help="show each library with its release, species and terms")
    listing.set_defaults(run=_list)

    export = actions.add_parser("export", help="write a library as a file that --library reads")
    export.add_argument("name", metavar="NAME", help="a name from 'pals libraries list'")
    export.add_argument("--species", metavar="S", help="for a library that has several (default: human)")
    export.add_argument(
        "--out", metavar="F", type=Path, help="a .gmt, .csv or .tsv file (default: GMT to standard output)"
    )
    export.set_defaults(run=_export)


def _list(_: argparse.Namespace) -> None:
    from pals_core.libraries import LIBRARIES, load_library
    from pals_core.wording import counted

    for name, entry in LIBRARIES.items():
        library = load_library(name)
        print(f"{name}: {entry.label}, {counted(len(library.sets), library.set_noun)} ({library.release})")
        print(f"    {entry.summary}")
        if entry.species:
            print(f"    Species: {', '.join(entry.species)}")
        print(f"    {entry.terms}")


def _export(args: argparse.Namespace) -> None:
    from pals_core.exports import delimited
    from pals_core.files import write_whole
    from pals_core.libraries import load_library
    from pals_core.libraries.export import as_gmt, as_table

    suffix = ".gmt" if args.out is None else args.out.suffix.lower()
    if suffix != ".gmt" and suffix not in _SEPARATORS:
        raise InputError(f"Cannot tell what to write to {args.out}. End its name with .gmt, .csv or .tsv.")
    library = load_library(args.name, args.species)
    content = (
        as_gmt(library).encode() if suffix == ".gmt" else delimited(as_table(library), _SEPARATORS[suffix])
    )
    if args.out is None:
        sys.stdout.buffer.write(content)
        sys.stdout.flush()
    else:
        write_whole(args.out, content)
    for remark in filter(None, [*library.notes, library.terms]):
        print(remark, file=sys.stderr)
