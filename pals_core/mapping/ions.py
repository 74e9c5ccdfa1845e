"""The ions that a library's compounds would give."""

from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from pals_core._utils.arrays import Flags
from pals_core._utils.errors import bad_sets
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted, listed
from pals_core.libraries import compounds, formulae, store
from pals_core.mapping import forms
from pals_core.mapping.adducts import Adduct, parse_adduct
from pals_core.mapping.matcher import matcher_for
from pals_core.mapping.molecules import Molecule, molecule
from pals_core.model.library import Library

_PROTONATED, _BARE = parse_adduct("M+H").identity, parse_adduct("M+").identity


class Ions(NamedTuple):
    """The ions to match features against.

    Attributes:
        table: ``compound``, ``adduct``, ``mode`` and ``ion_mz``. A compound may be in no set.
        library: The form of the library whose ids these are.
        adducts: The names of the adducts that were used.
    """

    table: pd.DataFrame
    library: Library
    adducts: tuple[str, ...]
    notes: tuple[str, ...]


@lru_cache(maxsize=8)
def computed_ions(library: Library, adducts: tuple[Adduct, ...]) -> Ions:
    library, molecules, notes = _molecules(library)
    ids = np.array(list(molecules), dtype=object)
    masses = np.array([each.mass for each in molecules.values()])
    is_cation = np.array([each.charge == 1 for each in molecules.values()])
    tables = []
    for adduct in adducts:
        mz = (adduct.size * masses + adduct.shift) / abs(adduct.charge)
        names = np.full(len(ids), adduct.name, dtype=object)
        if adduct.identity in (_PROTONATED, _BARE):  # a cation such as choline is seen as it is
            mz[is_cation], names[is_cation] = masses[is_cation] + parse_adduct("M+H").shift, "M+"
        table = pd.DataFrame({"compound": ids, "adduct": names, "mode": adduct.mode, "ion_mz": mz})
        tables.append(table[_can_form(adduct, molecules.values())])
    table = pd.concat(tables).drop_duplicates(["compound", "adduct"], ignore_index=True)
    return Ions(table, library, tuple(adduct.name for adduct in adducts), notes)


def _can_form(adduct: Adduct, molecules: Collection[Molecule]) -> Flags:
    """Which molecules have the atoms that the adduct loses."""
    possible = np.ones(len(molecules), dtype=bool)
    for element, count in adduct.change:
        if count < 0:
            possible &= adduct.size * np.array([each.atoms[element] for each in molecules]) >= -count
    return possible


@lru_cache(maxsize=8)
def _molecules(given: Library) -> tuple[Library, dict[str, Molecule], tuple[str, ...]]:
    library = with_known_compounds(forms.merged(given))
    members = matcher_for(library).n_sets.keys()
    # Compounds outside the sets make a match less certain, but each only once however many ids it has.
    outside = {compounds.of_id(key): key for key in sorted(library.formulae.keys() - members, reverse=True)}
    for member in members if outside else ():
        outside.pop(compounds.of_id(member), None)
    molecules = {
        key: found
        for key in sorted([*members, *outside.values()])
        if (found := molecule(library.formulae.get(key, ""), library.names.get(key, "")))
    }
    usable = [molecules[member] for member in members if member in molecules]
    if not usable:
        raise bad_sets(
            f"{library.name} has no formulae to compute ions from; its members are "
            f"{listed(sorted(members), 3)}. Give it a column of formulae, choose a library such as 'merged', "
            "or give an adduct table."
        )
    notes = []
    if without := len(members) - len(usable):
        text = (
            f"{without:,} of the {counted(len(members), 'compound')} in {library.name} have no exact "
            "formula, and cannot be matched."
        )
        notes.append(Note("no_formula", text, count=without))
    if charged := sum(each.charge != 0 for each in usable):
        text = f"The formulae of {counted(charged, 'compound')} were taken as charged, like choline's."
        notes.append(Note("charged_formula", text, count=charged))
    return library, molecules, tuple(notes)


@lru_cache(maxsize=8)
def with_known_compounds(library: Library) -> Library:
    """A user's library, with names and formulae from the bundled databases where it has none."""
    if isinstance(library.formulae, store.Table) or library.id_type == "feature":
        return library
    members = matcher_for(library).n_sets.keys()
    lacking = {key: compounds.of_id(key) for key in members if key not in library.formulae}
    if not lacking:
        return library
    files = ("kegg/compounds", "chebi/compounds")
    known_names, known_formulae = store.read_names(*files), store.read_formulae(*files)
    names, found = {}, {}
    for key, compound in lacking.items():
        if name := known_names.get(key) or known_names.get(compound):
            names[key] = name
        if formula := known_formulae.get(key) or known_formulae.get(compound):
            found[key] = formula
        elif formulae.is_formula(key):
            found[key] = key
    return replace(library, names={**names, **library.names}, formulae={**found, **library.formulae})
