"""A library as a file that ``load_library`` reads again."""

import pandas as pd

from pals_core.model.library import Library


def as_gmt(library: Library) -> str:
    lines = ([set_id, name, *members] for set_id, (name, members) in library.sets.items())
    return "".join("\t".join(" ".join(cell.split()) for cell in cells) + "\n" for cells in lines)


def as_table(library: Library) -> pd.DataFrame:
    """One row for each set and member."""
    rows = [
        (set_id, name, member, library.names.get(member, ""), library.formulae.get(member, ""))
        for set_id, (name, members) in library.sets.items()
        for member in members
    ]
    return pd.DataFrame(rows, columns=["set_id", "set_name", "member_id", "member_name", "formula"])
