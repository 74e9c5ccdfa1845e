"""Processor time against lme4 (Debian's r-cran-lme4) on the same 588 models, and as the study grows."""

import shutil
import statistics
import subprocess
import sys
import time
from io import StringIO
from typing import Any

import numpy as np
import pandas as pd

import pals_core as pc
from benchmarks.longitudinal.studies import simulated
from benchmarks.peers import reference_data
from benchmarks.simulation import print_table
from pals_core.analysis import cache

# Only the fits are timed. Our side is the whole analysis: mapping, scores, fits and tables.
_LME4 = """
suppressMessages(library(lme4))
read <- function(name, ...) read.csv(file.path(commandArgs(TRUE)[1], name), ...)
design <- read("design.csv", row.names = 1)
values <- read("quantif.csv", row.names = 1)[rownames(design), ]
sets <- with(read("pathways.csv"), split(metabolite_code, pathway_code))
scores <- lapply(sets, function(members) prcomp(values[members], scale. = TRUE)$x[, 1:2])
models <- c(y ~ time + condition + (1 | subject), y ~ condition + (1 | subject), y ~ time + (1 | subject))
fit <- function(y) sapply(models, function(model) deviance(lmer(model, cbind(design, y), REML = FALSE)))
invisible(fit(scores[[1]][, 1]))
spent <- system.time(deviances <- lapply(scores, function(each) apply(each, 2, fit)))
simes <- function(p) min(sort(p) * length(p) / seq_along(p))
p <- sapply(deviances, function(each) simes(pchisq(each[2, ] - each[1, ], 2, lower.tail = FALSE)))
write.csv(data.frame(p, models = length(unlist(deviances)), seconds = spent[[1]] + spent[[2]]), stdout())
"""


def timed(study: pc.Study, library: pc.Library, repeats: int = 3, **settings: Any) -> tuple[float, pc.Result]:
    """The median time with nothing cached."""
    arguments: dict[str, Any] = {"fixed": ["time", "condition"], "random": "subject"} | settings
    spent = []
    for _ in range(repeats):
        cache.forget()
        start = time.process_time()
        result = pc.analyse_longitudinal(study, library, **arguments)
        spent.append(time.process_time() - start)
    return statistics.median(spent), result


def against_lme4() -> None:
    folder = reference_data() / "reference" / "phoenics" / "simulated"
    answer = subprocess.run(["Rscript", "-", folder], input=_LME4, capture_output=True, text=True, check=True)
    theirs = pd.read_csv(StringIO(answer.stdout), index_col=0)
    study = pc.read_study(folder / "quantif.csv", design=folder / "design.csv")
    seconds, result = timed(study, pc.load_library(folder / "pathways.csv"), repeats=9, preset="published")
    ours = result.table[result.table["comparison"] == "time"].set_index("set_id")["p_value"]
    models, their_seconds = theirs["models"].iloc[0], theirs["seconds"].iloc[0]
    print(f"{models} models: lme4 {their_seconds:.2f} s, ours {seconds:.3f} s")
    print(f"Ours is {their_seconds / seconds:.0f} times as fast.")
    print(f"The p-values for time differ by {np.abs(np.log10(ours / theirs['p'])).max():.0e} in log10.\n")


def growth() -> None:
    cases: list[tuple[tuple[int, int, int], dict[str, Any]]] = [
        *(((16, 3, n_sets), {}) for n_sets in (500, 1000, 2000, 4000, 8000)),
        ((1000, 5, 300), {}),
        ((1000, 5, 300), {"fixed": "time:condition"}),
        ((1000, 5, 300), {"scores": "mfa"}),
        ((1000, 5, 300), {"random": ["subject", "cage"], "repeats": 1}),
    ]
    rows = []
    for size, settings in cases:
        seconds, _ = timed(*simulated(*size, missing_visits=size[0] // 8), **settings)
        named = ", ".join(f"{name}={value}" for name, value in settings.items() if name != "repeats")
        rows.append((f"{size[0]:,} × {size[1]}", f"{size[2]:,}", named, f"{seconds:.2f}"))
    print_table(pd.DataFrame(rows, columns=["design", "sets", "settings", "seconds"]).set_index("design"))


if __name__ == "__main__":
    if shutil.which("Rscript") is None:
        sys.exit("This benchmark needs R with lme4: apt-get install r-cran-lme4")
    against_lme4()
    growth()
