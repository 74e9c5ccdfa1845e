"""Over-representation: does a set hold more changed compounds than its share of the background?"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pals_core._utils.arrays import Flags, Floats, Ints
from pals_core._utils.checks import check_choice, names
from pals_core._utils.errors import bad_option
from pals_core._utils.notes import Note
from pals_core._utils.options import Options, option
from pals_core.methods.base import Counting, Method, SampleData, SetTestResult
from pals_core.stats.draws import SMALLEST_P, Draws, explained_at, observed_labels, p_of_explained
from pals_core.stats.tails import Tally

BACKGROUNDS = {"measured": "The measured compounds", "library": "All compounds of the library"}
_THRESHOLD = 0.05
_OPTIMISTIC = Note(
    "optimistic",
    "ORA's p_value and q_value assume that compounds change independently. Metabolites do not, so both "
    "tend to be too small: rely on p_fwer, or on p_relabelled for one set alone.",
)


def _as_background(background: str | Iterable[str]) -> str | tuple[str, ...]:
    if not isinstance(background, str):
        return tuple(sorted(names(background)))
    check_choice("background", background, BACKGROUNDS)
    return background


@dataclass(frozen=True)
class CountingOptions(Options):
    background: str | tuple[str, ...] | None = option(
        None,
        "Background",
        "what to count against; by default the measured compounds",
        choices=BACKGROUNDS,
        check=_as_background,
        metavar="measured|library|F",
    )


@dataclass(frozen=True)
class OraOptions(CountingOptions):
    threshold: float | None = option(
        None, "Changed means p below", "a feature with a smaller p has changed (0.05)", type=float, maximum=1
    )
    top: int | None = option(
        None, "Or among the strongest", "instead, so many features have changed", type=int
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.threshold is not None and self.top is not None:
            raise bad_option("Changed features are chosen by 'threshold' or by 'top'. Give only one of them.")

    @property
    def rule(self) -> str:
        """When a feature has changed, in words."""
        rule = (
            f"is among the {self.top:,} strongest"
            if self.top
            else f"has p < {self.threshold or _THRESHOLD:g}"
        )
        return f"{rule} in a linear model (Student's t-test for two groups)"


def test(data: SampleData, options: OraOptions) -> SetTestResult:
    counting = data.counting
    assert counting is not None
    sizes, background = counting.sets.sum(axis=1).astype(np.intp), counting.sets.shape[1]

    def counts(draws: Draws) -> tuple[Ints, Ints]:
        return count_changed(counting, _changed_features(data, options, draws))

    tally = Tally.of(lambda draws: -np.log(upper_tail(*counts(draws), sizes, background)), data.null)
    hits, total = counts(observed_labels(data.model))
    p_values = upper_tail(hits, total, sizes, background)[:, 0]
    hits, explained = hits[:, 0], observed_labels(data.model).explained(data.rows)[:, 0]
    return SetTestResult(
        hits.astype(float),
        p_values,
        tally.counted_family_wise(),
        columns={"p_relabelled": tally.counted_p(), **count_columns(hits, total[0], sizes, background)},
        warnings=(_OPTIMISTIC,),
        feature_columns={"p_value": p_of_explained(explained, data.model)},
    )


def count_changed(counting: Counting, features: Flags) -> tuple[Ints, Ints]:
    """From features × draws that changed, the changed compounds in each set and in all."""
    changed = (counting.features @ features.astype(np.float32)) > 0
    return (counting.sets @ changed.astype(np.float32)).astype(np.intp), changed.sum(axis=0)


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


def _changed_features(data: SampleData, options: OraOptions, draws: Draws) -> Flags:
    """Rows × labellings, by Student's t or, in a larger model, by F."""
    explained = draws.explained(data.rows)
    if options.top is not None:
        changed = np.zeros(explained.shape, dtype=bool)
        np.put_along_axis(changed, np.argsort(-explained, axis=0, kind="stable")[: options.top], True, axis=0)
        return changed
    return explained > explained_at(options.threshold or _THRESHOLD, data.model)


def upper_tail(hits: Ints, totals: Ints, sizes: Ints, background: int) -> Floats:
    """Sets × labellings. The same 2 × 2 table comes up again and again, and is worked out once."""
    from scipy.stats import hypergeom  # slow to import

    shape = (background + 1,) * 3
    codes = np.ravel_multi_index((hits, totals[None, :], sizes[:, None]), shape)
    distinct, positions = np.unique(codes, return_inverse=True)
    hits, totals, sizes = np.unravel_index(distinct, shape)
    tails = np.clip(hypergeom.sf(hits - 1, background, sizes, totals), SMALLEST_P, 1)
    return tails[positions].reshape(codes.shape)


METHOD = Method(
    name="ora",
    label="Over-representation (ORA)",
    summary="The familiar count: does a set hold more changed compounds than its share? Good for "
    "comparing with other papers.",
    description="over-representation analysis, by the upper hypergeometric tail",
    citations=(),
    test=test,
    options=OraOptions,
    counts_compounds=True,
)
