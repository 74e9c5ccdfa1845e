"""A saved analysis: one zip of plain data that holds all that a result was made from."""

from pals_core.project.saved.reading import is_saved_analysis, replay
from pals_core.project.saved.writing import save, saved_analysis

__all__ = ["is_saved_analysis", "replay", "save", "saved_analysis"]
