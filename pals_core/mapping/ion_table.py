"""Ready-made ions in metapone's layout: a compound's id, an m/z and an ion type."""

from collections.abc import Collection, Sequence

import pandas as pd

from pals_core._utils.errors import InputError, bad_table
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted, listed
from pals_core.libraries import ids
from pals_core.mapping.adducts import METAPONE, PRIMARY, Adduct, Adducts, choose_adducts, parse_adduct
from pals_core.mapping.ions import Ions, computed_ions, with_known_compounds
from pals_core.mapping.matcher import matcher_for
from pals_core.model.library import Library
from pals_core.model.study import MODES
from pals_core.readers.mz_columns import TableInput, numbers, table_from
from pals_core.tabular import vocabulary as words

_ION_TYPE = words.Headings("iontype adduct(type|name|ion)?s? ion(name)? type")
_COMPOUND = words.Headings(r"\w*id compound metabolite \w*(kegg|hmdb|chebi)\w* name")


def read_ion_table(given: TableInput) -> pd.DataFrame:
    """As ``id``, ``mz`` and ``ion_type``. Columns without a known heading are taken in metapone's order."""
    table = table_from(given, "the adduct table")
    source, headings = table.attrs["source"], list(table.columns)
    found = [kind.find(headings) for kind in (_COMPOUND, words.MZ, _ION_TYPE)]
    free = [at for at in range(len(headings)) if at not in found]
    if len(free) < found.count(None) or table.empty:
        raise bad_table(
            f"{source} is no adduct table: it has the columns {listed(headings)} and {len(table):,} rows. "
            "It needs a compound's id, an m/z and an ion type in each row."
        )
    compound, mz, ion_type = (headings[free.pop(0) if at is None else at] for at in found)
    ions = pd.DataFrame(
        {
            "id": table[compound].astype("str"),
            "mz": numbers(table, mz),
            "ion_type": table[ion_type].astype("str").fillna(""),
        }
    )
    if (blank := (ions["id"].fillna("") == "") | (ions["ion_type"] == "")).any():
        raise bad_table(
            f"{source}, line {ions.index[blank][0]}: the id or the ion type is empty. Fill it in."
        )
    for line, name in ions["ion_type"].drop_duplicates().items():
        try:
            parse_adduct(name)
        except InputError as error:
            raise bad_table(f"{source}, line {line}: {error}") from None
    return ions.sort_values(list(ions.columns), ignore_index=True)


def ions_for(
    library: Library,
    modes: Collection[str],
    named: Collection[str],
    table: pd.DataFrame | None,
    published: bool,
) -> Ions:
    """From an adduct table if there is one, and from the library's formulae if not."""
    if table is None:
        return computed_ions(library, tuple(choose_adducts(named, modes, METAPONE)))
    defaults = METAPONE if published else _types_in(table)
    return _tabled_ions(library, table, choose_adducts(named, modes, defaults), named)


def _types_in(table: pd.DataFrame) -> Adducts:
    """The table's ion types by mode, and the usual one for a mode that it lacks."""
    names = sorted(table["ion_type"].unique())
    return {
        mode: tuple(name for name in names if parse_adduct(name).mode == mode) or PRIMARY[mode]
        for mode in MODES
    }


def _tabled_ions(
    library: Library, table: pd.DataFrame, wanted: Sequence[Adduct], named: Collection[str]
) -> Ions:
    """The table's ions of the wanted adducts, under the library's ids. It must have all that were named."""
    adducts = {name: parse_adduct(name) for name in table["ion_type"].unique()}
    identities = {adduct.identity for adduct in adducts.values()}
    kept = {name for name, adduct in adducts.items() if any(adduct.identity == w.identity for w in wanted)}
    served = {adducts[name].mode for name in kept}
    lacking = [name for name in named if parse_adduct(name).identity not in identities]
    if lacking := lacking or [adduct.name for adduct in wanted if adduct.mode not in served]:
        raise bad_table(
            f"The adduct table has no ions of the type {listed(lacking)}. "
            f"Choose adducts from {listed(sorted(adducts), 25)}."
        )
    notes = []
    if unused := sorted(
        name for name, adduct in adducts.items() if adduct.mode in served and name not in kept
    ):
        text = f"The adduct table's {listed(unused)} ions were not used. Name them as adducts to use them."
        notes.append(Note("adducts_unused", text))
    table = table[table["ion_type"].isin(kept)]
    if without := int((~(table["mz"] > 0)).sum()):
        text = f"Left out {counted(without, 'row')} of the adduct table without a positive m/z."
        notes.append(Note("rows_left_out", text, count=without))
    ions = pd.DataFrame(
        {
            "compound": table["id"].map({given: _member(library, given) for given in table["id"].unique()}),
            "adduct": table["ion_type"],
            "mode": table["ion_type"].map({name: adduct.mode for name, adduct in adducts.items()}),
            "ion_mz": table["mz"],
        }
    )
    ions = ions.dropna().drop_duplicates(ignore_index=True)
    return Ions(ions, with_known_compounds(library), tuple(sorted(kept)), tuple(notes))


def _member(library: Library, given: str) -> str:
    matcher = matcher_for(library)
    id_type, key = ids.parse(given)
    if given in matcher.n_sets:
        return given
    if id_type in (library.id_type, "own", "number"):
        return key
    return matcher.by_id(id_type, key, given).member or key
