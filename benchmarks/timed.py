"""Times one program on one stored study, from DataFrames in memory to the table, with nothing cached.

Each run is a process of its own, in the environment of the program that it times:
``python timed.py PROGRAM FOLDER``. Imports are not timed.
"""

import gc
import json
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

Job = Callable[[pd.DataFrame, dict[str, Any]], Callable[[], Any]]


def viewer(method: str) -> Job:
    def prepare(values: pd.DataFrame, facts: dict[str, Any]) -> Callable[[], Any]:
        from pals_core import analyse, load_library, read_study

        annotations = pd.DataFrame(facts["annotations"], columns=["row_id", "entity_id"])
        design = pd.DataFrame({"group": facts["groups"]}, values.columns)
        pairs = [(name, member) for name, members in facts["sets"].items() for member in members]
        # As for PALS: made-up sets are at hand in the program's own form, and KEGG is read from disk.
        sets = load_library(pd.DataFrame(pairs, columns=["set", "member"])) if pairs else None

        def job() -> Any:
            study = read_study(values, annotations, design)
            return analyse(study, sets or load_library("kegg"), facts["comparisons"], method).table

        return job

    return prepare


def pals(values: pd.DataFrame, facts: dict[str, Any]) -> Callable[[], Any]:
    from loguru import logger
    from pals.feature_extraction import DataSource
    from pals.loader import Database
    from pals.PLAGE import PLAGE

    logger.remove()
    annotations = pd.DataFrame(facts["annotations"], columns=["row_id", "entity_id"]).set_index("row_id")
    groups = pd.Series(facts["groups"], values.columns)
    design = {
        "groups": {group: groups.index[groups == group].tolist() for group in groups.unique()},
        "comparisons": [{"case": a, "control": b, "name": f"{a}/{b}"} for a, b in facts["comparisons"]],
    }
    sets_of = defaultdict(list)
    for name, members in facts["sets"].items():
        for member in members:
            sets_of[member].append(name)
    named = [{each: {"display_name": each} for each in things} for things in (facts["sets"], sets_of)]
    name, database = (None, Database("sets", *named, dict(sets_of))) if sets_of else ("PiMP_KEGG", None)
    return lambda: PLAGE(DataSource(values, annotations, design, name, database=database)).get_results()


def gseapy(values: pd.DataFrame, facts: dict[str, Any]) -> Callable[[], Any]:
    """It is given logs with the missing cells filled, and sets of features, for free."""
    from gseapy import gsea

    logs = np.log2(values)
    logs = logs.where(logs.notna(), logs.mean(axis=1), axis=0).dropna().rename(index="F{}".format)
    # It does not take numbers for names.
    sets = {name: [f"F{each}" for each in members] for name, members in facts["feature_sets"].items()}
    groups = pd.Series(facts["groups"], values.columns)
    compared = groups[groups.isin(facts["comparisons"][0])]
    limits = {"min_size": 2, "max_size": len(logs), "permutation_num": 1000, "threads": 2}
    return lambda: gsea(logs[compared.index], sets, compared.tolist(), **limits).res2d


def main(program: str, folder: Path) -> None:
    facts = json.loads((folder / "facts.json").read_text())
    values = pd.DataFrame(np.load(folder / "values.npy"), facts["features"], facts["samples"], copy=False)
    peers: dict[str, Job] = {"pals": pals, "gseapy": gseapy}
    job = peers.get(program, viewer(program))(values, facts)
    gc.collect()  # what the imports left behind
    start = time.perf_counter()
    table = job()
    seconds = time.perf_counter() - start
    # Linux only. What the system tells a parent is never below the parent's own peak.
    kilobytes = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    print(json.dumps({"seconds": seconds, "megabytes": kilobytes / 1024, "rows": len(table)}))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
