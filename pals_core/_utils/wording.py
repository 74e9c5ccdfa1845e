"""Wording for messages and notes."""

from collections.abc import Iterable
from difflib import get_close_matches


def counted(number: int, noun: str) -> str:
    """``1 sample``, ``2,379 features``, ``3 families``."""
    return f"{number:,} {noun if number == 1 else plural(noun)}"


def plural(noun: str) -> str:
    if noun.endswith("y") and noun[-2] not in "aeiou":
        return noun[:-1] + "ies"
    return noun + ("es" if noun.endswith(("ch", "s")) else "s")


def listed(items: Iterable[object], limit: int = 6) -> str:
    """``'a', 'b' and 'c'``, cut short after ``limit`` items."""
    words = [f"'{item}'" for item in items]
    if len(words) > limit:
        words[limit:] = [f"{len(words) - limit:,} more"]
    return joined(words)


def joined(words: Iterable[str]) -> str:
    """``a, b and c``."""
    *first, last = list(words) or [""]
    return " and ".join(filter(None, [", ".join(first), last]))


def offer(wrong: object, choices: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest choice, if one is near, and the choices."""
    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = get_close_matches(str(wrong).casefold(), by_folded, n=1)
    hint = f"Did you mean '{by_folded[nearest[0]]}'? " if nearest else ""
    return f"{hint}Choose from {listed(by_folded.values(), limit=25)}."
