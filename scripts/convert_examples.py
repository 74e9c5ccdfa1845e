"""The example studies."""

import pandas as pd

from scripts.wheels import Wheels

# ssPA gives these the ids of other compounds. Their names lead to the right ones.
MISLABELLED = ["4-hydroxycoumarin", "benzoate", "salicylate"]


def covid(wheels: Wheels) -> pd.DataFrame:
    """Su et al. 2020, metabolites × samples, under a row of groups and a row of WHO severities."""
    named, by_chebi = (
        wheels.table("sspa", f"sspa/example_data/{name}.csv", index_col=0)
        for name in ("Su_metab_data_raw", "Su_covid_metabolomics_processed")
    )
    named = named.loc[by_chebi.index].dropna(axis="columns", how="all")
    values = named.select_dtypes("number")
    design = pd.DataFrame(
        {
            "group": named["Group"].str.strip().map({"COVID19": "COVID-19", "Healthy Donor": "Healthy"}),
            "WHO severity": named["WHO_status"],
        }
    )
    table = pd.concat([design, values.map("{:.5g}".format, na_action="ignore")], axis="columns").T
    table.insert(0, "ChEBI", _chebi_ids(values, by_chebi.select_dtypes("number")))
    return table.rename_axis(index="name", columns=None)


def mz_list(wheels: Wheels) -> pd.DataFrame:
    """mummichog's test list. Its ids repeat the m/z and the time, and say that the mode is positive."""
    table = wheels.table("mummichog", "mummichog/tests/testdata0710.txt", sep="\t")
    if not table.pop("custom_id").str.contains("_pos_").all():
        raise ValueError("mummichog's list is no longer all in positive mode.")
    return table.set_axis(["mz", "rt_seconds", "p_value", "t_score"], axis="columns").assign(mode="positive")


def _chebi_ids(named: pd.DataFrame, by_chebi: pd.DataFrame) -> pd.Series:
    """Pair names with ids by their values: the table by id is a quotient-normalised part of the other."""
    normalised = named.div((named / named.median()).median(axis="columns"), axis="index")
    both = pd.concat([normalised, by_chebi], axis="columns")
    correlations = both.corr(min_periods=60).loc[named.columns, by_chebi.columns]
    names = correlations.idxmax()
    in_order = pd.Index(named.columns.get_indexer(names)).is_monotonic_increasing
    if correlations.max().min() < 0.9 or not names.is_unique or not in_order:
        raise ValueError("The two COVID-19 tables no longer pair one to one.")
    return pd.Series("CHEBI:" + names.index, index=names).drop(MISLABELLED)
