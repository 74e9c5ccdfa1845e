"""Whether each disease's own pathway is found, in the inborn errors of metabolism of Miller et al. 2015."""

import argparse
from functools import cache

import pandas as pd

import pals_core as pc
from benchmarks.peers import reference_data
from benchmarks.simulation import print_table
from pals_core.analysis.groups import GROUPS

CONTROL = "No biochemical genetic diagnosis"
LIBRARIES = ("kegg-metabolism", "kegg")  # those whose sets are KEGG's maps, as the answers are


@cache
def inborn_errors() -> tuple[pc.Study, dict[str, set[str]]]:
    """The study, and the maps in which each disease's enzyme acts (model-labelled)."""
    folder = reference_data() / "formats" / "inborn-errors"
    known = pd.read_csv(folder / "known_pathways.tsv", sep="\t", index_col="diagnosis")["kegg_maps"]
    return pc.read_study(folder / "miller2015.csv"), {
        name: set(maps.split(";")) for name, maps in known.items()
    }


def by_disease(method: str, library: str) -> pd.DataFrame:
    study, known = inborn_errors()
    result = pc.analyse(study, pc.load_library(library), [(name, CONTROL) for name in known], method)
    rows = {}
    for (disease, own), comparison in zip(known.items(), result.comparisons, strict=True):
        sets = result.table[result.table["comparison"] == comparison].reset_index()
        findings = result.findings[result.findings["comparison"] == comparison]
        standing_out = findings.loc[findings["stands_out"], "finding"]
        rows[disease] = {
            "rank": min(sets.index[sets["set_id"].isin(own)] + 1, default=None),
            "significant sets": sets["finding"].count(),
            "findings": len(findings),
            "stand out": len(standing_out),
            "hold the own pathway": sets.loc[sets["finding"].isin(standing_out), "set_id"].isin(own).any(),
            "first finding": next(iter(findings["sentence"]), ""),
        }
    return pd.DataFrame.from_dict(rows, orient="index").astype({"rank": float})


def by_patient() -> pd.DataFrame:
    """Each patient alone against the controls: the own pathway's rank, and whether it is significant."""
    study, known = inborn_errors()
    where = {str(study.group_column): [CONTROL, *known]}
    table = pc.analyse_samples(study, pc.load_library(LIBRARIES[0]), CONTROL, where=where).table
    table["rank"], table["significant"] = table.groupby("comparison").cumcount() + 1, table["finding"].notna()
    own = [set_id in known[study.groups[name]] for name, set_id in table[["comparison", "set_id"]].to_numpy()]
    return table[own].groupby("comparison").agg({"rank": "min", "significant": "any"})


def totals(diseases: pd.DataFrame) -> dict[str, int]:
    ranks = {"first": int((diseases["rank"] == 1).sum()), "first three": int((diseases["rank"] <= 3).sum())}
    return ranks | diseases.drop(columns=["rank", "first finding"]).sum().astype(int).to_dict()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--methods", nargs="+", choices=GROUPS.methods, default=list(GROUPS.methods))
    parser.add_argument("--libraries", nargs="+", default=LIBRARIES)
    args = parser.parse_args()
    runs = {
        (library, method): by_disease(method, library)
        for library in args.libraries
        for method in args.methods
    }
    summary = pd.DataFrame({run: totals(diseases) for run, diseases in runs.items()}).T
    print_table(summary.rename_axis(["library", "method"]))
    if (recommended := ("kegg-metabolism", "combined")) in runs:
        print_table(runs[recommended].rename_axis("disease"))
    patients = by_patient()
    print(
        f"Of {len(patients)} patients alone, the own pathway is first for {(patients['rank'] == 1).sum()}, "
        f"in the first three for {(patients['rank'] <= 3).sum()}, "
        f"and significant for {patients['significant'].sum()}."
    )


if __name__ == "__main__":
    main()
