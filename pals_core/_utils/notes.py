"""Notes, warnings and steps of history: sentences for people, with codes and fields for programs."""

from collections.abc import Container, Iterable
from typing import Any, Literal

Level = Literal["note", "warning"]
UNCODED = "other"  # the code of a plain string, as from an old saved file or a user's own step


class Note(str):
    """A sentence that is an ordinary string, and that a program can tell apart without reading it.

    Attributes:
        code: What the note is about, such as ``imputed``. It stays when the wording changes.
        level: ``warning`` if the results may mislead, else ``note``.
        fields: The values that the sentence tells of. ``option`` names a setting that would change it.
    """

    code: str
    level: Level
    fields: dict[str, Any]

    def __new__(cls, code: str, text: str, /, level: Level = "note", **fields: Any) -> "Note":
        note = super().__new__(cls, text)
        note.code, note.level = code, level
        # NumPy's numbers become Python's, so that the fields can be saved as JSON.
        note.fields = {
            name: value.item() if hasattr(value, "item") else value for name, value in fields.items()
        }
        return note

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return self.code, str(self)

    def prefixed(self, prefix: str, **fields: Any) -> "Note":
        """The same note with ``prefix`` before its sentence, and any further fields."""
        return Note(self.code, prefix + self, self.level, **self.fields | fields)


def as_note(text: str, level: Level | None = None) -> Note:
    """A Note from any string, at ``level`` if one is given."""
    note = text if isinstance(text, Note) else Note(UNCODED, text)
    return note if level in (None, note.level) else Note(note.code, note, level or "note", **note.fields)


def as_notes(texts: Iterable[str], level: Level | None = None) -> tuple[Note, ...]:
    return tuple(as_note(text, level) for text in texts)


def prefixed(prefix: str, texts: Iterable[str], **fields: Any) -> tuple[Note, ...]:
    return tuple(as_note(text).prefixed(prefix, **fields) for text in texts)


def without(codes: Container[str], texts: Iterable[str]) -> list[Note]:
    return [note for note in as_notes(texts) if note.code not in codes]
