"""The columns of a linear model's terms, by formulaic."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
import pandas as pd

from pals_core._utils.arrays import Floats

Term = TypeVar("Term", bound=tuple[str, ...])


def term_columns(
    table: pd.DataFrame, terms: Sequence[Term], *, every_level: bool = False
) -> dict[Term, Floats]:
    """Samples × columns for each term: one column of the table, or several that interact.

    Numbers are centred. A categorical column gets an indicator for each level but the first, or for
    ``every_level``.
    """
    if not terms:
        return {}
    from formulaic import model_matrix  # slow to import, and two plain groups do without it

    # Users' headings never enter a formula, which is evaluated as Python.
    alias = {name: f"x{position}" for position, name in enumerate(table)}
    factor = {
        name: alias[name] if table[name].dtype == "category" else f"center({alias[name]})" for name in table
    }
    formula = " + ".join("*".join(factor[name] for name in term) for term in terms)
    matrix = model_matrix(
        formula, table.rename(columns=alias), output="numpy", ensure_full_rank=not every_level
    )
    places = {frozenset(map(str, term.factors)): at for term, at in matrix.model_spec.term_slices.items()}
    return {
        term: np.asarray(matrix[:, places[frozenset(factor[name] for name in term)]], dtype=float)
        for term in terms
    }
