"""The headings that GNPS, Cytoscape and MS2LDA write, and the kind of table that they make."""

import re
from collections.abc import Sequence
from typing import Literal

import pandas as pd

from pals_core.libraries.ids import MISSING
from pals_core.tabular.tables import to_numbers
from pals_core.tabular.vocabulary import Headings

Role = Literal["nodes", "edges", "hits", "motifs", "motif names"]

NODE = Headings("clusterindex sharedname rowid featureid")
FAMILY = Headings("componentindex component")
# GNPS1's parent mass allows for the charge, so it is an m/z only where there is nothing else.
MZ = Headings("precursormass precursormz parentmass (row)?mz")
RT = Headings("rtconsensus rtmean (row)?retentiontime parentrt rt")
HIT = Headings("compoundname libraryid librarycompoundname")
ACCESSION = Headings("spectrumid libraryspectrumid")
SCORE = Headings("mqscore")
LINK = Headings(r"gnpslinkout\w+ proteosafeclusterlink")
SCAN = Headings("scans? rowid featureid peakid clusterindex")

FIRST_END = Headings("clusterid1 node1 scan1")
SECOND_END = Headings("clusterid2 node2 scan2")
COSINE = Headings("cosine(score)?")

MOTIF = Headings("(mass2)?motif(id)? (mass2)?motifname")
DOCUMENT = Headings("document")
PROBABILITY = Headings("probability prob")
OVERLAP = Headings("overlap(score)?")
ANNOTATION = Headings("motifdbannotation (motif|short)?annotation")
MOTIFDB = Headings("motifdburl")

_WHOLE = re.compile(r"(-?\d+)[.,]0+")
_IN_THOUSANDS = r"-?\d{1,3}(?:[,. ]\d{3})*"
_LONGEST_RUN_MINUTES = 120


def role_of(headings: Sequence[str]) -> Role | None:
    def has(*kinds: Headings) -> bool:
        return all(kind.find(headings) is not None for kind in kinds)

    if has(FIRST_END, SECOND_END):
        return "edges"
    if has(MOTIF) and (has(SCAN) or has(DOCUMENT)):
        return "motifs"
    if has(NODE, FAMILY):
        return "nodes"
    if has(SCAN, HIT, ACCESSION):
        return "hits"
    if has(ANNOTATION) and (has(MOTIF) or has(Headings("degree"))):
        return "motif names"
    return None


def heading(table: pd.DataFrame, kind: Headings) -> str | None:
    """The best of the table's headings of a kind. A user's renamed copy, such as ``.Smiles``, comes last."""
    headings = sorted(table.columns, key=lambda name: name.startswith("."))
    return None if (at := kind.find(headings)) is None else headings[at]


def texts(table: pd.DataFrame, kind: Headings) -> pd.Series:
    """A column's cells; empty where a cell, or the whole column, is missing."""
    if (name := heading(table, kind)) is None:
        return pd.Series("", index=table.index, dtype="str")
    return table[name].mask(table[name].str.lower().isin(MISSING), "")


def labels(table: pd.DataFrame, kind: Headings) -> pd.Series:
    """A column of ids, with ``6.0`` as ``6``: a column with gaps is often saved as floats."""
    cells = texts(table, kind)
    filled = cells[cells.ne("")]
    if (
        filled.str.fullmatch(_IN_THOUSANDS).all() and filled.str.isdecimal().any()
    ):  # as a spreadsheet shows them
        return cells.str.replace(r"[^-\d]", "", regex=True)
    return cells.map(whole).astype("str")


def whole(text: str) -> str:
    return found[1] if (found := _WHOLE.fullmatch(text)) else text


def numbers(table: pd.DataFrame, kind: Headings, *, strict: bool = False) -> pd.Series:
    if (name := heading(table, kind)) is None:
        return pd.Series(float("nan"), index=table.index)
    return to_numbers(table, name, strict=strict)


def seconds(times: pd.Series) -> pd.Series:
    """Retention times in seconds. GNPS keeps the unit that it was given, and writes 0 for none."""
    times = times.where(times > 0)
    return times * 60 if times.max() <= _LONGEST_RUN_MINUTES else times
