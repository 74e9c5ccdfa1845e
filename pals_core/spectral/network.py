"""A molecular network as it was read: what is known of each feature, and the edges between them."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pals_core._utils.errors import bad_sets
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted
from pals_core.spectral import columns
from pals_core.spectral.columns import labels, numbers, texts
from pals_core.spectral.hits import tidy_hit
from pals_core.spectral.jobs import Job, Table, find_table
from pals_core.spectral.tasks import Task, feature_usi, find_task, library_usi


class Network(NamedTuple):
    """Any part may be empty.

    Attributes:
        nodes: ``family`` (empty for a singleton), ``mz``, ``rt``, ``hit`` and ``accession``, by feature.
        edges: ``first``, ``second`` and ``cosine``.
        source: The node table's name, if there was one.
    """

    nodes: pd.DataFrame
    edges: pd.DataFrame
    task: Task | None
    source: str

    def library_fields(self, members: Collection[str]) -> dict[str, Any]:
        """A Library's ``names``, ``member_details`` and ``edges`` for these features."""
        nodes = self.nodes.reindex(sorted(members)).fillna({"family": "", "hit": "", "accession": ""})
        names, details = {}, {}
        for feature, family, mz, rt, hit, accession in nodes[_NODE_COLUMNS].itertuples():
            facts = {"mz": mz, "rt": rt, "family": family, "hit": hit}
            facts |= {"spectrum": feature_usi(self.task, feature), "hit_spectrum": library_usi(accession)}
            details[feature] = {name: value for name, value in facts.items() if _is_known(value)}
            if hit or _is_known(mz):
                names[feature] = tidy_hit(hit) if hit else f"m/z {mz:.4f}"
        inside = self.edges[self.edges["first"].isin(nodes.index) & self.edges["second"].isin(nodes.index)]
        edges = tuple(
            (first, second, cosine if _is_known(cosine) else None)
            for first, second, cosine in inside.itertuples(index=False)
        )
        return {"names": names, "member_details": details, "edges": edges}


_NODE_COLUMNS = ["family", "mz", "rt", "hit", "accession"]


def _is_known(value: object) -> bool:
    return bool(np.isfinite(value)) if isinstance(value, float) else bool(value)


def read_network(jobs: Sequence[Job], notes: list[str]) -> Network:
    """Whichever of the nodes, library hits and edges there are, each from the first job that has them."""
    nodes = pd.DataFrame(columns=_NODE_COLUMNS, index=pd.Index([], dtype="str")).astype(
        {"mz": float, "rt": float}
    )
    task, source = None, ""
    if found := find_table(jobs, "nodes", notes):
        table, source = found.read(), found.name
        nodes = _nodes(table, source, notes)
        task = next(filter(None, map(find_task, texts(table, columns.LINK))), None)
        task = task or next(job for job in jobs if job.has("nodes")).task_of(found)
    if found := find_table(jobs, "hits", notes):
        hits = best_hits(found.read())
        nodes = nodes if source else nodes.reindex(hits.index)
        named = hits.index.intersection(nodes.index)
        nodes.loc[named, ["hit", "accession"]] = hits.loc[named]
    edges = pd.DataFrame(columns=["first", "second", "cosine"])
    if found := find_table(jobs, "edges", notes):
        edges = _edges(found, nodes["family"] if source else None, source)
    return Network(nodes, edges, task, source)


def _nodes(table: pd.DataFrame, name: str, notes: list[str]) -> pd.DataFrame:
    notes += table.attrs.get("notes", ())
    nodes = pd.DataFrame(
        {
            "feature": labels(table, columns.NODE),
            "family": _families(table, name),
            "mz": numbers(table, columns.MZ).where(lambda mz: mz > 0),
            "rt": columns.seconds(numbers(table, columns.RT)),
            "hit": texts(table, columns.HIT),
            "accession": texts(table, columns.ACCESSION),
        }
    )
    if n_unnamed := int(nodes["feature"].eq("").sum()):
        heading = columns.heading(table, columns.NODE)
        text = f"Left out of {name}: {counted(n_unnamed, 'row')} with no '{heading}'."
        notes.append(Note("rows_left_out", text, count=n_unnamed))
    nodes = nodes[nodes["feature"].ne("")]
    pairs = nodes.drop_duplicates(["feature", "family"])
    if (again := pairs["feature"].duplicated()).any():
        line = again.idxmax()
        raise bad_sets(
            f"{name}, line {line}: the feature '{nodes['feature'][line]}' is already in another family. "
            "Give the node table of one network, with one row for each feature."
        )
    nodes = nodes.sort_values(["feature", "hit"], ascending=[True, False])
    return nodes.drop_duplicates("feature").set_index("feature")


def _families(table: pd.DataFrame, name: str) -> pd.Series:
    families = labels(table, columns.FAMILY).str.replace("−", "-").str.removeprefix("'")
    if (wrong := ~families.str.fullmatch(r"(-?\d+)?")).any():
        raise bad_sets(
            f"{name}, line {wrong.idxmax()}, column '{columns.heading(table, columns.FAMILY)}': "
            f"'{families[wrong].iloc[0][:60]}' is not the number of a family. Correct it, or write -1 for "
            "none."
        )
    return families.mask(families.str.startswith("-"), "")


def best_hits(table: pd.DataFrame) -> pd.DataFrame:
    """``hit`` and ``accession`` by feature."""
    hits = pd.DataFrame(
        {
            "feature": labels(table, columns.SCAN),
            "score": -numbers(table, columns.SCORE),
            "hit": texts(table, columns.HIT),
            "accession": texts(table, columns.ACCESSION),
        }
    )
    hits = hits[hits["hit"].ne("")].sort_values(["score", "hit", "accession"])
    return hits.drop_duplicates("feature").set_index("feature")[["hit", "accession"]]


def _edges(found: Table, families: pd.Series | None, nodes_name: str) -> pd.DataFrame:
    table = found.read()
    first, second = labels(table, columns.FIRST_END), labels(table, columns.SECOND_END)
    joins = first.ne(second) & first.ne("") & second.ne("")  # GNPS1 gives each singleton a loop
    if families is not None and columns.heading(table, columns.FAMILY):
        ours, theirs = (ends[joins].map(families) for ends in (first, second))
        if (ours.ne(theirs) | ours.eq(""))[ours.notna() & theirs.notna()].mean() > 0.5:
            raise bad_sets(
                f"The edges in {found.name} mostly join features that {nodes_name} has in different "
                "families, so the two are from different jobs. Give the edges of the same job, or none."
            )
    in_order = first < second
    edges = pd.DataFrame(
        {
            "first": first.where(in_order, second),
            "second": second.where(in_order, first),
            "cosine": numbers(table, columns.COSINE),
        }
    )[joins]
    edges = edges.sort_values(["first", "second", "cosine"], ascending=[True, True, False])
    return edges.drop_duplicates(["first", "second"])
