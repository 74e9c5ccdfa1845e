"""The methods paragraph of an m/z analysis, written from the settings that were used."""

from collections.abc import Sequence

from pals_core._utils.wording import counted, listed
from pals_core.analysis.comparisons import Comparison
from pals_core.analysis.description import (
    describe_comparisons,
    describe_data,
    describe_library,
    describe_program,
)
from pals_core.analysis.mz.features import Features
from pals_core.analysis.mz.settings import MzSettings
from pals_core.analysis.settings import Settings
from pals_core.mapping.ions import Ions
from pals_core.model.study import Study
from pals_core.preparation.imputation import IMPUTATIONS
from pals_core.stats.null import Null

CITATIONS = (
    "Tian L, Li Z, Ma G, et al. Metapone: a Bioconductor package for joint pathway testing for untargeted "
    "metabolomics data. Bioinformatics 2022;38:3662-3664.",
)


def describe_lists(features: Features) -> str:
    sizes = features.table.dropna(subset="p_value")["mode"].value_counts().sort_index(ascending=False)
    held = " and ".join(f"{counted(size, 'feature')} in {mode} mode" for mode, size in sizes.items())
    return f"P-values were given for {held}."


def describe_peaks(study: Study, comparisons: Sequence[Comparison], design: Settings) -> str:
    sentences = [describe_data(study), describe_comparisons(comparisons)]
    if study.scale == "raw":
        sentences.append("Intensities were log-transformed, with zero and negative values taken as missing.")
    if design.imputation != "none":
        rule = IMPUTATIONS[design.imputation or "adaptive"].label.lower()
        sentences.append(f"Any missing value was imputed without regard to the groups ({rule}).")
    adjusted = sorted({*design.covariates, *design.categorical, *filter(None, [design.block])})
    adjusting = f", adjusting for {listed(adjusted, most=99)}" if adjusted else ""
    sentences.append(
        f"Each feature was tested in a linear model (Student's t-test for two groups){adjusting}."
    )
    return " ".join(sentences)


def describe(data: str, ions: Ions, tabled: bool, settings: MzSettings, nulls: list[Null]) -> str:
    """``nulls`` are the permutations of the samples; there are none where features were permuted."""
    origin = "from a table of ions" if tabled else "computed from the library's formulae"
    if settings.test == "gsea":
        test = f"weighted GSEA over {settings.rank}s ranked by their weighted -log p"
    else:
        test = f"the weighted hypergeometric test, counting features with p ≤ {settings.threshold:g}"
    if nulls:
        drawn = "random permutations of the samples"
        drawn += " within blocks" if any(null.model.blocks.any() for null in nulls) else ""
        drawn += ", or rotations where there were too few to permute" if any(n.rotates for n in nulls) else ""
    elif settings.published and settings.test == "gsea":
        drawn = "random sets of the same size"
    else:
        drawn = "permutations of the p-values among the matched features"
    family = "the sets with p < 1" if settings.published else "all tested sets"
    return " ".join(
        [
            data,
            describe_library(ions.library),
            f"Features were matched putatively, within {settings.ppm:g} ppm, to the ions "
            f"{', '.join(ions.adducts)}, {origin}, and each match was weighted by its uncertainty "
            f"(b = {settings.b}, d = {settings.d:g}).",
            f"Sets were tested with {test} (metapone; Tian et al. 2022).",
            f"P-values came from {settings.permutations:,} {drawn} (seed {settings.seed}), and false "
            f"discovery rates from the Benjamini-Hochberg procedure over {family}.",
            describe_program(settings.preset),
        ]
    )
