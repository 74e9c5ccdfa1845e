"""An organism's pathways from KEGG's REST service."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

from pals_core._utils.errors import bad_option
from pals_core._utils.notes import Note
from pals_core._utils.progress import Progress
from pals_core._utils.wording import counted, listed
from pals_core.libraries.kegg import KEGG_TERMS
from pals_core.libraries.species import COMMON_NAMES, HUMAN
from pals_core.model.library import Library, MemberSet
from pals_core.services.http import Service, ServiceError

# KEGG blocks whoever makes more than three calls a second, and gives at most ten records a call.
KEGG = Service("KEGG", "https://rest.kegg.jp", "PALS_KEGG_URL", seconds_apart=0.35)
_RECORDS_PER_CALL = 10
_FIELD_WIDTH = 12


def read_kegg(species: str | None, progress: Progress) -> Library:
    """``species`` is a name or KEGG's code, such as ``Mus musculus``, ``mouse`` or ``mmu``."""
    progress(0, "Reading KEGG's pathways")
    code, organism = _organism(species or HUMAN)
    release = _release()
    compounds = defaultdict(set)
    for number, compound in _rows("link/compound/pathway", r"(?:path:)?[a-z]+(\d{5})\t(?:cpd:)?([A-Z]\d{5})"):
        compounds[number].add(compound)
    overviews = _overview_maps()
    titles = dict(_rows(f"list/pathway/{code}", rf"(?:path:)?{code}(\d{{5}})\t(.+)"))
    suffix = _shared_suffix(list(titles.values()), organism)
    sets = {
        code + number: MemberSet(title.removesuffix(suffix), tuple(sorted(compounds[number])))
        for number, title in sorted(titles.items())
        if compounds[number] and number not in overviews
    }
    members = sorted({member for _, members in sets.values() for member in members})
    names = dict(_rows("list/compound", r"(?:cpd:)?(C\d{5})\t(.*?)(?:; .*)?"))
    formulae, absent = _formulae(members, lambda done, doing: progress(done, f"{organism}: {doing}"))
    return Library(
        "KEGG",
        sets,
        f"{release}, {organism} ({code}), without overview maps",
        "kegg",
        {key: name for key, name in names.items() if name},
        formulae,
        set_noun="pathway",
        species=f"{organism} ({code})",
        terms=KEGG_TERMS,
        site="kegg",
        notes=(
            Note(
                "not_listed",
                f"KEGG gave no record for {counted(len(absent), 'compound')}: {listed(absent, 3)}.",
            ),
        )
        if absent
        else (),
    )


def records(text: str) -> Iterator[dict[str, str]]:
    """The fields of each record in a flat file. A field's lines are joined by spaces."""
    fields: dict[str, str] = {}
    name = ""
    for line in text.splitlines():
        if line.startswith("///"):
            yield fields
            fields = {}
        else:
            name = line[:_FIELD_WIDTH].strip() or name
            fields[name] = f"{fields.get(name, '')} {line[_FIELD_WIDTH:].strip()}".strip()


