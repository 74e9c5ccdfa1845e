import numpy as np
import pandas as pd
from playwright.sync_api import expect

import pals_core as pc


def drawn(dashboard):
    return {trace["name"]: trace for trace in dashboard.traces(0)}


def test_infant_diet_from_the_upload_to_a_trajectory(dashboard, reference_data):
    folder = reference_data / "formats" / "infant-diet"
    files = [folder / name for name in ("mtb.tsv", "mtb.map.tsv", "metadata.tsv")]
    dashboard.upload(*files).go("Analyse").run()
    expect(dashboard.title).to_contain_text("changed with Age")
    table = pd.read_csv(dashboard.download("Table (CSV)"))
    result = pc.analyse_longitudinal(
        pc.read_study(*files), pc.load_library("kegg-metabolism"), "Age:diet", "Subject", categorical="Age"
    )
    assert table["set_id"].tolist() == result.table["set_id"].tolist()
    np.testing.assert_allclose(table["p_value"], result.table["p_value"], rtol=1e-4)

    dashboard.choose("Comparison", "Age:diet").go("Set")
    expect(dashboard.widget("Comparison").get_by_role("combobox")).to_have_value("Age:diet")
    dashboard.choose("Set", "Butanoate metabolism").choose("Show", "Succinate")
    samples = pd.read_csv(files[2], sep="\t", index_col="Sample")
    logs = np.log2(pd.read_csv(files[0], sep="\t", index_col="Sample", usecols=["Sample", "Succinate"]))
    means = logs["Succinate"].groupby([samples["diet"], samples["Age"]]).mean()
    traces = drawn(dashboard)
    for diet, size in samples["diet"].value_counts().items():
        np.testing.assert_allclose(traces[diet]["y"], means[diet])
        assert pd.Series(traces[f"{diet}: subjects"]["y"]).count() == size
