"""Which ions each feature could be, and how much each such match counts."""

import numpy as np
import pandas as pd

from pals_core._utils.arrays import Floats, Ints
from pals_core._utils.errors import no_match
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted, listed
from pals_core.mapping.adducts import PRIMARY
from pals_core.mapping.ions import Ions
from pals_core.mapping.matcher import matcher_for

_MAX_FOR_A_FEATURE = 2.0
# Of this many matches by chance alone, the median is 0.4 of the tolerance from zero once in 200 lists.
_MIN_FOR_DRIFT, _MAX_DRIFT = 50, 0.4


def find_matches(features: pd.DataFrame, ions: pd.DataFrame, ppm: float) -> pd.DataFrame:
    """The ions within ``ppm`` of each feature's ``mz`` in its ``mode``. ``row`` is the feature's place."""
    found = []
    for mode, candidates in ions.sort_values("ion_mz", kind="stable").groupby("mode"):
        rows = np.flatnonzero(features["mode"] == mode)
        mz, known = features["mz"].to_numpy()[rows], candidates["ion_mz"].to_numpy()
        first = np.searchsorted(known, mz * (1 - ppm / 1e6))
        counts = np.searchsorted(known, mz * (1 + ppm / 1e6), side="right") - first
        places = np.arange(counts.sum()) + np.repeat(first - (np.cumsum(counts) - counts), counts)
        mz = np.repeat(mz, counts)
        errors = 1e6 * (mz - known[places]) / mz
        found.append(candidates.iloc[places].assign(row=np.repeat(rows, counts), ppm_error=errors))
    matches = pd.concat(found).sort_values(["row", "compound", "adduct"], kind="stable")
    return matches.drop_duplicates(["row", "compound", "adduct"], ignore_index=True)


def match_weights(rows: Ints, compounds: Ints, cap: int, power: float) -> Floats:
    """Each match's weight: less where the feature or the compound has many matches (Tian et al. 2022)."""
    n_matches = np.bincount(rows)[rows]
    weights = np.minimum(np.minimum(n_matches, cap).astype(float) ** -power, _MAX_FOR_A_FEATURE / n_matches)
    return weights / np.sqrt(np.maximum(np.bincount(compounds, weights), 1))[compounds]


def drift(matches: pd.DataFrame, ppm: float) -> tuple[str, ...]:
    """A note for each mode whose errors lean so far to one side that true matches fall outside ``ppm``."""
    notes = []
    for mode, each in matches.groupby("mode", sort=False):
        errors = each.loc[each["adduct"].isin(PRIMARY[str(mode)])].drop_duplicates("row")["ppm_error"]
        if len(errors) >= _MIN_FOR_DRIFT and abs(centre := errors.median()) > _MAX_DRIFT * ppm:
            text = (
                f"In {mode} mode the m/z errors centre on {centre:+.1f} ppm, so a tolerance of {ppm:g} ppm "
                "may miss true matches. Recalibrate the masses, or widen the tolerance."
            )
            notes.append(Note("mz_drift", text, mode=mode, ppm=centre))
    return tuple(notes)


def in_sets(matches: pd.DataFrame, features: pd.DataFrame, ions: Ions, ppm: float) -> pd.DataFrame:
    """The matches to compounds that are in some set. Raises InputError if there is none."""
    library, mz = ions.library, features["mz"]
    members = matcher_for(library).n_sets
    if any(inside := [compound in members for compound in matches["compound"].tolist()]):
        return matches[inside]
    raise no_match(
        f"No match: of {counted(len(features), 'feature')} (m/z {mz.min():.4f} to {mz.max():.4f}), none is "
        f"within {ppm:g} ppm of a compound in a {library.set_noun} of {library.name}, as "
        f"{listed(ions.adducts)}. Check the ion mode and the tolerance, that the values are m/z with four "
        "decimals or more, and that any adduct table has the library's ids."
    )
