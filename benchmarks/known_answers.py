"""The rank of each disease's own KEGG pathway, in the inborn errors of metabolism of Miller et al. 2015."""

from pathlib import Path

import pandas as pd

import pals_core as pc
from benchmarks.peers import reference_data
from benchmarks.simulation import print_table
from pals_core.analysis.groups import GROUPS

CONTROL = "No biochemical genetic diagnosis"
PATHWAYS = {
    "Phenylketonuria": "map00360",  # phenylalanine metabolism
    "Maple syrup urine disease": "map00280",  # valine, leucine and isoleucine degradation
    "Propionic aciduria": "map00640",  # propanoate metabolism
    "Methylmalonic aciduria": "map00640",
}


def ranks(folder: Path, method: str) -> dict[str, tuple[int, int]]:
    """For each disease, its pathway's rank and the number of pathways tested."""
    study = pc.read_study(folder / "formats" / "inborn-errors" / "miller2015.csv")
    table = pc.analyse(study, pc.load_library("kegg"), [(name, CONTROL) for name in PATHWAYS], method).table
    ranked = table.groupby("comparison", sort=False)["set_id"].agg(list)
    return {
        disease: (sets.index(pathway) + 1, len(sets))
        for (disease, pathway), sets in zip(PATHWAYS.items(), ranked, strict=True)
    }


def main() -> None:
    table = pd.DataFrame({method: ranks(reference_data(), method) for method in GROUPS.methods})
    print_table(table.map(lambda rank: f"{rank[0]} of {rank[1]}").rename_axis("disease"))


if __name__ == "__main__":
    main()
