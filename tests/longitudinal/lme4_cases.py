"""Awkward designs, and what R makes of them. ``python -m tests.longitudinal.lme4_cases`` writes lme4.csv.

The stored values come from R 4.2.2, lme4 1.1-31 and lmerTest 3.1-3, as Debian 12 packages them.
"""

import subprocess
from pathlib import Path

import numpy as np
import pandas as pd

from tests.longitudinal.builders import shared_by, visits

STORED = Path(__file__).with_name("lme4.csv")
CASES = {
    "unbalanced": (["time", "condition"], ["subject"]),
    "slope and covariate": (["day", "condition", "weight"], ["subject"]),
    "interaction": (["time:condition"], ["subject"]),
    "slopes differ": (["day:condition"], ["subject"]),
    "three diets": (["time:diet"], ["subject"]),
    "nested": (["time:condition"], ["subject", "cage"]),
    "crossed": (["time", "condition"], ["subject", "batch"]),
    "three intercepts": (["day", "condition"], ["cage", "subject", "batch"]),
}

_R = """
suppressMessages(library(lmerTest))
arguments <- commandArgs(TRUE)
data <- read.csv(file("stdin"), row.names = 1)
effects <- attr(terms(as.formula(paste("~", arguments[1]))), "term.labels")
control <- lmerControl("bobyqa", optCtrl = list(rhoend = 1e-10), check.conv.singular = "ignore")
for (outcome in grep("^y", names(data), value = TRUE)) {
  fit <- function(fixed, ...) lmer(reformulate(c(fixed, arguments[2]), outcome), data, control = control, ...)
  full <- fit(effects)
  for (effect in effects) {
    contains <- sapply(strsplit(effects, ":"), function(parts) all(strsplit(effect, ":")[[1]] %in% parts))
    without <- fit(effects[!contains], REML = FALSE)
    ratio <- anova(without, fit(c(effects[!contains], effect), REML = FALSE))[2, "Pr(>Chisq)"]
    f <- anova(full, type = 2)[effect, ]
    cat(outcome, effect, ratio, f[["Pr(>F)"]], f[["F value"]], isSingular(full), sep = ",", fill = 999)
  }
}
"""


def awkward(n_outcomes=8):
    """18 subjects at 4 times, with 14 visits missing. Each variance is zero in some of the outcomes."""
    random = np.random.RandomState(1)
    design = visits(18, (0, 2, 10, 21))
    design = design.drop(random.choice(design.index, 14, replace=False))
    design["day"] = design["time"].str[3:].astype(int)
    design["weight"] = random.normal(25, 3, len(design)).round(1)
    design["diet"] = [["chow", "fat", "fibre"][int(name[1:]) % 3] for name in design["subject"]]
    design["batch"] = random.choice(list("ABCDE"), len(design))
    values = random.randn(n_outcomes, len(design))
    for bit, column in enumerate(["subject", "cage", "batch"]):
        present = np.arange(n_outcomes)[:, None] >> bit & 1
        values += 1.5 * present * shared_by(design[column], random, n_outcomes)
    values += (
        random.normal(0, 0.08, (n_outcomes, 1)) * (design["day"] * design["condition"].eq("drug")).values
    )
    return design, pd.DataFrame(values, [f"y{row}" for row in range(n_outcomes)], design.index)


def ask_r(design, values, fixed, random):
    model = [" + ".join(fixed).replace(":", "*"), " + ".join(f"(1 | {name})" for name in random)]
    answer = subprocess.run(
        ["Rscript", "-e", _R, *model], input=design.join(values.T).to_csv(), text=True, stdout=subprocess.PIPE
    )
    answer.check_returncode()
    cells = [line.strip(",").split(",") for line in answer.stdout.split()]
    return pd.DataFrame(cells, columns=["feature", "effect", "published", "calibrated", "f", "singular"])


if __name__ == "__main__":
    answers = {name: ask_r(*awkward(), *model) for name, model in CASES.items()}
    pd.concat(answers, names=["case"]).droplevel(1).to_csv(STORED)
