"""The methods paragraph, written from the settings that were used."""

from collections.abc import Sequence

from pals_core._utils.wording import counted, listed
from pals_core.analysis.comparisons import Comparison
from pals_core.analysis.settings import Settings
from pals_core.methods import METHODS
from pals_core.model.library import Library
from pals_core.model.study import Study
from pals_core.preparation.imputation import IMPUTATIONS
from pals_core.preparation.values import MIN_REPLACE
from pals_core.version import __version__

_BACKGROUNDS = {"measured": "the measured compounds", "library": "all compounds of the library"}


def describe_data(study: Study) -> str:
    features, samples = study.intensities.shape
    size = f"{counted(features, 'feature')} in {counted(samples, 'sample')}"
    if not study.history:
        return f"The table held {size}."
    return " ".join(["The table was prepared as follows.", *study.history, f"That left {size}."])


def describe_comparisons(comparisons: Sequence[Comparison]) -> str:
    """Blanks, QCs and other groups are in the table, but not in a test."""
    changes = [f"{each.phrase} ({counted(len(each.labels), 'sample')})" for each in comparisons]
    return f"The analysis looked for a change {'; and '.join(changes)}."


def describe_background(background: str | Sequence[str]) -> str:
    return _BACKGROUNDS[background] if isinstance(background, str) else "a given list of compounds"


def describe_library(library: Library) -> str:
    details = "; ".join(filter(None, [library.species, library.release]))
    return f"Sets came from {library.name}{f' ({details})' if details else ''}."


def describe_program(preset: str) -> str:
    return f"The analysis used PALS Viewer {__version__} with its '{preset}' preset."


def describe(
    study: Study, library: Library, comparisons: Sequence[Comparison], settings: Settings, rotated: bool
) -> str:
    sentences = [describe_data(study), describe_comparisons(comparisons)]
    if study.scale == "raw":
        sentences.append("Intensities were log-transformed, with zero and negative values taken as missing.")
    if settings.published:
        absent = (
            f"{settings.min_replace or MIN_REPLACE:g}" if study.scale == "raw" else "the feature's minimum"
        )
        sentences.append(f"Any missing value took the mean of its group, or {absent} if the group had none.")
    elif settings.imputation != "none":
        rule = IMPUTATIONS[settings.imputation or "adaptive"].label.lower()
        sentences.append(f"Any missing value was imputed without regard to the groups ({rule}).")
    adjusted = sorted({*settings.covariates, *settings.categorical})
    sentences += [
        describe_library(library),
        f"They were tested with {METHODS[settings.method].description}"
        + (f", adjusting for {listed(adjusted, most=99)}." if adjusted else "."),
        *([_counting(settings)] if settings.method == "ora" else []),
        f"Family-wise p-values came from {settings.permutations:,} random permutations of the samples"
        + (f" within each '{settings.block}'" if settings.block else "")
        + (", or rotations where there were too few samples to permute" if rotated else "")
        + f" (seed {settings.seed}), and false discovery rates from the Benjamini-Hochberg procedure over "
        "the sets tested in each comparison.",
        describe_program(settings.preset),
    ]
    return " ".join(sentences)


def _counting(settings: Settings) -> str:
    rule = (
        f"was among the {settings.top:,} strongest" if settings.top else f"had p < {settings.changed_below:g}"
    )
    return (
        f"A compound counted as changed if a feature of it {rule} in a linear model (Student's t-test for "
        f"two groups), against a background of {describe_background(settings.counted_against)}."
    )
