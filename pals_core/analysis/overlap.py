"""Groups sets that changed for the same reason: the same members."""

import numpy as np
import pandas as pd
from scipy import sparse

from pals_core.model.result import ComparisonResult

SHARED = 0.5
_MAX_DRIVERS = 5


def group_findings(part: ComparisonResult, set_ids: list[str]) -> pd.DataFrame:
    """For the given sets, best first: the set that leads each one's finding, and how much they share.

    A set joins a better one that holds at least half of its signal: the sum, over its features, of the
    squared effect. So two sets that share only unchanged members stay apart.
    """
    members = part.members[part.members["set_id"].isin(set_ids)].drop_duplicates(["set_id", "feature"])
    where = pd.Index(set_ids).get_indexer(members["set_id"]), pd.factorize(members["feature"])[0]
    shape = (len(set_ids), len(members))
    signal = sparse.csr_array((_signal(members).to_numpy(), where), shape=shape)
    holds = sparse.csr_array((np.ones(len(members)), where), shape=shape)
    shares = (signal @ holds.T).toarray() / np.maximum(signal.sum(axis=1), 1e-300)[:, None]

    leaders: list[int] = []
    leader_of = []
    for position, shared in enumerate(shares):
        nearest = max(leaders, key=shared.__getitem__, default=None)
        if nearest is None or shared[nearest] < SHARED:
            leaders.append(nearest := position)
        leader_of.append(nearest)
    return pd.DataFrame(
        {
            "set_id": set_ids,
            "leader": [set_ids[leader] for leader in leader_of],
            "shared": shares[np.arange(len(set_ids)), np.array(leader_of, dtype=int)],
        }
    )


def findings_table(part: ComparisonResult, grouped: pd.DataFrame) -> pd.DataFrame:
    """One row a finding: its best set, the members that drive it, and the sets that repeat it."""
    names = part.table.set_index("set_id")["set_name"]
    rows = []
    for leader, sets in grouped.groupby("leader", sort=False):
        members = part.members[part.members["set_id"].isin(sets["set_id"])]
        weights = _signal(members).groupby(members["name"]).sum()
        own = members.loc[members["set_id"] == leader, "name"].unique()
        drivers = weights[own].nlargest(_MAX_DRIVERS).index
        rows.append(
            (leader, names[leader], len(sets), "; ".join(drivers), "; ".join(names[sets["set_id"][1:]]))
        )
    return pd.DataFrame(rows, columns=["set_id", "finding", "n_sets", "driven_by", "repeated_by"])


def _signal(members: pd.DataFrame) -> pd.Series:
    if "effect" in members and members["effect"].notna().any():
        return np.square(members["effect"]).fillna(0)
    if "p_value" in members:  # near the squared z-score
        return -2 * np.log(members["p_value"].clip(lower=1e-300)).fillna(0)
    return pd.Series(1.0, members.index)
