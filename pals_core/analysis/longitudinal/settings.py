"""The settings of a longitudinal analysis, checked once."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields

from pals_core._utils.checks import check_choice, whole
from pals_core._utils.errors import InputError
from pals_core.analysis.settings import Settings as GroupSettings
from pals_core.analysis.settings import check_imputation
from pals_core.methods import PRESETS
from pals_core.model.result import Run

SCORES = {
    "pca": "One PCA of all samples. Tests every effect.",
    "mfa": "Balances the time points, which suits the condition. It cannot test time.",
}
TESTS = {
    "phoenics": "A mixed model for each of a set's main patterns of variation.",
    "ora": "The baseline: a mixed model for each feature, then a count of the changed ones in each set.",
}


@dataclass(frozen=True)
class Settings:
    """The arguments of ``analyse_longitudinal``, which explains them."""

    fixed: tuple[str, ...]
    random: tuple[str, ...]
    scores: str = "pca"
    components: int | None = None
    preset: str = "calibrated"
    method: str = "phoenics"
    categorical: tuple[str, ...] = ()
    numeric: tuple[str, ...] = ()
    order: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    imputation: str | None = None
    background: str | tuple[str, ...] | None = None
    threshold: float | None = None

    def __post_init__(self) -> None:
        check_choice("kind of scores", self.scores, SCORES)
        check_choice("preset", self.preset, PRESETS)
        check_choice("method", self.method, TESTS)
        if not self.fixed:
            raise InputError("Nothing to test. Name the design's columns of time and condition as 'fixed'.")
        if not self.random:
            raise InputError("Name the design's column of subjects as 'random'.")
        if self.components is not None:
            object.__setattr__(self, "components", whole("components", self.components, 1))
        check_imputation(self.imputation, self.published)
        for name in ("background", "threshold"):
            if getattr(self, name) is not None and self.method != "ora":
                raise InputError(f"Only the method 'ora' has a use for '{name}'. Leave it out, or use 'ora'.")
        object.__setattr__(self, "threshold", self.counting.threshold)
        if self.method == "ora" and (self.scores == "mfa" or self.components):
            raise InputError(
                "The method 'ora' tests features, not scores. Leave out 'mfa' and 'components', "
                "or use 'phoenics'."
            )

    @classmethod
    def of(cls, run: Run) -> "Settings":
        return cls(**{each.name: run.settings[each.name] for each in fields(cls)})

    @property
    def published(self) -> bool:
        return self.preset == "published"

    @property
    def counting(self) -> GroupSettings:
        """What ORA counts. Both presets count compounds, as the paper does."""
        return GroupSettings("ora", background=self.background, threshold=self.threshold)
