"""The whole command beside mummichog's, and how its cost grows with the number of features."""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.peers import Measured, environment, measure, reference_data
from benchmarks.simulation import print_table

PALS = (sys.executable, "-m", "pals_core", "mz", "--permutations", "10000", "--out", "sets.csv")
SIZES = (50_000, 100_000, 200_000)
N_SAMPLES = 20


def _real_list() -> Path:
    return reference_data() / "formats" / "mummichog" / "testdata0710.txt"


def beside_mummichog(folder: Path, repeats: int) -> pd.DataFrame:
    """Both at 10 ppm against the MFN model, which are mummichog's defaults."""
    mummichog = environment("mummichog", ["mummichog==2.7.0"]).with_name("mummichog")
    ours: list[str | Path] = [*PALS, "--positive", _real_list(), "--ppm", "10", "--library"]
    commands: dict[str, list[str | Path]] = {
        "mummichog 2.7.0, 100 permutations": [mummichog, "-f", _real_list(), "-o", "out", "-p", "100"],
        "`pals mz`, `mfn`, 10,000 permutations": [*ours, "mfn"],
        "`pals mz`, `merged`, 10,000 permutations": [*ours, "merged"],
    }
    rounds = [[measure(command, folder) for command in commands.values()] for _ in range(repeats)]
    table = pd.DataFrame([_best(runs) for runs in zip(*rounds, strict=True)], list(commands))
    table["times as fast"] = table["CPU seconds"].iloc[0] / table["CPU seconds"]
    return table.round(1).rename_axis("command")


def _best(runs: tuple[Measured, ...]) -> dict[str, float]:
    return {
        "seconds": min(run.seconds for run in runs),
        "CPU seconds": min(run.cpu_seconds for run in runs),
        "peak MB": round(min(run.peak_megabytes for run in runs)),
    }


def growth(folder: Path) -> pd.DataFrame:
    """The m/z values are the real list's, drawn again and again, so the same share of them always matches."""
    real, random = pd.read_csv(_real_list(), sep="\t")["m/z"], np.random.default_rng(0)
    samples = [f"s{at}" for at in range(N_SAMPLES)]
    groups = np.resize(["case", "control"], N_SAMPLES)
    pd.DataFrame({"sample": samples, "group": groups}).to_csv(folder / "design.csv", index=False)
    as_list = ["--positive", "list.csv"]
    cases = {
        "list": as_list,
        "list, GSEA": [*as_list, "--test", "gsea"],
        "peak table": ["--positive", "peaks.csv", "--design", "design.csv", "--compare", "case/control"],
    }
    rows = {}
    for size in SIZES:
        features = pd.DataFrame({"mz": random.choice(real, size) * random.normal(1, 1e-6, size)})
        features.assign(p=random.random(size)).to_csv(folder / "list.csv", index=False)
        values = pd.DataFrame(random.lognormal(14, 1, (size, N_SAMPLES)).round(), columns=samples)
        features.join(values).to_csv(folder / "peaks.csv", index_label="feature")
        runs = {
            name: measure([*PALS, "--library", "merged", *flags], folder) for name, flags in cases.items()
        }
        rows[f"{size:,}"] = {
            name: f"{run.cpu_seconds:.1f} s, {run.peak_megabytes:.0f} MB" for name, run in runs.items()
        }
    return pd.DataFrame(rows).T.rename_axis("features")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["mummichog", "growth"])
    parser.add_argument("--repeats", type=int, default=1)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if args.only != "growth":
            print_table(beside_mummichog(Path(folder), args.repeats))
        if args.only != "mummichog":
            print_table(growth(Path(folder)))


if __name__ == "__main__":
    main()
