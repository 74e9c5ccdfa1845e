"""The set tests. Each is one module with a function ``test(data) -> SetTestResult``, and one entry here.

This file imports nothing heavy, because the command's help is written from it.
"""

from typing import NamedTuple


class Method(NamedTuple):
    """
    Attributes:
        summary: What it is good at, for a biologist.
        description: What it does, as a paper would say it after "Sets were tested with".
        competitive: Whether a set is judged against the other features, so that all of them are needed.
        settings: The settings that only this method takes.
    """

    module: str
    label: str
    summary: str
    description: str
    citations: tuple[str, ...]
    competitive: bool = False
    settings: tuple[str, ...] = ()


_PALS = (
    "McLuskey K, Wandy J, Vincent I, et al. Ranking metabolite sets by their activity levels. "
    "Metabolites 2021;11:103."
)
_GLOBAL = (
    "Goeman JJ, van de Geer SA, de Kort F, van Houwelingen HC. A global test for groups of genes: "
    "testing association with a clinical outcome. Bioinformatics 2004;20:93-99."
)
_GSEA = (
    "Subramanian A, Tamayo P, Mootha VK, et al. Gene set enrichment analysis: a knowledge-based approach "
    "for interpreting genome-wide expression profiles. PNAS 2005;102:15545-15550."
)

METHODS = {
    "mplage": Method(
        "mplage",
        "mPLAGE",
        "Best when a set's members move together; it shrugs off a few wrongly annotated features.",
        "mPLAGE, which tests the first singular vector of each set's standardised intensities",
        (_PALS,),
    ),
    "global": Method(
        "global_test",
        "Global test",
        "Best when only some members change, or when they move in different directions.",
        "the global test, whose statistic is the mean share of the members' variance that is explained",
        (_GLOBAL,),
    ),
    "combined": Method(
        "combined",
        "Combined",
        "The safe choice when you don't know what to expect: it finds most of what mPLAGE or the global "
        "test would, at one error rate.",
        "the stronger of mPLAGE and the global test, each on its own family-wise scale",
        (_PALS, _GLOBAL),
    ),
    "ora": Method(
        "ora",
        "Over-representation (ORA)",
        "The familiar count: does a set hold more changed compounds than its share? Good for comparing "
        "with other papers.",
        "over-representation analysis, by the upper hypergeometric tail",
        (),
        competitive=True,
        settings=("background", "threshold", "top"),
    ),
    "gsea": Method(
        "gsea",
        "GSEA",
        "Best when much of the metabolome changes and you ask which sets rise or fall more than the rest.",
        "gene set enrichment analysis (GSEA), by a weighted running sum over all features",
        (_GSEA,),
        competitive=True,
    ),
}

PRESETS = {
    "calibrated": "P-values that keep their promised error rate.",
    "published": "The original program's numbers, for reproducing a paper. Its p-values can be too small.",
}
