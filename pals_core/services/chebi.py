"""Names, formulae and KEGG ids from ChEBI's flat files."""

import csv
import gzip
import re
import tempfile
import zlib
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from pals_core.libraries import formulae
from pals_core.services.http import MEGABYTE, Service, without_markup
from pals_core.services.reactome_sets import reachable

CHEBI = Service("ChEBI", "https://ftp.ebi.ac.uk/pub/databases/chebi/flat_files", "PALS_CHEBI_URL")

_SAME_MOLECULE = {"6", "7", "11"}  # conjugate acid, conjugate base, tautomer
_KEGG_COMPOUND = "45"
_IN_FORCE = {"1", "3", "9", ""}  # checked, OK, submitted; a row of any other status was withdrawn
_CHARGE = re.compile(r"\((\d?)([+\-−])\)$")


class Compound(NamedTuple):
    name: str
    formula: str


class Chebi:
    """What ChEBI says of some of its ids, which are bare numbers here.

    Attributes:
        primary: Today's id for each, since some have been merged into others.
        compounds: The uncharged molecule for each primary id that ChEBI lists.
    """

    def __init__(self, numbers: Collection[str]) -> None:
        stated = re.search(r"ChEBI Release:\s*(\d+)", CHEBI.text("README"))
        self.release = f"ChEBI {stated[1]}" if stated else "ChEBI of unstated release"
        merged = dict(_rows("secondary_ids", "secondary_id", "compound_id"))
        self.primary = {number: merged.get(number, number) for number in numbers}
        relatives = defaultdict(list)
        for kind, first, second in _rows("relation", "relation_type_id", "init_id", "final_id"):
            if kind in _SAME_MOLECULE:
                relatives[first].append(second)
                relatives[second].append(first)
        self._forms = {number: reachable([number], relatives) for number in self.primary.values()}
        needed = set().union(*self._forms.values())
        self._names = {
            number: without_markup(name)
            for number, name in _rows("compounds", "id", "ascii_name")
            if number in needed
        }
        self._ions = {
            number: (formula, int(charge) if re.fullmatch(r"[+-]?\d+", charge) else 0)
            for number, formula, charge in _rows("chemical_data", "compound_id", "formula", "charge")
            if number in needed and formula
        }
        self.compounds = {number: self._uncharged(number) for number in self._forms if number in self._names}

    def kegg_ids(self) -> dict[str, set[str]]:
        """For each primary id, KEGG's ids for any of its charge forms."""
        columns = ("compound_id", "accession_number", "type", "source_id")
        crossed = defaultdict(set)
        for number, accession, kind, source in _rows("database_accession", *columns):
            if (kind, source) == ("MANUAL_X_REF", _KEGG_COMPOUND) and re.fullmatch(r"C\d{5}", accession):
                crossed[number].add(accession)
        return {
            number: crossed[number] or {key for form in forms for key in crossed[form]}
            for number, forms in self._forms.items()
        }

    def _uncharged(self, number: str) -> Compound:
        formula, charge = self._ions.get(number, ("", 0))
        neutral = [
            Compound(self._names[form], self._ions[form][0])
            for form in sorted(self._forms[number] & self._ions.keys() & self._names.keys())
            if self._ions[form][1] == 0
            and formulae.skeleton(self._ions[form][0]) == formulae.skeleton(formula)
        ]
        own = Compound(self._names[number], formula)
        if not neutral:
            return _as_acid(own, charge)
        return min(neutral, key=lambda form: (form.name.endswith("zwitterion"), form != own, len(form.name)))


def by_its_name(compound: Compound) -> Compound:
    """The uncharged form of an anion whose charge is only in its name, such as ``citrate(3-)``."""
    charge = _CHARGE.search(compound.name)
    return _as_acid(compound, -int(charge[1] or 1)) if charge and charge[2] != "+" else compound


def _as_acid(compound: Compound, charge: int) -> Compound:
    """An organic anion with its protons. A cation stays, since its charge may be fixed, as choline's is."""
    counts = formulae.atoms(compound.formula)
    if charge >= 0 or not (counts["C"] and counts["O"]):
        return compound
    counts["H"] -= charge
    return Compound(_CHARGE.sub("", compound.name), formulae.written(counts))


def _rows(table: str, *columns: str) -> Iterator[list[str]]:
    path = f"{table}.tsv.gz"
    with tempfile.TemporaryFile() as file:
        CHEBI.download(path, file, max_bytes=500 * MEGABYTE)
        try:
            with gzip.open(file, "rt", encoding="utf-8", errors="replace", newline="") as text:
                rows = csv.reader(text, delimiter="\t")
                header = [heading.lower() for heading in next(rows, [])]
                if absent := [column for column in columns if column not in header]:
                    raise CHEBI.unexpected(path, f"a table without the column '{absent[0]}'")
                places = [header.index(column) for column in columns]
                status = header.index("status_id") if "status_id" in header else None
                for row in filter(None, rows):
                    if status is None or row[status].strip() in _IN_FORCE:
                        yield [row[at].strip() for at in places]
        except (EOFError, zlib.error, gzip.BadGzipFile, csv.Error, IndexError):
            raise CHEBI.unexpected(path, "a damaged or incomplete table") from None
