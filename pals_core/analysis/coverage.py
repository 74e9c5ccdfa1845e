"""What each library offers a study of some organism, before one is chosen."""

from pals_core._utils.cache import Cache, digest
from pals_core._utils.errors import InputError
from pals_core.libraries.species import COMMON_NAMES, HUMAN, find_species, scientific_name
from pals_core.loading.library import all_libraries, load_library
from pals_core.mapping.features import map_study
from pals_core.model.library import Library
from pals_core.model.study import Study

_COUNTS: Cache[int] = Cache(lambda count: 0, max_bytes=2**20, max_entries=512)


def organisms() -> list[str]:
    """Those that some library has sets for, human first."""
    listed = (species for entry in all_libraries().values() for species in entry.species)
    names = {*COMMON_NAMES.values(), *(species.partition(" (")[0] for species in listed)}
    return [HUMAN, *sorted(names - {HUMAN})]


def species_for(name: str, organism: str) -> str | None:
    """The species to load a named library with. None for its usual sets."""
    entry = all_libraries()[name]
    if entry.for_organism:
        return None if organism == HUMAN else organism
    species = find_species(scientific_name(organism), entry.species) or next(iter(entry.species), None)
    return None if species == HUMAN else species


def library_for(name: str, organism: str) -> tuple[Library, str]:
    """A named library for an organism, and a sentence if another's sets had to stand in."""
    entry, library = all_libraries()[name], load_library(name, species_for(name, organism))
    if entry.for_organism:
        return library, "" if library.species == HUMAN else library.notes[0]
    if entry.species and not find_species(scientific_name(organism), entry.species):
        return library, f"{entry.label} has no sets for {organism}, so those of {entry.species[0]} are used."
    return library, ""


def count_mapped(study: Study, library: Library) -> int:
    """How many features are in a set of the library, without corrections."""

    def count() -> int:
        try:
            return map_study(study, library).n_mapped
        except InputError:  # nothing matches
            return 0

    return _COUNTS.fetch(digest(study.features, study.annotations, [library.fingerprint]), count)
