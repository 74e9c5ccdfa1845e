"""The settings of an analysis of m/z features, checked once."""

from dataclasses import dataclass
from numbers import Real

from pals_core._utils.checks import check_choice, positive, whole
from pals_core._utils.errors import InputError
from pals_core.analysis.settings import MIN_PERMUTATIONS
from pals_core.methods import PRESETS

TESTS = ("hypergeometric", "gsea")
RANKED = ("metabolite", "feature")
MAX_PPM = 1000
VARIANTS: dict[str, dict[str, str | None]] = {  # the settings of each test, by its label
    "Weighted hypergeometric": {"test": "hypergeometric", "rank": None},
    "Weighted GSEA, by metabolite": {"test": "gsea", "rank": "metabolite"},
    "Weighted GSEA, by feature": {"test": "gsea", "rank": "feature"},
}


@dataclass(frozen=True)
class MzSettings:
    """The arguments of ``analyse_mz``, which explains them."""

    test: str
    preset: str
    permutations: int
    seed: int
    ppm: float
    adducts: tuple[str, ...]
    threshold: float
    b: int
    d: float
    rank: str | None

    def __post_init__(self) -> None:
        check_choice("test", self.test, TESTS)
        check_choice("preset", self.preset, PRESETS)
        if isinstance(self.d, bool) or not isinstance(self.d, Real) or not 0 <= self.d <= 1:
            raise InputError(f"'d' must be a number from 0 to 1, not {self.d!r}.")
        if self.rank is not None:
            check_choice("way to rank", self.rank, RANKED)
            if self.test != "gsea":
                raise InputError(
                    f"The test '{self.test}' has no use for 'rank'. Leave it out, or use 'gsea'."
                )
        checked = {
            "permutations": whole("permutations", self.permutations, MIN_PERMUTATIONS),
            "seed": whole("seed", self.seed, 0),
            "ppm": positive("ppm", self.ppm, below=MAX_PPM),
            "threshold": positive("threshold", self.threshold, below=1),
            "b": whole("b", self.b, 1),
            "d": float(self.d),
            "rank": (self.rank or RANKED[0]) if self.test == "gsea" else None,
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @property
    def published(self) -> bool:
        return self.preset == "published"
