"""Columns by their letters, as a spreadsheet has them."""


def column_index(letters: str) -> int:
    """0 for ``A``, and 26 for ``AA``."""
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()))) - 1


def column_letters(index: int) -> str:
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(65 + last)
