"""Libraries of sets, and the mapping of a study's features to their members."""

from pals_core.libraries.bundled import LIBRARIES
from pals_core.libraries.library import Library, MemberSet
from pals_core.libraries.links import set_link
from pals_core.libraries.load import all_libraries, load_library
from pals_core.libraries.mapping import Mapping, map_study
from pals_core.libraries.own_sets import own_sets

__all__ = [
    "LIBRARIES",
    "Library",
    "Mapping",
    "MemberSet",
    "all_libraries",
    "load_library",
    "map_study",
    "own_sets",
    "set_link",
]
