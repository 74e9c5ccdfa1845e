"""The names of a library's compounds, searched by sound and for slips of one letter."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator
from functools import cached_property

from pals_core.libraries import compounds
from pals_core.libraries.loose_names import as_spoken, unaccented
from pals_core.libraries.names import NameKey, name_key

MIN_LETTERS = 5
_LETTER_OF_A_SERIES = re.compile(
    r"[ _-][a-z][ -]?\d*$", re.IGNORECASE
)  # vitamin K is no spelling of vitamin C
_MAX_LETTERS = 40


class Spellings:
    """Gives the body of a known name, and only where one compound fits."""

    def __init__(self, wanted: Container[str]) -> None:
        self._by_sound = defaultdict[str, dict[str, str]](dict)
        for body, compound in compounds.names_among(wanted):
            if MIN_LETTERS <= len(body) <= _MAX_LETTERS:
                self._by_sound[as_spoken(body)].setdefault(compound, body)

    def same_sound(self, name: str) -> NameKey | None:
        key = name_key(unaccented(name))
        found = self._by_sound.get(as_spoken(key.body), {}) if _is_a_word(name, key) else {}
        return key._replace(body=next(iter(found.values()))) if len(found) == 1 else None

    def one_slip_away(self, name: str) -> NameKey | None:
        """A letter added, lost, changed or moved. That can make another compound, so it is only proposed."""
        key = name_key(unaccented(name))
        if not _is_a_word(name, key):
            return None
        near = (
            sound for part in _less_a_letter(as_spoken(key.body)) for sound in self._by_part.get(part, ())
        )
        found = {compound: body for sound in near for compound, body in self._by_sound[sound].items()}
        return key._replace(body=next(iter(found.values()))) if len(found) == 1 else None

    @cached_property
    def _by_part(self) -> dict[str, list[str]]:
        index = defaultdict(list)
        for sound in self._by_sound:
            for part in _less_a_letter(sound):
                index[part].append(sound)
        return index


def _is_a_word(name: str, key: NameKey) -> bool:
    return MIN_LETTERS <= len(key.body) <= _MAX_LETTERS and not _LETTER_OF_A_SERIES.search(name)


def _less_a_letter(word: str) -> Iterator[str]:
    yield word
    yield from (word[: found.start()] + word[found.end() :] for found in re.finditer("[a-z]", word))
