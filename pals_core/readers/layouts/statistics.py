"""Tables of test results, as limma, edgeR, DESeq2 and MetaboAnalyst write them, which hold no samples."""

import re
from collections.abc import Sequence

from pals_core._utils.errors import InputError
from pals_core._utils.wording import listed
from pals_core.readers.layouts.headings import measured, share_of_numbers
from pals_core.readers.plan import Hints
from pals_core.tabular import vocabulary as words
from pals_core.tabular.grid import Grid
from pals_core.tabular.tables import header_row
from pals_core.tabular.vocabulary import Headings

_P_VALUE = Headings(r"\w*[pq]val(ue)?s?\w* padj\w* adjp rawp fdr (neg|x)?log10p prt")
_FOLD = Headings(r"log2?(fc|foldchange)\w* foldchange")
_STATISTIC = Headings(
    r"aveexpr basemean\w? lfcse stat logcpm lr (t|f|z|w)(stat|statistic|value|score) chisquared statistic "
    r"estimate beta coef(ficient)? se std?err(or)? df ci[lr] conf(low|high) (lower|upper)(ci)? effectsize "
    r"fc bonferroni holm bh hedgesg cohensd"
)
_LETTERS = ("t", "B", "F", "p", "P", "q", "z", "V", "W")


def statistic_columns(headings: Sequence[str]) -> set[int]:
    """The columns that belong to a test, in a table that has its p-values or fold changes."""
    found = {at for at, heading in enumerate(headings) if heading in _P_VALUE or heading in _FOLD}
    if not found:
        return found
    found |= {at for at, heading in enumerate(headings) if heading in _STATISTIC}
    # With several contrasts, each column has its contrast's name, as P_t1 beside logFC_t1.
    contrasts = {headings[at].partition("_")[2] for at in found} - {""}
    parts = enumerate(heading.partition("_") for heading in headings)
    found |= {
        at
        for at, (kind, _, contrast) in parts
        if contrast in contrasts and (kind in _LETTERS or kind in _STATISTIC)
    }
    # A sample may be called B too, but then A or C is one as well.
    if not {"A", "C"} & set(headings):
        found |= {at for at, heading in enumerate(headings) if heading in _LETTERS}
    return found


def refuse(grid: Grid, hints: Hints) -> None:
    top = header_row(grid.head)
    headings = grid.head[top]
    if hints.samples is not None or len(headings) > 200:
        return
    tests = [at for at in sorted(statistic_columns(headings)) if share_of_numbers(grid, top, at) >= 0.5]
    if not tests or words.SAMPLE.find(headings[1:]) is not None:
        return
    others = (
        at for at in range(1, len(headings)) if at not in tests and share_of_numbers(grid, top, at) >= 0.5
    )
    samples = list(measured(grid, top, others).values())
    # A few columns without a number in their names are the groups' means.
    if len(samples) < 2 or (len(samples) < 4 and not any(re.search(r"\d", name) for name in samples)):
        raise InputError(
            f"{grid.name} holds the results of tests ({listed(headings[at] for at in tests)}), not the "
            "intensities of samples. Give the table that was tested, or analyse this one as a list, "
            "with analyse_list or `pals list`.",
            code="statistics_table",
        )
