"""The methods paragraph of a longitudinal analysis, and what its reader should know of the method."""

from pals_core._utils.wording import counted, listed
from pals_core.analysis.description import (
    describe_background,
    describe_data,
    describe_library,
    describe_program,
)
from pals_core.analysis.longitudinal.design import Design, name_of
from pals_core.analysis.longitudinal.settings import Settings
from pals_core.model.library import Library
from pals_core.model.study import Study
from pals_core.preparation.imputation import IMPUTATIONS

_PHOENICS = (
    "Guilmineau C, Tremblay-Franco M, Vialaneix N, Servien R. Phoenics: a novel statistical approach for "
    "longitudinal metabolomic pathway analysis. BMC Bioinformatics 2025."
)
_SATTERTHWAITE = (
    "Kuznetsova A, Brockhoff PB, Christensen RHB. lmerTest package: tests in linear mixed effects models. "
    "Journal of Statistical Software 2017;82(13):1-26."
)


def citations(settings: Settings) -> tuple[str, ...]:
    return (_PHOENICS,) if settings.published else (_PHOENICS, _SATTERTHWAITE)


def describe(study: Study, library: Library, design: Design, settings: Settings) -> str:
    subjects = counted(design.table[design.subject].nunique(), "subject")
    if settings.published:
        tests = "Models were fitted by maximum likelihood, and each effect tested by a likelihood ratio"
    else:
        tests = (
            "Models were fitted by REML, and each effect tested by F with Satterthwaite's degrees of freedom"
        )
    return " ".join(
        [
            describe_data(study),
            f"The analysis took {counted(len(design.table), 'sample')} from {subjects}.",
            *_values(study, settings),
            describe_library(library),
            f"{_outcomes(design, settings)} was the outcome of a linear mixed model with {_terms(design)}.",
            f"{tests}, after the other effects but before any interaction that contains it.",
            _pooling(settings),
            "False discovery rates came from the Benjamini-Hochberg procedure over the sets tested for "
            "each effect.",
            describe_program(settings.preset),
        ]
    )


def _values(study: Study, settings: Settings) -> list[str]:
    if settings.published:
        return ["Values were taken as they were, and any empty cell as the mean of its feature."]
    sentences = []
    if study.scale == "raw":
        sentences.append("Intensities were log-transformed, with zero and negative values taken as missing.")
    if settings.imputation != "none":
        rule = IMPUTATIONS[settings.imputation or "adaptive"].label.lower()
        sentences.append(f"Any missing value was imputed without regard to the design ({rule}).")
    return sentences


def _outcomes(design: Design, settings: Settings) -> str:
    if settings.method == "ora":
        return "Each feature"
    count = counted(settings.components or len(design.effects), "component")
    source = "a principal component analysis of its standardised features"
    if settings.scores == "mfa":
        missing = "kept in" if settings.published else "left out of"
        source = (
            f"a multiple factor analysis with one block for each '{design.fixed[0]}'; any missing visit was "
            f"filled with its block's means, and {missing} the model"
        )
    return f"Following phoenics, each was summarised by up to {count} of {source}. Each score"


def _terms(design: Design) -> str:
    terms = [f"'{name}' ({'numeric' if design.is_numeric(name) else 'categorical'})" for name in design.fixed]
    terms += [f"the interaction '{name_of(effect)}'" for effect in design.effects[len(terms) :]]
    return (
        f"fixed effects for {', '.join(terms)}, and a random intercept for {listed(design.random, most=99)}"
    )


def _pooling(settings: Settings) -> str:
    if settings.method != "ora":
        return "A set's p-values were combined over its components by Simes's procedure."
    background = describe_background(settings.counting.counted_against)
    return (
        f"Features with a false discovery rate below {settings.counting.changed_below:g} counted as changed, "
        f"and sets were tested for over-representation by the hypergeometric tail, against {background}."
    )
