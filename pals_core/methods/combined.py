"""The stronger of mPLAGE and the global test for each set, calibrated under the same labellings."""

from collections.abc import Callable

import numpy as np

from pals_core._utils.arrays import Floats
from pals_core._utils.chunks import for_each, row_chunks
from pals_core._utils.options import Options
from pals_core.methods import global_test, mplage
from pals_core.methods.base import Method, SampleData, SetTestResult
from pals_core.stats.draws import Draws
from pals_core.stats.gev import fit_gev
from pals_core.stats.tails import Tally


def test(data: SampleData, options: Options) -> SetTestResult:
    pilot = data.null.pilot()
    global_strength, global_pilot = global_test.standardised(data, pilot)
    scales = _family_wise_scale(mplage.strength(data, pilot)), _family_wise_scale(global_pilot)

    def strengths(draws: Draws) -> list[Floats]:
        """mPLAGE's, the global test's, and the stronger of the two."""
        each = [mplage.strength(data, draws), global_strength(draws)]
        both = np.empty_like(each[0])

        def take_stronger(piece: slice) -> None:
            np.maximum(scales[0](each[0][piece]), scales[1](each[1][piece]), out=both[piece])

        for_each(take_stronger, row_chunks(*both.shape))
        return [*each, both]

    by_mplage, by_global, both = Tally.of_several(strengths, data.null)
    # Beyond the draws: Bonferroni over the two tests.
    p_values = both.p_values(2 * np.minimum(by_mplage.extrapolated_p(), by_global.extrapolated_p()))
    mplage_leads = scales[0](by_mplage.observed) >= scales[1](by_global.observed)
    return SetTestResult(
        both.observed,
        p_values,
        both.family_wise(p_values),
        columns={"stronger_test": np.where(mplage_leads, "mplage", "global")},
    )


def _family_wise_scale(pilot: Floats) -> Callable[[Floats], Floats]:
    """Maps a statistic to the Gumbel scale of its own family-wise null.

    Outside the bulk of the null the map goes on straight, as the fit may come to an end there.
    """
    maxima = pilot.max(axis=0)
    fit = fit_gev(maxima)
    low, high = np.quantile(maxima, [0.01, 0.99])

    def scale(values: Floats) -> Floats:
        inside = np.clip(values, low, high)
        slope = 1 / (fit.scale + fit.shape * (inside - fit.location))
        return fit.gumbel_scale(inside) + slope * (values - inside)

    return scale


METHOD = Method(
    name="combined",
    label="Combined",
    summary="The safe choice when you don't know what to expect: it finds most of what mPLAGE or the "
    "global test would, at one error rate.",
    description="the stronger of mPLAGE and the global test, each on its own family-wise scale",
    citations=(*mplage.METHOD.citations, *global_test.METHOD.citations),
    test=test,
    options=global_test.RankingOptions,
)
