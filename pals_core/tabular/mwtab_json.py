"""mwTab's JSON form, as the rows of its text form."""

import json
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from pals_core._utils.errors import bad_file
from pals_core.tabular import limits
from pals_core.tabular.grid import GAP, composed
from pals_core.tabular.source import Source
from pals_core.tabular.text import read_text

_DATA = ("MS_METABOLITE_DATA", "NMR_METABOLITE_DATA", "NMR_BINNED_DATA")


def is_mwtab_json(source: Source) -> bool:
    with source.open() as stream:
        start = stream.read(2000).lstrip(b"\xef\xbb\xbf \t\r\n")
    return start.startswith(b"{") and b'"METABOLOMICS WORKBENCH"' in start


class MwtabRows:
    delimiter: str | None = None

    def __init__(self, source: Source) -> None:
        self.name = source.name
        self.notes: list[str] = []
        self._source = source

    @cached_property
    def _lines(self) -> list[str]:
        try:
            study = json.loads(read_text(self._source), object_pairs_hook=_with_repeats, strict=False)
            return [
                composed(GAP.join("" if cell is None else str(cell) for cell in row)) for row in _rows(study)
            ]
        except (json.JSONDecodeError, RecursionError, AttributeError, KeyError, TypeError) as error:
            raise bad_file(
                f"{self.name} is not whole mwTab JSON ({error}). Download one analysis again."
            ) from error

    def check_size(self, rows_are: limits.RowKind) -> None:
        limits.check_table(self.name, len(self._lines), 1, 0, rows_are)

    def __iter__(self) -> Iterator[tuple[int, str]]:
        return enumerate(self._lines, 1)


def _with_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Two samples of one name are two keys of that name, and the first would be lost."""
    found: dict[str, Any] = {}
    seen = Counter[str]()
    for name, value in pairs:
        seen[name] += 1
        found[name if seen[name] == 1 else f"{name} ({seen[name]})"] = value
    return found


def _rows(study: dict[str, Any]) -> Iterator[list[Any]]:
    yield ["#METABOLOMICS WORKBENCH"]
    for sample in study.get("SUBJECT_SAMPLE_FACTORS", []):
        factors = " | ".join(f"{name}:{level}" for name, level in sample["Factors"].items())
        yield ["SUBJECT_SAMPLE_FACTORS", sample.get("Subject ID"), sample["Sample ID"], factors]
    for name in _DATA:
        if name in study:
            yield from _block(name, study[name].get("Data", []))
            yield from _block("METABOLITES", study[name].get("Metabolites", []))


def _block(name: str, records: list[dict[str, Any]]) -> Iterator[list[Any]]:
    headings = list(dict.fromkeys(heading for record in records for heading in record))
    headings.sort(key=lambda heading: heading not in ("Metabolite", "Bin range(ppm)"))
    if "Metabolite" in headings and "Bin range(ppm)" in headings:
        headings.remove("Bin range(ppm)")
    yield [f"{name}_START"]
    yield headings
    yield from ([record.get(heading) for heading in headings] for record in records)
    yield [f"{name}_END"]
