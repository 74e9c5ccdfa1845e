import numpy as np
import pandas as pd
import pytest

import pals_core as pc
from pals_core.cli import main

SAMPLES = [f"{group}{number}" for group in "ab" for number in range(1, 6)]
DESIGN = pd.DataFrame({"group": ["control"] * 5 + ["case"] * 5}, pd.Index(SAMPLES, name="sample"))


def table(names, suffix, seed):
    values = np.random.default_rng(seed).lognormal(12, 0.3, (len(names), len(SAMPLES)))
    return pd.DataFrame(values, pd.Index(names, name="name"), [sample + suffix for sample in SAMPLES])


@pytest.fixture
def positive():
    values = table(["citric acid", "glycine", "PC(34:1)", "propionylcarnitine", "serine"], "_pos", 1)
    values.iloc[0, 0] = np.nan
    return values


@pytest.fixture
def negative():
    names = ["C00158", "Glycine", "PC(36:2)", "propionyl-CoA", "succinate", "serine"]
    return table(names, "_neg", 2).iloc[:, ::-1]


def test_a_compound_counts_once_and_the_more_complete_one_stays(positive, negative):
    study = pc.combine_studies([pc.read_study(positive), pc.read_study(negative)])
    kept = study.intensities.set_axis(study.features["name"])
    from_positive = ["glycine", "PC(34:1)", "propionylcarnitine", "serine"]
    from_negative = ["C00158", "PC(36:2)", "propionyl-CoA", "succinate"]
    assert kept.index.tolist() == from_positive + from_negative
    assert kept.loc["C00158", "a2_pos"] == negative.loc["C00158", "a2_neg"]
    assert kept.loc["serine", "b4_pos"] == positive.loc["serine", "b4_pos"]
    assert "Left out 3 features" in study.history[-1]


def test_unknowns_of_the_same_id_both_stay():
    first, second = (pc.read_study(table(["F1", "F2", "F3"], "", seed).rename_axis("id")) for seed in (1, 2))
    assert len(pc.combine_studies([first, second]).intensities) == 6


def test_other_samples_or_one_table_are_refused(positive):
    study = pc.read_study(positive)
    with pytest.raises(pc.InputError, match="same samples"):
        pc.combine_studies([study, pc.read_study(positive.rename(columns=lambda name: f"x{name[::-1]}"))])
    with pytest.raises(pc.InputError, match="two or more"):
        pc.combine_studies([study])


def test_the_command_combines_tables(positive, negative, tmp_path):
    paths = [tmp_path / name for name in ("pos.csv", "neg.csv", "design.csv", "out.csv")]
    for frame, path in zip(
        (positive, negative, DESIGN.rename(lambda name: f"{name}_pos")), paths, strict=False
    ):
        frame.to_csv(path)
    first, second, design, out = map(str, paths)
    flags = ["--design", design, "--compare", "case/control", "--out", out]
    assert main(["run", first, "--combine", second, *flags]) == 0
    cycle = pd.read_csv(out).set_index("set_name").loc["Citrate cycle (TCA cycle)"]
    assert cycle["n_features"] == 2
    assert set(cycle["members"].split(";")) == {"C00158", "C00042"}
