"""GSEA: a weighted running sum down the ranked features (Subramanian et al. 2005)."""

import numpy as np

from pals_core._utils.arrays import Floats, Ints
from pals_core._utils.errors import bad_design
from pals_core._utils.options import Options
from pals_core.methods.base import Method, SampleData, SetTestResult
from pals_core.stats.draws import Draws, observed_labels
from pals_core.stats.running_sum import enrichment_scores, leading_edge
from pals_core.stats.tails import Tally


def test(data: SampleData, options: Options) -> SetTestResult:
    if data.model.n_tested > 1:
        raise bad_design(
            "GSEA ranks features from up to down, so it cannot compare more than two groups at once. "
            "Compare them in pairs, or use the method 'combined'."
        )
    sets: list[Ints] = [np.unique(members) for members in data.sets]

    def scores(draws: Draws) -> Floats:
        return enrichment_scores(_ranking(data, draws), sets)

    pilot = scores(data.null.pilot())
    typical_up, typical_down = _mean_size(pilot, 1), _mean_size(pilot, -1)

    def normalised(raw: Floats) -> Floats:
        return raw / np.where(raw >= 0, typical_up, typical_down)

    tally = Tally.of(lambda draws: np.abs(normalised(scores(draws))), data.null)
    ranking = _ranking(data, observed_labels(data.model))
    observed = enrichment_scores(ranking, sets)
    nes = normalised(observed)[:, 0]
    return SetTestResult(
        observed[:, 0],
        tally.counted_p(),
        tally.counted_family_wise(),
        effect=nes,
        columns={"nes": nes},
        ranking=ranking[:, 0],
        leading=[
            leading_edge(ranking[:, 0], members, score)
            for members, score in zip(sets, observed[:, 0], strict=True)
        ],
    )


def _ranking(data: SampleData, draws: Draws) -> Floats:
    """Signal to noise for two plain groups; the model's t where there is more to adjust for."""
    if data.model.in_case is None:
        return draws.t(data.rows)
    difference, variances, _ = draws.two_groups(data.rows)
    return difference / (np.sqrt(variances[0]) + np.sqrt(variances[1]))


def _mean_size(scores: Floats, sign: int) -> Floats:
    """Each set's mean null score of one sign, or of either sign if it never has that one."""
    chosen = sign * scores > 0
    chosen[~chosen.any(axis=1)] = True
    return np.maximum(np.mean(np.abs(scores), axis=1, where=chosen, keepdims=True), 1e-12)


METHOD = Method(
    name="gsea",
    label="GSEA",
    summary="Best when much of the metabolome changes and you ask which sets rise or fall more than "
    "the rest.",
    description="gene set enrichment analysis (GSEA), by a weighted running sum over all features",
    citations=(
        "Subramanian A, Tamayo P, Mootha VK, et al. Gene set enrichment analysis: a "
        "knowledge-based approach for interpreting genome-wide expression profiles. PNAS "
        "2005;102:15545-15550.",
    ),
    test=test,
    ranks_features=True,
)
