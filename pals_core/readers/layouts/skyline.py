"""Skyline's reports, with a row for each transition in each replicate. A pivoted report is a plain table."""

from dataclasses import replace

from pals_core._utils.notes import Note
from pals_core.readers.layouts import long
from pals_core.readers.layouts.headings import find_header, head_column, position
from pals_core.readers.plan import Hints, Plan, Reading
from pals_core.tabular.grid import Grid
from pals_core.tabular.vocabulary import Headings

_SAMPLES = ("replicatename", "replicate", "filename")
_MOLECULES = ("moleculename", "molecule", "peptide", "peptidesequence", "precursorionname")
_MEASURES = Headings(
    "area totalarea totalareams1 totalareafragment normalizedarea areanormalized (max)?height"
)
_OWN = Headings("protein(name)? moleculelist(name)? (precursor|product)(mz|adduct|charge) fragmention")


def recognise(grid: Grid, hints: Hints) -> Plan | None:
    top = find_header(grid, lambda keys: keys.intersection(_SAMPLES) and keys.intersection(_MOLECULES))
    if top is None or _OWN.find(grid.head[top]) is None:
        return None
    headings = grid.head[top]
    sample, molecule = position(headings, *_SAMPLES), position(headings, *_MOLECULES)
    measures = _MEASURES.all_in(headings)
    if sample is None or molecule is None or not measures:
        return None
    plan = long.plan("Skyline", grid, top, long.Columns(sample, molecule, measures[0]), measures, hints)

    def read() -> Reading:
        reading = plan.read()
        label = position(headings, "isotopelabeltype")
        if label is not None and "heavy" in head_column(grid, top, label):
            text = "Heavy standards were read as peaks of their compounds. Export the light precursors alone."
            reading.notes.append(Note("doubtful_features", text, "warning"))
        return reading

    return replace(plan, read=read)
