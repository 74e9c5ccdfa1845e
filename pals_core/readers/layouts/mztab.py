"""mzTab-M: the small molecules, with m/z and retention time from their first feature."""

import re
from urllib.parse import unquote

import pandas as pd

from pals_core._utils.errors import bad_table
from pals_core.readers.details import feature_table
from pals_core.readers.layouts.headings import matching, position
from pals_core.readers.layouts.wide import Wide
from pals_core.readers.plan import Hints, Plan, Reading
from pals_core.tabular.grid import Grid
from pals_core.tabular.numbers import is_number
from pals_core.tabular.tables import text_frame

_ABUNDANCE = r"(?:smallmolecule_)?abundance_(assay\[\d+\])"


def recognise(grid: Grid, hints: Hints) -> Plan | None:
    if not any(row[0].upper() == "MTD" and "mztab" in "".join(row[1:2]).lower() for row in grid.head[:50]):
        return None
    return Plan("mzTab-M", "columns", lambda: _read(grid))


def _read(grid: Grid) -> Reading:
    grid.rows_are = "rows"  # a molecule takes a line in each of three sections
    sections: dict[str, list[int]] = {}
    for row, prefix in enumerate(grid.column(0, range(grid.height))):
        sections.setdefault(prefix.upper(), []).append(row)
    metadata = {cells[1].lower(): cells[2] for cells in map(grid.row, sections["MTD"]) if len(cells) > 2}
    header, body = ("SMH", "SML") if _has_molecules(grid, sections) else ("SFH", "SMF")
    top = sections.get(header, [0])[0]
    headings = grid.row(top)
    assays = matching(headings, _ABUNDANCE)
    if not assays or body not in sections:
        raise bad_table(
            f"{grid.name} is mzTab, but has no small molecules with abundance_assay columns. "
            "Export it with the abundances of each assay."
        )
    assays = {at: assay.lower() for at, assay in assays.items()}
    groups = _groups(metadata)
    wide = Wide(
        "mzTab-M",
        grid,
        top,
        {at: _name(assay, metadata) for at, assay in assays.items()},
        position(headings, "smlid", "smfid", "identifier"),
        {"group": [groups.get(assays.get(at, ""), "") for at in range(len(headings))]},
        "group",
        "seconds",
        sections[body],
    )
    reading = wide.read(Hints())
    references = position(headings, "smfidrefs")
    if references is not None and "SFH" in sections and "SMF" in sections:
        first = [cell.split("|")[0].strip() for cell in grid.column(references, sections["SML"])]
        for heading, cells in _peaks(grid, sections).reindex(first[: len(reading.features)]).items():
            reading.features[heading] = cells.to_numpy()
    return reading


def _has_molecules(grid: Grid, sections: dict[str, list[int]]) -> bool:
    """Whether the small molecules have abundances. A program with only features writes a row of null."""
    if "SML" not in sections or "SMH" not in sections:
        return False
    assays = matching(grid.row(sections["SMH"][0]), _ABUNDANCE)
    rows = map(grid.row, sections["SML"])
    return "SMF" not in sections or any(is_number(row[at]) for row in rows for at in assays if at < len(row))


def _name(assay: str, metadata: dict[str, str]) -> str:
    run = metadata.get(f"{assay}-ms_run_ref", "").lower()
    file = unquote(re.split(r"[/\\]", metadata.get(f"{run}-location", ""))[-1])
    return next(name for name in (metadata.get(assay), file, assay) if name and name != "null")


def _groups(metadata: dict[str, str]) -> dict[str, str]:
    """Each assay's study variable, or all of them if it is in several."""
    variables: dict[str, list[str]] = {}
    for field, references in metadata.items():
        if found := re.fullmatch(r"(study_variable\[\d+\])-assay_refs", field):
            name = metadata.get(found[1]) or metadata.get(f"{found[1]}-description") or found[1]
            for assay in re.findall(r"assay\[\d+\]", references.lower()):
                variables.setdefault(assay, []).append(name)
    return {assay: " | ".join(names) for assay, names in variables.items()}


def _peaks(grid: Grid, sections: dict[str, list[int]]) -> pd.DataFrame:
    wanted = matching(grid.row(sections["SFH"][0]), "(smf_id|exp_mass_to_charge|retention_time_in_seconds)")
    table = text_frame(grid, sections["SMF"], {at: heading.lower() for at, heading in wanted.items()})
    if "smf_id" not in table:
        return pd.DataFrame()
    return feature_table(table.drop_duplicates("smf_id").set_index("smf_id"), [], decimal=grid.decimal)
