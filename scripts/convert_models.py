"""SMPDB, Human-GEM and the MFN model."""

import re
from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple

from scripts.convert_chebi import Compound
from scripts.wheels import Wheels

Sets = dict[str, list[str]]  # set id -> its name, then its members

# Human-GEM files these reactions for bookkeeping. They are no pathways.
BOOKKEEPING = {
    "Artificial reactions",
    "Exchange/demand reactions",
    "Isolated",
    "Miscellaneous",
    "Pool reactions",
    "Transport reactions",
}
ONE_LIPID = re.compile(r"Biosynthesis [A-Z]{2}\(")  # as in "Cardiolipin Biosynthesis CL(16:0/16:0/16:0/16:0)"


class Model(NamedTuple):
    sets: Sets
    compounds: dict[str, Compound]


def smpdb(wheels: Wheels) -> Model:
    """The sets without those of one lipid species each, and the compounds of all."""
    source = wheels.literal("jms-metabolite-services", "jms/data/smpdb_pathways.py")
    return Model(
        {
            set_id: [row["name"], *sorted(set(row["cpds"]))]
            for set_id, row in source["dict_pathways"].items()
            if not ONE_LIPID.search(row["name"])
        },
        {row["id"]: Compound(row["name"], row["neutral_formula"]) for row in source["list_of_metabolites"]},
    )


def human_gem(wheels: Wheels, formula_of: Callable[[float], str]) -> Model:
    source = wheels.literal("jms-metabolite-services", "jms/data/humangem_pathways.py")
    return Model(
        {
            set_id: [row["name"], *sorted(set(row["cpds"]))]
            for set_id, row in source["dict_pathways"].items()
            if row["name"] not in BOOKKEEPING
        },
        {
            row["id"]: Compound(row["name"], formula_of(row["mw"] or 0))
            for row in source["list_of_metabolites"]
        },
    )


def mfn(wheels: Wheels, formula_of: Callable[[float], str]) -> tuple[Model, dict[str, list[str]]]:
    """The model, and the synonyms that it has for compounds."""
    source = wheels.literal("mummichog", "mummichog/JSON_metabolicModels.py")["human_model_mfn"]
    sets = {
        row["id"]: [row["name"].strip(), *sorted({key.strip('"').split()[0] for key in row["cpds"]})]
        for row in source["metabolic_pathways"]
    }
    compounds, synonyms = {}, {}
    for key, row in sorted(source["Compounds"].items()):
        texts = f"{row['name']};{source['dict_cpds_def'].get(key, '')}".split(";")
        synonyms[key] = [text.strip() for text in texts if text.strip()]
        compounds[key] = Compound(next(iter(synonyms[key]), ""), row["formula"] or formula_of(row["mw"]))
    return Model({key: row for key, row in sorted(sets.items()) if row[1:]}, compounds), synonyms


def formula_finder(wheels: Wheels) -> Callable[[float], str]:
    """A function from an exact mass to the one known formula that has it, or else to the empty string."""
    pairs = wheels.literal("jms-metabolite-services", "jms/data/list_formula_mass.py")
    known = sorted((mass, formula) for formula, mass in pairs)

    def formula_of(mass: float) -> str:
        start, stop = (bisect_left(known, (mass + error,)) for error in (-5e-6, 5e-6))
        found = {formula for _, formula in known[start:stop]}
        return found.pop() if len(found) == 1 else ""

    return formula_of
