"""The tables of a result, the same for every kind of analysis."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pals_core._utils.arrays import Floats, Ints
from pals_core.analysis.membership import Membership
from pals_core.model.library import Library
from pals_core.model.result import ComparisonResult
from pals_core.stats.tails import benjamini_hochberg

COLUMNS = (
    *("comparison", "set_id", "set_name", "statistic", "effect", "direction", "p_value", "q_value", "p_fwer"),
    *("n_features", "n_compounds", "set_size", "coverage", "members"),
)
_BEFORE_MEMBER_NAMES = ("lfdr", "weighted_significant", "weighted_mapped")


class TestedSets(NamedTuple):
    """What testing one comparison gives, before it is put in tables.

    Attributes:
        membership: The tested sets. ``reasons`` says why each other one was not.
        features: What to tell of each row of the membership, indexed by feature.
        strength: For each of those rows, how much it changed. It orders a set's members.
        columns: Columns of the result table, with a value for each tested set.
        by_entry: Columns of the members' table, with a value for each set and distinct feature.
        shown: The other fields of ``ComparisonResult``.
        shared_names: The names of features that stand for several compounds, such as mannitol/sorbitol.
    """

    membership: Membership
    reasons: Mapping[str, str]
    features: pd.DataFrame
    strength: Floats
    columns: Mapping[str, ArrayLike]
    by_entry: Mapping[str, ArrayLike]
    shown: Mapping[str, Any]
    shared_names: Mapping[str, str] = {}


def tabulate(comparison: str, library: Library, tested: TestedSets) -> ComparisonResult:
    return ComparisonResult(
        comparison,
        table=_ranked_table(comparison, library, tested),
        make_members=partial(_members_table, comparison, library, tested),
        make_untested=partial(_untested_table, comparison, library, tested.reasons),
        **tested.shown,
    )


def _ranked_table(comparison: str, library: Library, tested: TestedSets) -> pd.DataFrame:
    """The result table, best first. Adds names, ``q_value`` and ``coverage``; absent columns are empty."""
    set_ids = tested.membership.present_ids
    columns = _member_columns(library, tested) | dict(tested.columns)
    given = {name: np.asarray(values) for name, values in columns.items()}
    empty = np.full(len(set_ids), np.nan)
    given.setdefault("set_size", np.array([len(library.sets[set_id].members) for set_id in set_ids]))
    given.setdefault("q_value", benjamini_hochberg(given["p_value"]))
    given["coverage"] = given["n_compounds"] / given["set_size"]
    given["comparison"] = np.full(len(set_ids), comparison, dtype=object)
    given["set_id"] = np.array(set_ids, dtype=object)
    given["set_name"] = np.array([library.sets[set_id].name for set_id in set_ids], dtype=object)
    strength = np.abs(given.get("statistic", empty))
    order = np.lexsort((-strength, given["p_value"], given.get("p_fwer", empty)))
    early = [name for name in _BEFORE_MEMBER_NAMES if name in columns]
    return pd.DataFrame(
        {name: given.get(name, empty)[order] for name in dict.fromkeys([*COLUMNS, *early, *columns])}
    )


def _untested_table(comparison: str, library: Library, reasons: Mapping[str, str]) -> pd.DataFrame:
    names = [library.sets[set_id].name for set_id in reasons]
    columns = {"set_id": list(reasons), "set_name": names, "reason": list(reasons.values())}
    return pd.DataFrame({"comparison": [comparison] * len(names), **columns}, dtype="str")


def effect_columns(
    sets: Sequence[Ints], effects: Floats, *, directed: bool, own: Floats | None = None
) -> dict[str, ArrayLike]:
    """Each set's ``own`` effect, or else its members' typical one.

    A set goes one way if three quarters of its members' weight does. A member weighs d² / (d² + 4), the
    share of its variance that the change explains, so that no single one can outweigh all others.
    """
    sizes, each = np.array([len(rows) for rows in sets]), effects[np.concatenate(sets)]
    starts = np.cumsum(sizes) - sizes
    squares = np.add.reduceat(np.square(each), starts)
    weights = np.square(each) / (np.square(each) + 4)
    agreement = np.add.reduceat(np.copysign(weights, each), starts) / (
        np.add.reduceat(weights, starts) + 1e-300
    )
    effect = np.copysign(np.sqrt(squares / sizes), agreement) if own is None else own
    if not directed:
        return {"effect": effect}
    one_way = agreement * np.sign(effect) >= 0.5
    return {"effect": effect, "direction": np.where(one_way, np.where(effect > 0, "up", "down"), "mixed")}


def compound_names(library: Library, membership: Membership) -> list[str]:
    return list(map(library.names.get, membership.compounds, membership.compounds))


def _member_columns(library: Library, tested: TestedSets) -> dict[str, ArrayLike]:
    """For each tested set: its measured members, strongest first."""
    membership, strength, shared = tested.membership, tested.strength, _shared_by_row(tested)
    ordered = membership.members[_strongest_first(membership.sets, membership.rows, strength)].tolist()
    distinct = [list(dict.fromkeys(ordered[start:end])) for start, end in membership.spans()]
    ids, names = membership.compounds, compound_names(library, membership)
    if shared:
        is_shared = np.isin(membership.rows, list(shared))
        only_so = is_shared & ~np.isin(membership.members, membership.members[~is_shared])
        for code, row in dict(
            zip(membership.members[only_so], membership.rows[only_so], strict=True)
        ).items():
            names[code] += f" (as {shared[row].replace(';', ',')})"
    return {
        "n_features": membership.n_features[membership.present],
        "n_compounds": [len(members) for members in distinct],
        "members": np.array([";".join([ids[code] for code in codes]) for codes in distinct], dtype=object),
        "member_names": np.array(
            ["; ".join([names[code] for code in codes]) for codes in distinct], dtype=object
        ),
    }


def _shared_by_row(tested: TestedSets) -> dict[int, str]:
    rows = tested.features.index.get_indexer(pd.Index(list(tested.shared_names))).tolist()
    return {row: name for row, name in zip(rows, tested.shared_names.values(), strict=True) if row >= 0}


def _members_table(comparison: str, library: Library, tested: TestedSets) -> pd.DataFrame:
    """One row for each set and feature, strongest first within a set."""
    membership, features, strength, by_entry = (
        tested.membership,
        tested.features,
        tested.strength,
        tested.by_entry,
    )
    first = np.flatnonzero(membership.first_of_feature)
    sets, rows = membership.sets[first], membership.rows[first]
    order = _strongest_first(sets, rows, strength)
    names = _joined(compound_names(library, membership), "; ", membership.members, first)
    if shared := _shared_by_row(tested):
        is_shared = np.isin(rows, list(shared))
        names[is_shared] = [shared[row] for row in rows[is_shared]]
    return pd.DataFrame(
        {
            "comparison": pd.Index([comparison]).repeat(len(order)),
            "set_id": pd.Index(membership.set_ids).take(sets[order]),
            "feature": features.index.take(rows[order]),
            "compound": _joined(membership.compounds, ";", membership.members, first)[order],
            "name": names[order],
            **{name: column.array.take(rows[order]) for name, column in features.items()},
            **{name: np.asarray(values)[order] for name, values in by_entry.items()},
        },
        copy=False,
    )


def _strongest_first(sets: Ints, rows: Ints, strength: Floats) -> Ints:
    """The order of the entries by set, and within one by their row's strength."""
    ranks = np.argsort(np.argsort(-strength, stable=True))
    return np.argsort(sets * len(strength) + ranks[rows], stable=True)


def _joined(words: list[str], separator: str, codes: Ints, starts: Ints) -> np.ndarray:
    """The words of each run of codes. Most runs have just one."""
    joined = np.array(words, dtype=object)[codes[starts]]
    ends = np.append(starts[1:], len(codes))
    runs = np.flatnonzero(ends - starts > 1)
    each = codes.tolist() if len(runs) else []
    joined[runs] = [
        separator.join({words[code]: None for code in each[start:end]})
        for start, end in zip(starts[runs].tolist(), ends[runs].tolist(), strict=True)
    ]
    return joined
