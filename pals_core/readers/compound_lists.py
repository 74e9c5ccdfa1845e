"""Settings that come as small files: a background of compounds, and corrections to the mapping."""

import csv

from pals_core._utils.errors import bad_table
from pals_core.tabular.source import File, open_source
from pals_core.tabular.tables import read_table
from pals_core.tabular.text import read_text

_HEADINGS = {"id", "ids", "entity_id", "compound", "compounds", "name", "background", "metabolite"}


def read_background(file: File) -> list[str]:
    """One compound a line. Commas do not split a line, because names hold them."""
    source = open_source(file)
    rows = csv.reader(read_text(source).splitlines(), delimiter="\t")
    compounds = [row[0].strip() for row in rows if row and row[0].strip()]
    if compounds and compounds[0].casefold() in _HEADINGS:
        del compounds[0]
    if not compounds:
        raise bad_table(f"{source.name} lists no compound. Write one id or name on each line.")
    return compounds


def read_corrections(file: File) -> dict[str, str]:
    source = open_source(file)
    table = read_table(source)
    if table.shape[1] != 2:
        raise bad_table(
            f"{source.name} must have two columns under a header: the feature, and its right compound "
            "(empty for none)."
        )
    features, compounds = table.iloc[:, 0], table.iloc[:, 1]
    if features.duplicated().any():
        line = features.index[features.duplicated()][0]
        raise bad_table(f"{source.name}, line {line}: '{features[line]}' is listed twice. Keep one line.")
    return dict(zip(features, compounds, strict=True))
