"""``pals libraries``: see the libraries, update one, or write one to a file."""

import argparse
import sys
from pathlib import Path

from pals_core._utils.errors import InputError, bad_option
from pals_core.cli import stdout

_SEPARATORS = {".csv": ",", ".tsv": "\t"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)

    listing = actions.add_parser("list", help="show each library with its release, species and terms")
    listing.set_defaults(run=_list)

    update = actions.add_parser("update", help="download today's sets, to use as --library SOURCE-updated")
    update.add_argument("source", metavar="SOURCE", help="kegg, reactome (metabolic) or reactome-all")
    update.add_argument("--species", metavar="S", help="a name, or KEGG's code (default: human)")
    update.add_argument("--graph", action="store_true", help="read Reactome from NEO4J_SERVER, not its files")
    update.add_argument(
        "--ids",
        action="append",
        choices=["chebi", "kegg", "uniprot", "ensembl"],
        help="for Reactome; may be repeated (default: chebi, uniprot and ensembl)",
    )
    update.set_defaults(run=_update)

    export = actions.add_parser("export", help="write a library as a file that --library reads")
    export.add_argument("name", metavar="NAME", help="a name from 'pals libraries list'")
    export.add_argument("--species", metavar="S", help="default: human; for kegg, all organisms")
    export.add_argument(
        "--out", metavar="F", type=Path, help="a .gmt, .csv or .tsv file (default: GMT to standard output)"
    )
    export.set_defaults(run=_export)


def _list(_: argparse.Namespace) -> None:
    from pals_core._utils.wording import counted
    from pals_core.loading.library import all_libraries

    for name, entry in all_libraries().items():
        try:
            library = entry.load(next(iter(entry.species), None))
        except InputError as error:
            stdout.show(f"{name}: {error}")
            continue
        stdout.show(
            f"{name}: {entry.label}, {counted(len(library.sets), library.set_noun)} ({library.release})"
        )
        stdout.show(f"    {entry.summary}")
        if entry.species:
            stdout.show(f"    Species: {', '.join(entry.species)}")
        stdout.show(f"    {entry.terms}")


def _update(args: argparse.Namespace) -> None:
    from pals_core import update_library
    from pals_core._utils.wording import counted
    from pals_core.cli.output import progress_printer
    from pals_core.libraries.downloaded import SUFFIX, folder

    library = update_library(
        args.source, args.species, graph=args.graph, ids=args.ids, progress=progress_printer()
    )
    for form in (library, *library.alternatives):
        stdout.show(f"{form.name}, {form.release}: {counted(len(form.sets), form.set_noun)}")
    stdout.show(
        f"Kept in {folder()}. Use it with --library {args.source}{SUFFIX} --species '{library.species}'"
    )
    for remark in (*library.notes, library.terms):
        print(remark, file=sys.stderr)


def _export(args: argparse.Namespace) -> None:
    from pals_core._utils.files import write_whole
    from pals_core.exports import delimited
    from pals_core.libraries.export import as_gmt, as_table
    from pals_core.loading.library import load_library

    suffix = ".gmt" if args.out is None else args.out.suffix.lower()
    if suffix != ".gmt" and suffix not in _SEPARATORS:
        raise bad_option(f"Cannot tell what to write to {args.out}. End its name with .gmt, .csv or .tsv.")
    library = load_library(args.name, args.species)
    content = (
        as_gmt(library).encode() if suffix == ".gmt" else delimited(as_table(library), _SEPARATORS[suffix])
    )
    if args.out is None:
        stdout.write(content)
    else:
        write_whole(args.out, content)
    for remark in filter(None, [*library.notes, library.terms]):
        print(remark, file=sys.stderr)
