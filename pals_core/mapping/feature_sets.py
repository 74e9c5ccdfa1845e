"""Libraries whose members are features. Ids such as 1, 2, 3 recur between tables, so they are checked."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pals_core._utils.errors import no_match
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted, listed
from pals_core.libraries import ids
from pals_core.model.library import Library, MemberSet
from pals_core.model.study import Study

_SAME_MZ = 0.05  # GNPS rounds some m/z to two decimals
_PROTON = 1.0073  # a peak table may give neutral masses
_PPM, _SECONDS = 10, 10


def fitted_to(study: Study, library: Library) -> Library:
    """The library as it applies to the study. Refuses one that was made from other features."""
    known = study.features.reindex(columns=["mz", "rt"]).astype(float)
    known.index = pd.Index(
        [f if f in library.member_details else ids.parse(f)[1] for f in known.index.tolist()]
    )
    known = known[~known.index.duplicated()]
    details = pd.DataFrame(list(library.member_details.values()), index=list(library.member_details))
    details = details.reindex(columns=["mz", "rt", "unnumbered"]).astype(float)
    notes: list[str] = []
    if details["unnumbered"].any():
        if _is_named_by_feature(details, known):
            text = f"{library.name} gives no feature ids, so its names of spectra were taken for them."
            notes.append(Note("joined", text))
        else:
            return _located(library, details, known, study.source)
    members = details.index
    if not members.isin(known.index).any():
        raise no_match(
            f"No feature of {study.source} is in a {library.set_noun} of {library.name}. Its features are "
            f"{listed(known.index, 3)}, and the library's are {listed(members, 3)}. Give the peak table that "
            "the job was run on, with its own feature ids."
        )
    notes += check_same_mz(
        details["mz"], f"the {library.release.partition(', ')[0]}", known["mz"], study.source
    )
    if len(absent := members.difference(known.index)):
        text = f"Not in {study.source}: {counted(len(absent), 'feature')} of the library, {listed(absent)}."
        notes.append(Note("not_in_study", text, count=len(absent)))
    return replace(library, notes=(*library.notes, *notes))


def check_same_mz(ours: pd.Series, our_name: str, theirs: pd.Series, their_name: str) -> list[str]:
    """Compare two tables' m/z by feature id. Returns a note if a few differ, and raises if most do."""
    # Classical networking writes 0 for every m/z of its feature table.
    gaps = (ours - theirs.where(theirs > 0)).abs().dropna()
    differing = gaps.index[(gaps > _SAME_MZ) & ((gaps - _PROTON).abs() > _SAME_MZ)]
    if not len(differing):
        return []
    first = differing[0]
    finding = (
        f"Of {counted(len(gaps), 'feature')} in both {their_name} and {our_name}, the m/z differs for "
        f"{len(differing):,}: '{first}' has {theirs[first]:.4f} in one and {ours[first]:.4f} in the other."
    )
    if len(differing) > len(gaps) / 2:
        raise no_match(
            f"{finding} So the same id means different features. Give the tables of one job: "
            "classical networking numbers its clusters anew."
        )
    return [finding]


def _is_named_by_feature(details: pd.DataFrame, known: pd.DataFrame) -> bool:
    can_locate = details[["mz", "rt"]].notna().any().all() and known.notna().any().all()
    return not can_locate and bool(details.index.isin(known.index).any())


def _located(library: Library, spectra: pd.DataFrame, known: pd.DataFrame, source: str) -> Library:
    """For an export without feature ids: each spectrum becomes the nearest feature in m/z and time."""
    # The export does not say whether its times are minutes or seconds.
    features = max(
        (_nearest(spectra.assign(rt=spectra["rt"] * unit), known) for unit in (1, 1 / 60, 60)), key=len
    )
    found = (
        f"{len(features):,} of {len(spectra):,} spectra are within {_PPM} ppm and {_SECONDS} s of a feature"
    )
    if len(features) < len(spectra) / 10:
        raise no_match(
            f"{library.name} gives no feature ids, only names such as {listed(spectra.index, 2)}, and "
            f"{found} of {source}. Add a column 'row ID' to the table of motifs, or give both tables m/z and "
            "retention times."
        )
    text = f"{library.name} gives no feature ids. {found}, and each was taken for the nearest."
    note = Note("joined", text)
    return replace(_renamed(library, features), notes=(*library.notes, note))


def _nearest(spectra: pd.DataFrame, known: pd.DataFrame) -> dict[str, str]:
    known = known.dropna().sort_index().sort_values("mz", kind="stable")
    names, mz, rt = known.index.tolist(), known["mz"].to_numpy(), known["rt"].to_numpy()
    features = {}
    for spectrum, its_mz, its_rt in spectra[["mz", "rt"]].dropna().itertuples():
        reach = its_mz * _PPM * 1e-6
        near = np.arange(*np.searchsorted(mz, [its_mz - reach, its_mz + reach]))
        near = near[np.abs(rt[near] - its_rt) <= _SECONDS]
        if len(near):
            distance = np.hypot((mz[near] - its_mz) / reach, (rt[near] - its_rt) / _SECONDS)
            features[spectrum] = names[near[distance.argmin()]]
    return features


def _renamed(library: Library, features: dict[str, str]) -> Library:
    # A spectrum that was not found stays a member, under a name that cannot be a feature's by chance.
    new = {old: features.get(old, f"unmatched {old}") for old in library.member_details}
    return replace(
        library,
        sets={
            set_id: MemberSet(name, tuple(sorted({new[member] for member in members})))
            for set_id, (name, members) in library.sets.items()
        },
        names={new[old]: name for old, name in library.names.items()},
        member_details={new[old]: facts for old, facts in library.member_details.items()},
        set_details={
            set_id: {**facts, "links": {new[old]: scores for old, scores in facts["links"].items()}}
            for set_id, facts in library.set_details.items()
        },
    )
