"""MetaboLights' metabolite assignment file (MAF). Its sample table is read as a design."""

from pals_core._utils.errors import bad_table
from pals_core.readers.layouts.headings import find_header, measured, position
from pals_core.readers.layouts.wide import Wide
from pals_core.readers.plan import Hints, Plan
from pals_core.tabular.grid import Grid
from pals_core.tabular.vocabulary import Headings

_STANDARD = Headings(
    r"smallmoleculeabundance\w* searchengine\w* fragmentation modifications taxid species database(version)? "
    r"reliability uri chemicalshift multiplicity"
)


def recognise(grid: Grid, hints: Hints) -> Plan | None:
    top = find_header(grid, lambda keys: {"databaseidentifier", "metaboliteidentification"} <= keys)
    if top is None:
        return None
    headings = grid.head[top]
    columns = (
        at for at, name in enumerate(headings) if name not in _STANDARD and not name.startswith("opt_")
    )
    names = position(headings, "metaboliteidentification")
    wide = Wide("MetaboLights MAF", grid, top, measured(grid, top, columns), names, by_elimination=True)
    if plan := wide.plan(hints):
        return plan
    raise bad_table(
        f"{grid.name} is a MetaboLights MAF that lists metabolites, but has no column for any sample. "
        "Give a table with intensities: some studies keep it among their derived files."
    )
