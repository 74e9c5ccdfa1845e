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
from pals_core.tabular.tables import numbered, text_frame
from pals_core.tabular.vocabulary import DATABASE_ID

_ABUNDANCE = r"(?:smallmolecule_)?abundance_(assay\[\d+\])"
_IN_MINUTES = re.compile(r"retention_time(_in_seconds)? ?=.*(minute|UO:0000031)", re.IGNORECASE)
_LIPID_MAPS = re.compile(r"LM[A-Z]{2}\w{8,10}")


def recognise(grid: Grid, hints: Hints) -> Plan | None:
    if not any(row[0].upper() == "MTD" and "mztab" in "".join(row[1:2]).lower() for row in grid.head[:50]):
        return None
    return Plan("mzTab-M", "columns", lambda: _read(grid))


def _read(grid: Grid) -> Reading:
    grid.rows_are = "rows"  # a molecule takes a line in each of three sections
    sections: dict[str, list[int]] = {}
    for row, prefix in enumerate(grid.column(0, range(grid.height))):
        sections.setdefault(prefix.upper(), []).append(row)
    metadata = dict(_metadata(grid, sections))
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
    factors = _factors(metadata)
    wide = Wide(
        "mzTab-M",
        grid,
        top,
        {at: _name(assay, metadata) for at, assay in assays.items()},
        position(headings, "smlid", "smfid", "identifier"),
        {
            name: [levels.get(assays.get(at, ""), "") for at in range(len(headings))]
            for name, levels in factors.items()
        },
        "group" if "group" in factors else None,
        "seconds",
        sections[body],
    )
    reading = wide.read(Hints())
    assert reading.places is not None
    if (column := position(headings, "databaseidentifier")) is not None:
        _identify(reading, grid.column(column, reading.places.rows))
    references = position(headings, "smfidrefs")
    if references is not None and "SFH" in sections and "SMF" in sections:
        first = [cell.split("|")[0].strip() for cell in grid.column(references, reading.places.rows)]
        for heading, cells in _peaks(grid, sections).reindex(first).items():
            reading.features[heading] = cells.to_numpy()
    if "rt" in reading.features and any(
        field.startswith("colunit") and _IN_MINUTES.match(unit) for field, unit in _metadata(grid, sections)
    ):
        reading.features["rt"] *= 60
    return reading


def _metadata(grid: Grid, sections: dict[str, list[int]]) -> list[tuple[str, str]]:
    return [(cells[1].lower(), cells[2]) for cells in map(grid.row, sections["MTD"]) if len(cells) > 2]


def _identify(reading: Reading, identifiers: list[str]) -> None:
    """Ids are ``prefix:id``, with ``|`` between candidates. A spectral library's id may be just a name."""
    pairs = []
    for feature, cell in zip(reading.features.index, identifiers, strict=True):
        for candidate in cell.split("|"):
            prefix, _, own = (part.strip() for part in candidate.partition(":"))
            if prefix.lower() in ("chebi", "hmdb") and own.isdecimal():
                pairs.append((feature, f"CHEBI:{own}" if prefix.lower() == "chebi" else f"HMDB{own:0>7}"))
            elif found := DATABASE_ID.search(candidate) or _LIPID_MAPS.search(candidate):
                pairs.append((feature, found[0]))
    reading.annotations = pd.DataFrame(
        list(dict.fromkeys(pairs)), columns=["row_id", "entity_id"], dtype="str"
    )
    if "formula" in reading.features:
        formulae = reading.features["formula"].str.replace(r"^([^|]+)(?:\|\1)+$", r"\1", regex=True)
        reading.features["formula"] = formulae.mask(
            formulae.str.contains("|", regex=False) | formulae.eq("null")
        )
    if "name" in reading.features:
        names = reading.features["name"].str.replace(r"\bnull\b ?\| ?| ?\| ?null\b", "", regex=True)
        reading.features["name"] = names.mask(names.eq("null"))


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


def _factors(metadata: dict[str, str]) -> dict[str, dict[str, str]]:
    """Each assay's level of each factor. With one factor, the study variables are the groups."""
    factor_of: dict[str, str] = {}
    for field, value in metadata.items():
        if found := re.fullmatch(r"(study_variable_group\[\d+\])-study_variable_refs?", field):
            factor_of |= dict.fromkeys(re.findall(r"study_variable\[\d+\]", value.lower()), found[1])
        elif found := re.fullmatch(r"(study_variable\[\d+\])-group_refs?", field):
            factor_of[found[1]] = value.lower()
    groups = list(dict.fromkeys(factor_of.values()))
    titles = dict(
        zip(groups, numbered(_term(metadata.get(group, "")) or group for group in groups), strict=True)
    )
    levels: dict[str, dict[str, list[str]]] = {}
    for field, references in metadata.items():
        if found := re.fullmatch(r"(study_variable\[\d+\])-assay_refs", field):
            name = metadata.get(found[1]) or metadata.get(f"{found[1]}-description") or found[1]
            factor = titles[factor_of[found[1]]] if len(groups) > 1 and found[1] in factor_of else "group"
            for assay in re.findall(r"assay\[\d+\]", references.lower()):
                levels.setdefault(factor, {}).setdefault(assay, []).append(name)
    return {
        factor: {assay: " | ".join(names) for assay, names in assays.items()}
        for factor, assays in levels.items()
    }


def _term(parameter: str) -> str:
    """The name in ``[label, accession, name, value]``."""
    parts = parameter.strip("[]").split(",")
    return ",".join(parts[2:-1]).strip(' "') if len(parts) > 3 else parameter


def _peaks(grid: Grid, sections: dict[str, list[int]]) -> pd.DataFrame:
    wanted = matching(
        grid.row(sections["SFH"][0]), "(smf_id|exp_mass_to_charge|retention_time(?:_in_seconds)?)"
    )
    table = text_frame(grid, sections["SMF"], {at: heading.lower() for at, heading in wanted.items()})
    if "smf_id" not in table:
        return pd.DataFrame()
    return feature_table(
        table.drop_duplicates("smf_id").set_index("smf_id"), [], decimal=grid.decimal, unit="seconds"
    )
