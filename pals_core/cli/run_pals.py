"""``run_pals``: PALS's command line and output, over the ``published`` preset."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from pals_core._utils.errors import bad_option
from pals_core.cli import Parser, execute
from pals_core.cli.output import check_files, print_notes, progress_printer

if TYPE_CHECKING:
    import pandas as pd

    from pals_core import Library, Result

# Each method's name here, and the column that is its p-value in PALS.
METHODS = {"PLAGE": ("mplage", "p_fwer"), "ORA": ("ora", "p_value"), "GSEA": ("gsea", "p_value")}
DATABASES = {
    "PiMP_KEGG": None,
    "COMPOUND": "kegg",
    "ChEBI": "chebi",
    "UniProt": "uniprot",
    "ENSEMBL": "ensembl",
}
_RENAMED_SPECIES = {"Canis lupus familiaris": "Canis familiaris"}


def main(arguments: Sequence[str] | None = None) -> int:
    # Unlike `pals`, this takes shortened flags, because PALS does.
    parser = Parser(
        prog="run_pals",
        allow_abbrev=True,
        description="Run a command written for PALS, with PALS's statistics. For new work, use `pals run`.",
    )
    parser.add_argument("method", choices=list(METHODS))
    parser.add_argument("intensities", metavar="INTENSITIES", help="with the groups in its second row")
    parser.add_argument("annotations", metavar="ANNOTATIONS", help="a table of row_id and entity_id")
    parser.add_argument("out", metavar="OUT", type=Path, help="the CSV file to write")
    parser.add_argument("--db", required=True, choices=list(DATABASES), help="all but the first are Reactome")
    parser.add_argument("--comparisons", required=True, nargs="+", metavar="CASE/CONTROL")
    parser.add_argument(
        "--min_replace", type=float, default=1e-6, metavar="X", help="for a group with no value (%(default)s)"
    )
    parser.add_argument(
        "--min_hits",
        type=float,
        default=0,
        metavar="N",
        help="no p-value for a set with fewer formulae found",
    )
    parser.add_argument("--species", default="Homo sapiens", metavar="S", help="default: %(default)s")
    parser.add_argument(
        "--use_all_reactome_pathways", action="store_true", help="not only the metabolic ones"
    )
    parser.add_argument(
        "--connect_to_reactome_server", action="store_true", help="read the graph at NEO4J_SERVER"
    )
    parser.set_defaults(run=run)
    return execute(parser, arguments)


def run(args: argparse.Namespace) -> None:
    from pals_core import analyse, read_study
    from pals_core._utils.files import write_whole
    from pals_core.analysis.comparisons import named_groups
    from pals_core.exports import delimited

    check_files(args)
    study = read_study(args.intensities, args.annotations, scale="raw")  # PALS always takes logarithms
    comparisons = [groups for text in args.comparisons for groups in named_groups(study, text)]
    if several := [groups for groups in comparisons if len(groups) > 2]:
        raise bad_option(f"'{'/'.join(several[0])}' has more than two groups. Write each as CASE/CONTROL.")
    method, p_column = METHODS[args.method]
    result = analyse(
        study,
        _library(args),
        comparisons,
        method,
        "published",
        min_replace=args.min_replace,
        progress=progress_printer(),
    )
    print_notes(result)
    write_whole(args.out, delimited(pals_table(result, p_column, args.min_hits).reset_index(names="")))


def pals_table(result: "Result", p_column: str, min_hits: float) -> "pd.DataFrame":
    """A row for each set with a measured member, by name. An untested set has no p-value."""
    import pandas as pd

    from pals_core.analysis.counting import formula_or_id

    library, measured = result.library, set(result.mapping["match_id"]) - {""}
    found = {formula_or_id(library, compound) for compound in measured}
    formulae = {
        set_id: {formula_or_id(library, member) for member in members}
        for set_id, (_, members) in library.sets.items()
        if not measured.isdisjoint(members)
    }
    ids = sorted(formulae, key=lambda set_id: (library.sets[set_id].name.upper(), set_id))
    table = pd.DataFrame({"pw_name": [library.sets[set_id].name for set_id in ids]}, index=ids)
    sizes = pd.Series({set_id: len(each) for set_id, each in formulae.items()})
    hits = pd.Series({set_id: len(each & found) for set_id, each in formulae.items()})
    for comparison, rows in result.table.groupby("comparison", sort=False):
        table[f"{comparison} p-value"] = rows.set_index("set_id")[p_column].where(hits >= min_hits)
    return table.assign(unq_pw_F=sizes, tot_ds_F=hits, F_coverage=(hits / sizes * 100).round(2))


def _library(args: argparse.Namespace) -> "Library":
    from pals_core import load_library

    id_type, everything = DATABASES[args.db], args.use_all_reactome_pathways
    if id_type is None:
        if everything or args.connect_to_reactome_server or args.species != "Homo sapiens":
            print(
                "Note: PiMP_KEGG is not Reactome, so the options for Reactome had no effect.", file=sys.stderr
            )
        return load_library("kegg")
    species = _RENAMED_SPECIES.get(args.species, args.species)
    if not args.connect_to_reactome_server and (library := _bundled(id_type, species, everything)):
        return library

    from pals_core.services.http import ServiceError
    from pals_core.services.reactome_graph import read_graph

    try:
        return read_graph(species, id_type, metabolic=not everything)
    except ServiceError as error:
        if args.connect_to_reactome_server:
            raise
        kind = "all" if everything else "the metabolic"
        raise bad_option(
            f"With --db {args.db}, {kind} pathways of {species} are not bundled, so they need Reactome's "
            f"graph. {error}"
        ) from error


def _bundled(id_type: str, species: str, everything: bool) -> "Library | None":
    from pals_core import load_library

    if everything and id_type == "chebi":
        return replace(load_library("reactome-all", species), alternatives=())
    metabolic = load_library("reactome", species) if id_type != "ensembl" else None
    forms = {form.id_type: form for form in (metabolic, *metabolic.alternatives)} if metabolic else {}
    if id_type not in forms or (everything and id_type == "kegg"):
        return None
    library = replace(forms[id_type], alternatives=())
    if id_type != "uniprot" or everything:
        return library
    sets = {set_id: members for set_id, members in library.sets.items() if set_id in forms["chebi"].sets}
    return replace(library, sets=sets, release=f"{library.release}, only release 72's metabolic pathways")


if __name__ == "__main__":
    sys.exit(main())
