"""How much of a simulated drift in two batches the QCs remove, and whether real differences survive."""

from typing import Any

import numpy as np
import pandas as pd

import pals_core as pc
from benchmarks.simulation import print_table

DESIGNS: dict[str, dict[str, Any]] = {
    "13 QCs a batch": {},
    "7 QCs": {"every": 10},
    "5 QCs": {"every": 15},
    "13 QCs, 20% of their values missing": {"missing": 0.2},
    "13 QCs, 5% of their values fivefold off": {"spoilt": 0.05},
    "13 QCs, a third of the noise": {"noise": 0.033},
    "13 QCs, no drift": {"size": 0},
}


def drifting(
    n_features: int = 500,
    *,
    every: int = 5,
    noise: float = 0.1,
    size: float = 1,
    missing: float = 0,
    spoilt: float = 0,
) -> pc.Study:
    """Two batches of 61 injections. Cases, which run late, are twofold up. ``held`` are further QCs."""
    random, place = np.random.default_rng(0), np.arange(61)
    time, batches = place / 60, []
    for _ in range(2):
        step, slope, decay, wave, phase = random.standard_normal((5, n_features, 1))
        curve = 0.4 * slope * time + 0.3 * decay * np.exp(-4 * time) + 0.15 * wave * np.sin(6 * time + phase)
        batches.append(0.4 * step + size * curve)
    group = np.where(random.random(122) < np.tile(0.2 + 0.6 * time, 2), "case", "control")
    group[np.tile(place % 5 == 2, 2)] = "held"
    group[np.tile(place % every == 0, 2)] = "QC"
    logs = (
        12 + np.hstack(batches) + np.log(2) * (group == "case") + random.normal(0, noise, (n_features, 122))
    )
    logs[(random.random(logs.shape) < spoilt) & (group == "QC")] -= np.log(5)
    logs[(random.random(logs.shape) < missing) & (group == "QC")] = np.nan
    design = pd.DataFrame({"group": group, "order": range(1, 123), "batch": np.repeat(["A", "B"], 61)})
    design.index = pd.Index([f"s{at}" for at in range(122)])
    table = pd.DataFrame(np.exp(logs), [f"m{at}" for at in range(n_features)], design.index)
    return pc.read_study(table, design=design, group="group", scale="raw")


def judged(study: pc.Study, noise: float = 0.1) -> tuple[float, float]:
    """The held-out QCs' median spread over their noise, and the cases' median fold change."""
    logs = study.intensities.apply(np.log)
    held, case, control = (logs.loc[:, study.groups == name] for name in ("held", "case", "control"))
    return held.std(axis=1).median() / noise, np.exp((case.mean(axis=1) - control.mean(axis=1)).median())


def main() -> None:
    rows = {}
    for name, design in DESIGNS.items():
        study, noise = drifting(**design), design.get("noise", 0.1)
        corrected = pc.prepare(study, qc="QC", drift="order", batch="batch", max_cv=4)
        rows[name] = (judged(study, noise)[0], *judged(corrected, noise))
    print_table(pd.DataFrame(rows, ["before", "after", "fold change"]).T.map("{:.2f}".format))


if __name__ == "__main__":
    main()
