"""The keywords of ``load_library`` that concern sets made from spectra."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from pals_core._utils.errors import bad_option

if TYPE_CHECKING:
    from pals_core.model.library import Library
    from pals_core.spectral.jobs import TableInput


class SpectralOptions(NamedTuple):
    sets: str | None = None
    network: "TableInput | Sequence[TableInput] | None" = None
    motif_names: "TableInput | Mapping[str, str] | None" = None
    min_probability: float | None = None
    min_overlap: float | None = None

    @property
    def made(self) -> list[str]:
        return [name for name, value in self._asdict().items() if value is not None]

    @property
    def for_motifs(self) -> list[str]:
        return [name for name in self.made if name not in ("sets", "network")]

    def check_used(self, library: "Library") -> None:
        if self.made and not library.member_details:
            raise bad_option(
                f"'{self.made[0]}' is for GNPS's families and MS2LDA's motifs, and {library.name} has "
                "neither. Leave it out."
            )
