"""The `pals` command, in this process or in one of its own, on the toy study."""

import io
import subprocess
import sys
from pathlib import Path

import pandas as pd

from tests.support import toy_tables, write_gmt

ROOT = Path(__file__).parents[2]
TOY_RUN = [
    "run",
    "peaks.csv",
    "--design",
    "samples.csv",
    "--library",
    "sets.gmt",
    "--compare",
    "case/control",
]


def write_toy(folder, per_group=5, seed=0):
    intensities, design = toy_tables(per_group, seed)
    intensities.to_csv(folder / "peaks.csv", index_label="row_id")
    design.to_csv(folder / "samples.csv", index_label="sample")
    write_gmt(folder / "sets.gmt")
    return folder


def pals(*arguments, cwd=None):
    command = [sys.executable, "-m", "pals_core", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)


def table_in(text):
    return pd.read_csv(io.StringIO(text))