def _organism(asked: str) -> tuple[str, str]:
    """KEGG's code and the scientific name."""
    # Older rows have more after the code, and those of viruses have no code.
    rows = _rows("list/genome", r"(?:gn:|genome:)?T\d+\t(?:([a-z]{3,4})(?:,[^;]*)?; )?(.*)")
    names = {code: name for code, name in rows if code}
    words = " ".join(asked.split()).lower()
    wanted = COMMON_NAMES.get(words, words).lower()

    def spellings(code: str) -> set[str]:
        name = names[code].lower()
        return {name, _scientific(name), f"{_scientific(name)} ({code})", *re.findall(r"\((.*?)\)", name)}

    # The common names that every library takes outrank a code, or "rat" would be a bacterium.
    if words in names and words not in COMMON_NAMES:
        ending = re.compile(rf"[( ]{words}\)")  # as in "Felis catus (domestic cat)"
        if namesakes := [
            name for code, name in names.items() if code != words and ending.search(name.lower())
        ]:
            raise bad_option(
                f"'{asked}' is both KEGG's code for {names[words]} and a name of {listed(namesakes, 8)}. "
                f"Give the scientific name of the one you mean, such as '{_scientific(namesakes[0])}'."
            )
        return words, _scientific(names[words])
    found = [code for code in names if {words, wanted} & spellings(code)]
    if len(found) == 1:
        return found[0], _scientific(names[found[0]])
    near = found or [code for code, name in names.items() if wanted in name.lower()]
    remedy = listed([f"{code}: {names[code]}" for code in near], 8)
    raise bad_option(
        f"'{asked}' is not the name of one organism in KEGG. Give the code of one of {remedy}."
        if near
        else f"KEGG has no organism '{asked}'. Give its scientific name, or KEGG's code, such as 'mmu'."
    )


def _scientific(name: str) -> str:
    return re.sub(r"(?: \([^()]*\))+$", "", name)


def _shared_suffix(titles: list[str], organism: str) -> str:
    """The `` - Homo sapiens (human)`` that ends each title. A title may have a dash of its own."""
    start = titles[0].rfind(f" - {organism.split()[0]}")
    return titles[0][start:] if start >= 0 else ""


def _release() -> str:
    text = KEGG.text("info/kegg")
    if found := re.search(r"Release (\d[\w.+/-]*)", text):
        return f"release {found[1]}"
    if found := re.search(r"\bpathway\s+[\d,]+\D*?(\d+/\d+/\d+)", text):
        return f"pathways of {found[1].replace('/', '-')}"
    return f"as served on {datetime.now(UTC):%Y-%m-%d}"


def _overview_maps() -> set[str]:
    """The numbers of the overview maps, which are no pathways. Only KEGG's hierarchy tells them."""
    path = "get/br:br08901/json"

    def below(node: Any, inside: bool) -> Iterator[str]:
        if isinstance(node, dict):
            name = str(node.get("name"))
            if inside and name[:5].isdecimal():
                yield name[:5]
            for child in node.get("children") or []:
                yield from below(child, inside or "overview" in name.lower())

    if numbers := set(below(KEGG.json(path), False)):
        return numbers
    raise KEGG.unexpected(path, "a list of maps without its overview maps")


def _formulae(compounds: list[str], progress: Progress) -> tuple[dict[str, str], list[str]]:
    """The formula of each compound that has one, and the compounds without a record."""
    found: dict[str, str] = {}
    for done in range(0, len(compounds), _RECORDS_PER_CALL):
        progress(done / len(compounds), f"Reading formulae: {done:,} of {len(compounds):,}, at KEGG's pace")
        path = "get/" + "+".join(compounds[done : done + _RECORDS_PER_CALL])
        try:
            text = KEGG.text(path, may_be_empty=True)
        except ServiceError as error:
            if error.status != 404:
                raise
            continue
        if text.strip() and not text.rstrip().endswith("///"):
            raise KEGG.unexpected(path, "an incomplete record")
        found |= {record.get("ENTRY", "")[:6]: record.get("FORMULA", "") for record in records(text)}
    absent = [compound for compound in compounds if compound not in found]
    if 2 * len(absent) > len(compounds):
        raise KEGG.unexpected("get", "no records of most compounds")
    return {compound: found[compound] for compound in compounds if found.get(compound)}, absent


def _rows(path: str, pattern: str) -> list[tuple[str, str]]:
    text = KEGG.text(path)
    rows = [re.fullmatch(pattern, line.rstrip(" ")) for line in text.splitlines() if line.strip()]
    if not all(rows) or not text.endswith("\n"):
        raise KEGG.unexpected(path, "an incomplete or unfamiliar list")
    return [(row[1], row[2]) for row in rows if row]
