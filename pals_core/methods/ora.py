"""Over-representation: does a set hold more changed compounds than its share of the background?"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from scipy.stats import hypergeom

from pals_core._utils.arrays import Flags, Floats, Ints
from pals_core.methods.base import Counting, SampleData, SetTestResult
from pals_core.stats.draws import Draws, observed_labels
from pals_core.stats.tails import SMALLEST_P, Tally

_OPTIMISTIC = (
    "ORA's p_value and q_value assume that compounds change independently. Metabolites do not, so both "
    "tend to be too small: rely on p_fwer, or on p_relabelled for one set alone."
)


def test(data: SampleData) -> SetTestResult:
    counting = data.counting
    assert counting is not None
    sizes, background = counting.sets.sum(axis=1).astype(np.intp), counting.sets.shape[1]

    def counts(draws: Draws) -> tuple[Ints, Ints]:
        """The changed compounds in each set, and in all."""
        changed = (counting.features @ _changed_features(data, counting, draws).astype(np.float32)) > 0
        return (counting.sets @ changed.astype(np.float32)).astype(np.intp), changed.sum(axis=0)

    tally = Tally.of(lambda draws: -np.log(upper_tail(*counts(draws), sizes, background)), data.null)
    hits, total = counts(observed_labels(data.model))
    p_values = upper_tail(hits, total, sizes, background)[:, 0]
    hits = hits[:, 0]
    return SetTestResult(
        hits.astype(float),
        p_values,
        tally.counted_family_wise(),
        columns={"p_relabelled": tally.counted_p(), **count_columns(hits, total[0], sizes, background)},
        warnings=(_OPTIMISTIC,),
        feature_p=_feature_p(data),
    )


def count_columns(hits: Ints, total: int, sizes: Ints, background: int) -> dict[str, ArrayLike]:
    """Each set's 2 × 2 table, as columns of the result."""
    others = total - hits
    with np.errstate(divide="ignore", invalid="ignore"):
        odds_ratio = hits * (background - sizes - others) / ((sizes - hits) * others)
    return {
        "odds_ratio": odds_ratio,
        "n_in_background": sizes,
        "total_changed": np.full(len(sizes), total),
        "total_background": np.full(len(sizes), background),
    }


def _changed_features(data: SampleData, counting: Counting, draws: Draws) -> Flags:
    """Rows × labellings, by Student's t or, in a larger model, by F."""
    explained = draws.explained(data.rows)
    if counting.top is not None:
        changed = np.zeros(explained.shape, dtype=bool)
        np.put_along_axis(
            changed, np.argsort(-explained, axis=0, kind="stable")[: counting.top], True, axis=0
        )
        return changed
    model = data.model
    return explained > 1 - special.betaincinv(model.df_residual / 2, model.n_tested / 2, counting.threshold)


def _feature_p(data: SampleData) -> Floats:
    """The p-values that ``_changed_features`` holds against the threshold, as labelled."""
    model = data.model
    unexplained = np.clip(1 - observed_labels(model).explained(data.rows)[:, 0], 0, 1)
    return np.maximum(special.betainc(model.df_residual / 2, model.n_tested / 2, unexplained), SMALLEST_P)


def upper_tail(hits: Ints, totals: Ints, sizes: Ints, background: int) -> Floats:
    """Sets × labellings. The same 2 × 2 table comes up again and again, and is worked out once."""
    shape = (background + 1,) * 3
    codes = np.ravel_multi_index((hits, totals[None, :], sizes[:, None]), shape)
    distinct, positions = np.unique(codes, return_inverse=True)
    hits, totals, sizes = np.unravel_index(distinct, shape)
    tails = np.clip(hypergeom.sf(hits - 1, background, sizes, totals), SMALLEST_P, 1)
    return tails[positions].reshape(codes.shape)
