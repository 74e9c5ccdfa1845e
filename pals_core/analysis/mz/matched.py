"""The features that match some ion, and the sets that they fall in."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from pals_core._utils.arrays import Floats, Ints
from pals_core.analysis.membership import Membership
from pals_core.analysis.mz.features import Features
from pals_core.analysis.scoring import outside_sizes
from pals_core.analysis.settings import Settings
from pals_core.mapping.mz import match_weights
from pals_core.model.library import Library

NO_MATCH = "no feature matches any of its members"
EVERYTHING = "it holds all that was matched, so there is nothing to compare it with"


@dataclass(frozen=True, eq=False)
class Matched:
    """
    Attributes:
        features: Those with a match, to a compound in a set or not. Rows everywhere here count these alone.
        matches: What ``find_matches`` gives, with ``weight``, and ``member``: the compound's number.
        membership: The sets that can be tested, and ``reasons`` why each other one cannot.
    """

    features: Features
    matches: pd.DataFrame
    membership: Membership
    reasons: dict[str, str]

    @classmethod
    def of(cls, features: Features, matches: pd.DataFrame, library: Library, settings: Settings) -> "Matched":
        rows, used = pd.factorize(matches["row"], sort=True)
        features = features.where(np.isin(np.arange(len(features.table)), used))
        members = pd.factorize(matches["compound"], sort=True)[0]
        weights = match_weights(rows, members, settings.b, settings.d)
        matches = matches.assign(row=rows, member=members, weight=weights)
        links = pd.DataFrame({"feature": rows, "member": matches["compound"].to_numpy()}).drop_duplicates()
        membership = Membership.of(library, links, pd.RangeIndex(len(used)))

        whole = np.zeros(len(membership.set_ids), dtype=bool)
        if settings.method.ranks_features:
            by_feature = settings.options.rank == "feature"
            items = membership.rows if by_feature else membership.members
            n_items = len(used) if by_feature else len(membership.compounds)
            whole[membership.present] = [len(np.unique(items[a:b])) == n_items for a, b in membership.spans()]
        faults = {
            NO_MATCH: membership.n_features == 0,
            **outside_sizes(membership, settings),
            EVERYTHING: whole,
        }
        return cls(features, matches, *membership.without(faults))

    @property
    def p_values(self) -> Floats:
        return np.asarray(self.features.table["p_value"].fillna(1), dtype=float)

    @cached_property
    def compound_weights(self) -> sparse.csr_array:
        """Compounds × features."""
        where = self.matches["member"].to_numpy(), self.matches["row"].to_numpy()
        return sparse.csr_array((self.matches["weight"].to_numpy(), where))

    @cached_property
    def entry_weights(self) -> Floats:
        """The weight of each entry of the membership."""
        return np.asarray(self.compound_weights[self.membership.members, self.membership.rows]).ravel()

    @cached_property
    def set_weights(self) -> sparse.csr_array:
        """Tested sets × features."""
        membership = self.membership
        where = np.searchsorted(membership.present, membership.sets), membership.rows
        shape = len(membership.present), len(self.features.table)
        return sparse.csr_array((self.entry_weights, where), shape=shape)

    def ranked(self, rank: str) -> tuple[sparse.csr_array, list[Ints]]:
        """For GSEA: the weights from features to what is ranked, and each set's items, each of them once."""
        weights, items = self.compound_weights, self.membership.members
        if rank == "feature":
            mean_weights = self.matches.groupby("row")["weight"].mean().to_numpy()
            weights, items = sparse.diags_array(mean_weights, format="csr"), self.membership.rows
        return weights, [np.unique(items[start:end]) for start, end in self.membership.spans()]
