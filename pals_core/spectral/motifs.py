"""Mass2Motifs: the features whose spectra share a pattern of fragments and losses."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from pals_core._utils.checks import share
from pals_core._utils.errors import bad_sets
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted, listed
from pals_core.libraries.ids import MISSING
from pals_core.mapping.feature_sets import check_same_mz
from pals_core.model.library import Library, MemberSet
from pals_core.spectral import columns
from pals_core.spectral.motif_links import Links
from pals_core.spectral.network import Network
from pals_core.spectral.tasks import motif_usi

# For files that hold every link, however weak. Kang et al. 2019 used these on the Rhamnaceae.
USUAL_THRESHOLDS = {"probability": 0.1, "overlap": 0.3}


def motif_library(
    links: Links,
    source: str,
    network: Network,
    thresholds: Mapping[str, float | None],
    names: pd.DataFrame | None,
    notes: list[str],
) -> Library:
    rows, applied = _strong_enough(links.rows, links.filtered, source, thresholds, notes)
    # Several spectra may stand for one feature. It counts once, with its strongest link.
    rows = rows.sort_values(
        ["motif", "feature", "probability", "overlap"], ascending=[True, True, False, False]
    )
    if n_repeats := int(rows.duplicated(["motif", "feature"]).sum()):
        text = f"Counted once: {counted(n_repeats, 'repeat')} of a feature in a motif of {source}."
        notes.append(Note("repeated_links", text, count=n_repeats))
    annotations = _first_filled(links.rows, "annotation")
    if names is not None:
        annotations |= _given_names(names, set(links.rows["motif"]), notes)
    accessions = _first_filled(links.rows, "motifdb")

    strengths: dict[str, dict[str, list[float | None]]] = {}
    for motif, feature, *scores in rows[["motif", "feature", *USUAL_THRESHOLDS]].itertuples(index=False):
        strengths.setdefault(motif, {}).setdefault(feature, [None if pd.isna(x) else x for x in scores])
    sets, details = {}, {}
    for motif, members in strengths.items():
        annotation = annotations.get(motif, "")
        sets[motif] = MemberSet(f"{motif}: {annotation}" if annotation else motif, tuple(members))
        facts = {"annotation": annotation, "spectrum": motif_usi(accessions.get(motif, "")), "links": members}
        details[motif] = {name: value for name, value in facts.items() if value}
    return Library(
        "MS2LDA",
        sets,
        release=", ".join([f"Mass2Motifs of {source}", *applied]),
        id_type="feature",
        set_noun="Mass2Motif",
        set_details=details,
        **_member_fields(rows, links.numbered, source, network, notes),
        notes=tuple(notes),
    )


def with_strong_links(library: Library, thresholds: Mapping[str, float | None]) -> Library:
    """Motifs whose file is not at hand, at higher thresholds."""
    links = [
        (motif, feature, *library.set_details[motif]["links"][feature])
        for motif, each in library.sets.items()
        for feature in each.members
    ]
    rows = pd.DataFrame(links, columns=["motif", "feature", *USUAL_THRESHOLDS])
    caveat = "The motifs' file is not at hand, so no threshold brings back links left out before."
    notes = [*library.notes, Note("filtered", caveat)]
    rows, applied = _strong_enough(rows, True, "the saved motifs", thresholds, notes)
    members = {str(motif): tuple(features) for motif, features in rows.groupby("motif")["feature"]}
    return replace(
        library,
        sets={motif: library.sets[motif]._replace(members=kept) for motif, kept in members.items()},
        release=", then ".join([library.release, *applied]),
        notes=tuple(notes),
    )


def _strong_enough(
    links: pd.DataFrame, filtered: bool, source: str, thresholds: Mapping[str, float | None], notes: list[str]
) -> tuple[pd.DataFrame, list[str]]:
    """The links that reach the thresholds, and those thresholds in words."""
    rows, applied = links, []
    for score, usual in USUAL_THRESHOLDS.items():
        minimum, is_there = thresholds[score], links[score].notna().any()
        if minimum is None:
            minimum = usual if is_there and not filtered else 0
        if (minimum := share(f"min_{score}", minimum)) == 0:
            continue
        if not is_there:
            raise bad_sets(f"{source} gives no {score} for its motifs. Leave out that threshold.")
        rows = rows[rows[score] >= minimum]
        applied.append(f"{score} at least {minimum:g}")
    if rows.empty:
        raise bad_sets(f"No link in {source} has {' and '.join(applied)}. Lower the thresholds.")
    if applied:
        n_lost = links["motif"].nunique() - rows["motif"].nunique()
        kept = f"Kept the {len(rows):,} of {counted(len(links), 'link')} in {source}"
        lost = f", which leaves {counted(n_lost, 'motif')} empty" if n_lost else ""
        notes.append(Note("filtered", f"{kept} with {' and '.join(applied)}{lost}.", kept=len(rows)))
    return rows, applied


def _member_fields(
    rows: pd.DataFrame, numbered: bool, source: str, network: Network, notes: list[str]
) -> dict[str, Any]:
    own = rows.sort_values(["mz", "rt"]).groupby("feature")[["mz", "rt"]].first()
    if not numbered:  # then the network's ids say nothing of these spectra
        network = Network(network.nodes.iloc[:0], network.edges.iloc[:0], None, "")
    notes += check_same_mz(own["mz"], source, network.nodes["mz"], network.source)
    nodes = network.nodes.reindex(own.index)
    nodes = nodes.assign(mz=own["mz"].fillna(nodes["mz"]), rt=own["rt"].fillna(nodes["rt"]))
    fields = network._replace(nodes=nodes).library_fields(own.index)
    if not numbered:
        for facts in fields["member_details"].values():
            facts["unnumbered"] = True
    return fields


def _first_filled(rows: pd.DataFrame, column: str) -> dict[str, str]:
    return rows[rows[column].ne("")].groupby("motif")[column].min().to_dict()


def _given_names(table: pd.DataFrame, motifs: Collection[str], notes: list[str]) -> dict[str, str]:
    """A table's names by motif. It may write ``motif_164`` as ``164`` or ``Mass2Motif 164``."""
    source = table.attrs["source"]
    if table.shape[1] < 2:
        raise bad_sets(f"{source} has one column. Give a table with the columns 'motif' and 'annotation'.")
    by_key = {_motif_key(motif): motif for motif in sorted(motifs)}
    id_column = columns.heading(table, columns.MOTIF) or table.columns[0]
    others = table.drop(columns=id_column)
    name_column = columns.heading(others, columns.ANNOTATION) or others.columns[0]
    pairs = list(zip(table[id_column].tolist(), table[name_column].tolist(), strict=True))
    if _motif_key(id_column) in by_key:  # it has no header
        pairs.insert(0, (id_column, name_column))
    names: dict[str, list[str]] = {}
    unknown = []
    for given, name in pairs:
        if given and name.lower() not in MISSING:
            if motif := given if given in motifs else by_key.get(_motif_key(given)):
                names.setdefault(motif, []).append(name)
            else:
                unknown.append(given)
    if unknown and not names:
        raise bad_sets(
            f"{source} names none of the motifs. It has {listed(unknown, 3)}, and the motifs are "
            f"{listed(sorted(motifs), 3)}. Give the names from the same MS2LDA run."
        )
    if unknown:
        text = f"{source} names {counted(len(unknown), 'motif')} with no features: {listed(unknown)}."
        notes.append(Note("empty_sets", text))
    return {motif: "; ".join(sorted(set(texts))) for motif, texts in names.items()}


def _motif_key(motif: str) -> str:
    return re.sub(r"^(mass2)?motif[ _]?(?=\d)", "", columns.whole(motif).casefold())


MOTIF_SCORES = {
    "probability": "The share of a feature's spectrum that the motif explains.",
    "overlap": "The share of the motif's fragments and losses that the spectrum has.",
}
