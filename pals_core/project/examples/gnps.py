"""A small simulated study, in the tables that GNPS and MS2LDA write. No number or name in it is real."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from pals_core._utils.notes import Note
from pals_core.loading.study import read_study
from pals_core.model.study import Study
from pals_core.tabular.source import Source

_PER_GROUP = 8
_N_SINGLETONS = 40
_N_FAMILIES = 16
_MASS_STEPS = (14.0157, 15.9949, 2.0157, 42.0106, 132.0423, 146.0579, 162.0528)


class Planted(NamedTuple):
    size: int
    log2_change: float
    hit: str
    motif: str


PLANTED = {
    1: Planted(18, 2.0, "flavonol glycoside", "flavonol core"),
    2: Planted(12, -1.6, "triterpene ester", "loss of CO2"),
    3: Planted(7, 1.2, "alkaloid", "amine fragment"),
    4: Planted(10, 0.0, "phospholipid", "phosphocholine head"),
}
TITLE = "the simulated GNPS example"
text = "This study is simulated: families 1 and 3 were made higher under drought, and family 2 lower."
NOTE = Note("simulated", text)


@cache
def example_files() -> tuple[Source, ...]:
    rng = np.random.default_rng(0)
    nodes, edges = _network(rng)
    peaks, samples = _measurements(nodes, rng)
    tables = {
        "peaks": peaks,
        "samples": samples,
        "nodes": nodes,
        "edges": edges,
        "motifs": _motifs(nodes, rng),
    }
    return tuple(
        Source(f"simulated_{name}.csv", table.round(4).to_csv(index=False).encode())
        for name, table in tables.items()
    )


def example_study() -> Study:
    peaks, samples, *_ = example_files()
    study = read_study(peaks, design=samples)
    return replace(study, source=TITLE, notes=(NOTE, *study.notes))


def _network(rng: np.random.Generator) -> tuple[pd.DataFrame, pd.DataFrame]:
    nodes: list[tuple[int, int, float, str]] = []
    edges = []
    for family in range(1, _N_FAMILIES + 1):
        planted, first = PLANTED.get(family), len(nodes)
        for at in range(planted.size if planted else rng.integers(3, 10)):
            earlier = first + rng.permutation(at)[: rng.integers(1, 3)]
            mz = nodes[earlier[0]][2] + rng.choice(_MASS_STEPS) if at else rng.uniform(200, 400)
            hit = f"Simulated {planted.hit} {'AB'[at]}" if planted and at < 2 else "N/A"
            nodes.append((len(nodes) + 1, family, mz, hit))
            edges += [(other + 1, len(nodes), rng.uniform(0.7, 0.98), family) for other in earlier]
    nodes += [(len(nodes) + at + 1, -1, rng.uniform(150, 900), "N/A") for at in range(_N_SINGLETONS)]
    table = pd.DataFrame(nodes, columns=["cluster index", "componentindex", "precursor mass", "LibraryID"])
    table["RTConsensus"] = rng.uniform(0.5, 14, len(table))
    return table, pd.DataFrame(edges, columns=["CLUSTERID1", "CLUSTERID2", "Cosine", "ComponentIndex"])


def _measurements(nodes: pd.DataFrame, rng: np.random.Generator) -> tuple[pd.DataFrame, pd.DataFrame]:
    groups = np.repeat(["Watered", "Drought"], _PER_GROUP)
    files = [f"leaf_{at + 1:02}.mzML" for at in range(len(groups))]
    families = nodes["componentindex"].to_numpy()
    change = np.array([PLANTED[family].log2_change if family in PLANTED else 0 for family in families])
    shared = rng.normal(scale=0.4, size=(_N_FAMILIES + 1, len(groups)))[families] * (families > 0)[:, None]
    logs = rng.normal(17, 1.5, (len(nodes), 1)) + shared + rng.normal(scale=0.5, size=shared.shape)
    logs += np.outer(change * rng.uniform(0.4, 1.4, len(nodes)), groups == "Drought")
    areas = pd.DataFrame(
        np.where(logs > 13.5, 2**logs, 0).round(), columns=[f"{file} Peak area" for file in files]
    )
    headings = {"cluster index": "row ID", "precursor mass": "row m/z", "RTConsensus": "row retention time"}
    peaks = nodes[list(headings)].rename(columns=headings).join(areas)
    return peaks, pd.DataFrame({"filename": files, "ATTRIBUTE_treatment": groups})


def _motifs(nodes: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Each motif holds one family firmly, and a few other features weakly."""
    links = []
    for family in range(1, 11):
        inside = nodes["componentindex"] == family
        annotation = f"simulated {PLANTED[family].motif}" if family in PLANTED else ""
        strays = rng.choice(nodes.loc[~inside, "cluster index"], 3, replace=False)
        for features, least, most in ((nodes.loc[inside, "cluster index"], 0.35, 1), (strays, 0.05, 0.3)):
            links += [
                (scan, f"motif_{family}", *rng.uniform(least, most, 2), annotation) for scan in features
            ]
    return pd.DataFrame(links, columns=["scan", "motif", "probability", "overlap", "motifdb_annotation"])
