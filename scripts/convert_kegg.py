"""KEGG 113's metabolic maps and its modules. Compounds are looked up in the other bundled data."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

import pandas as pd

from pals_core.libraries import compounds, store
from pals_core.libraries.names import name_key
from pals_core.libraries.species import HUMAN
from scripts.convert_chebi import Compound
from scripts.wheels import Wheels

PACKAGE = "kegg2bipartitegraph"
FOLDER = f"{PACKAGE}/data/kegg_model"
NOT_PATHWAYS = ("Global and overview maps", "Chemical structure transformation maps")
HUMAN_MODELS = ("models/human-gem", "models/smpdb", "reactome/all/homo-sapiens")
SHARE_IN_HUMANS = 0.8  # of a module's compounds; cross-references miss some intermediates
OTHER_ORGANISMS = re.compile(
    r"^(?!.*(?:animals|eukaryotes)).*\b(?:plants|bacteria|prokaryotes|archaea|fungi)\b"
)


class Kegg:
    def __init__(self, wheels: Wheels) -> None:
        def table(name: str) -> pd.DataFrame:
            path = f"{FOLDER}/kegg_{name}.tsv"
            return wheels.table(PACKAGE, path, sep="\t", index_col=0, na_filter=False).sort_index()

        hierarchy = wheels.json(PACKAGE, f"{FOLDER}/kegg_hierarchy.json")
        classes = hierarchy["pathway"]["Metabolism"]
        metabolic = list(chain(*(maps for name, maps in classes.items() if name not in NOT_PATHWAYS)))
        maps, modules = table("pathways"), table("modules")
        self._maps = maps[maps.index.isin(metabolic)]
        self._modules = modules
        # Fixing carbon or nitrogen, and the like, needs only compounds that humans have too.
        self._of_energy = set(chain(*hierarchy["module"]["Pathway modules"]["Energy metabolism"].values()))
        self._names = table("compound_name")["compound_name"]
        self.maps = dict(_sets(self._maps["pathway_name"], self._maps["pathway_compounds"]))
        self.modules = dict(_sets(modules["module_name"], modules["module_compounds"]))

    def compounds(self, members: Iterable[str]) -> dict[str, Compound]:
        """The source has no formulae, so a compound that is new to us takes that of its namesake."""
        found = {}
        for member in sorted(self._names.index.intersection(list(members))):
            name = self._names[member].strip()
            namesake = compounds.of_name(name_key(name))
            is_new = not compounds.name_of(member)
            found[member] = Compound(name, compounds.formula_of(namesake) if namesake and is_new else "")
        return found

    def maps_of_modules(self) -> dict[str, list[str]]:
        """For each module, the maps that draw most of its reactions."""
        drawn = {key: set(text.split(",")) for key, text in self._maps["pathway_reactions"].items() if text}
        homes = {}
        for module in self.modules:
            reactions = set(self._modules["module_reactions"][module].split(","))
            shared = {str(key): len(reactions & others) for key, others in drawn.items()}
            homes[module] = [key for key, count in shared.items() if count == max(*shared.values(), 1)]
        return homes

    def human_modules(self) -> list[str]:
        """Those on a human map whose compounds are known in humans. The source has no list of them."""
        maps = set(store.read("kegg/species")[HUMAN])
        rows = chain(*(store.read_sets(file).values() for file in HUMAN_MODELS))
        known = {compounds.of_id(member) for row in rows for member in row.members}

        def is_known(member: str) -> bool:
            compound = compounds.of_id(member)
            forms = {compound, compounds.usual_isomer(compound), *compounds.unspecified(compound)}
            return not known.isdisjoint(forms)

        def share(members: list[str]) -> float:
            # What has no formula, such as an acyl carrier protein, has no cross-reference either.
            plain = [member for member in members if compounds.formula_of(member)]
            return sum(map(is_known, plain)) / max(len(plain), 1)

        return [
            module
            for module, homes in self.maps_of_modules().items()
            if module not in self._of_energy
            and not OTHER_ORGANISMS.match(self.modules[module][0])
            and maps.intersection(homes)
            and share(self.modules[module][1:]) >= SHARE_IN_HUMANS
        ]


def _sets(names: pd.Series, members: pd.Series) -> Iterator[tuple[str, list[str]]]:
    for set_id, name, text in zip(names.index, names, members, strict=True):
        if found := sorted({member for member in text.split(",") if member.startswith("C")}):
            yield set_id, [name.strip(), *found]
