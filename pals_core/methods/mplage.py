"""mPLAGE: a t-test on each set's activity level (McLuskey et al. 2021)."""

from dataclasses import replace

import numpy as np

from pals_core._utils.arrays import Floats
from pals_core.methods.problem import Problem, Verdict
from pals_core.stats.draws import Draws, as_labelled, normal_scale
from pals_core.stats.effects import standardised_effect
from pals_core.stats.gev import fit_gev
from pals_core.stats.tails import Batch, Tally


def test(problem: Problem) -> Verdict:
    t = as_labelled(problem.model).t(problem.levels)[:, 0]
    effect = standardised_effect(problem.levels, problem.model)
    if problem.published_signs is not None and problem.model.n_tested == 1:
        signs = problem.published_signs
        turned = replace(problem, levels=problem.levels * signs[:, None])
        return Verdict(t, *_as_published(turned, t * signs), effect)
    tally = Tally.of(lambda draws: strength(problem, draws), problem.null)
    p_values = tally.p_values()
    return Verdict(t, p_values, tally.family_wise(p_values), effect)


def strength(problem: Problem, draws: Draws) -> Floats:
    return draws.strength(problem.levels)


def _as_published(problem: Problem, observed: Floats) -> tuple[Floats, Floats]:
    """One GEV for the largest t and one for the smallest; each set is judged on its own side."""
    sizes = normal_scale(observed, problem.model)

    def extremes(draws: Draws) -> tuple[Batch, Floats, Floats]:
        t = draws.t(problem.levels)
        return Batch.of(normal_scale(t, problem.model), sizes), t.max(axis=0), t.min(axis=0)

    tally, highest, lowest = Tally(sizes, problem.null), [], []
    for batch, high, low in problem.null.each(extremes):
        tally.merge(batch)
        highest.append(high)
        lowest.append(low)
    p_values = tally.p_values()
    p_fwer = np.where(
        observed >= 0,
        fit_gev(np.concatenate(highest)).upper_tail(observed),
        fit_gev(-np.concatenate(lowest)).upper_tail(-observed),
    )
    # Past the upper end of its fit PALS prints 0, which is untrue and cannot be ranked or plotted.
    ceiling = np.min(p_fwer, where=p_fwer > 0, initial=1 / (problem.null.size + 1))
    return p_values, np.where(p_fwer > 0, p_fwer, np.minimum(len(p_values) * p_values, ceiling))
