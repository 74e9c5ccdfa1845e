"""The settings of an analysis, checked once."""

from dataclasses import dataclass

from pals_core._utils.checks import check_choice, positive, whole
from pals_core._utils.errors import InputError
from pals_core.methods import METHODS, PRESETS
from pals_core.preparation.imputation import IMPUTATIONS

MIN_PERMUTATIONS = 20
BACKGROUNDS = ("measured", "library")


def check_imputation(imputation: str | None, published: bool) -> None:
    if imputation is None:
        return
    check_choice("imputation", imputation, [*IMPUTATIONS, "none"])
    if published:
        raise InputError(
            "The 'published' preset treats missing cells as the original program does. "
            "Leave out the imputation, or use the 'calibrated' preset."
        )


@dataclass(frozen=True)
class Settings:
    """The arguments of ``analyse``, which explains them. None leaves the choice to the preset."""

    method: str = "mplage"
    preset: str = "calibrated"
    permutations: int = 1000
    seed: int = 0
    min_replace: float | None = None
    imputation: str | None = None
    block: str | None = None
    covariates: tuple[str, ...] = ()
    categorical: tuple[str, ...] = ()
    background: str | tuple[str, ...] | None = None
    threshold: float | None = None
    top: int | None = None

    def __post_init__(self) -> None:
        check_choice("method", self.method, METHODS)
        check_choice("preset", self.preset, PRESETS)
        object.__setattr__(self, "permutations", whole("permutations", self.permutations, MIN_PERMUTATIONS))
        object.__setattr__(self, "seed", whole("seed", self.seed, 0))
        if self.min_replace is not None:
            object.__setattr__(self, "min_replace", positive("min_replace", self.min_replace))
        check_imputation(self.imputation, self.published)
        self._check_counting()

    @property
    def published(self) -> bool:
        return self.preset == "published"

    @property
    def changed_below(self) -> float:
        """ORA's threshold, as given or by default."""
        return self.threshold or 0.05

    @property
    def counted_against(self) -> str | tuple[str, ...]:
        """ORA's background, as given or by the preset."""
        if self.background is None:
            return "library" if self.published else "measured"
        return self.background

    def _check_counting(self) -> None:
        for name in ("background", "threshold", "top"):
            if getattr(self, name) is not None and name not in METHODS[self.method].settings:
                raise InputError(
                    f"The method '{self.method}' has no use for '{name}'. Leave it out, or use 'ora'."
                )
        if isinstance(self.background, str):
            check_choice("background", self.background, BACKGROUNDS)
        if self.threshold is not None and self.top is not None:
            raise InputError("Changed features are chosen by 'threshold' or by 'top'. Give only one of them.")
        if self.threshold is not None:
            object.__setattr__(self, "threshold", positive("threshold", self.threshold, below=1))
        if self.top is not None:
            object.__setattr__(self, "top", whole("top", self.top, 1))
