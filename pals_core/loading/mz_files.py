"""Telling m/z lists and peak tables of the two ion modes from other files."""

from collections.abc import Sequence

from pals_core.loading.summary import reading_choices
from pals_core.preparation.ion_modes import pair_samples
from pals_core.readers.mz_lists import P_VALUE, STATISTIC
from pals_core.tabular import vocabulary as words
from pals_core.tabular.source import File, Source

_SUMMARY = words.Headings(r"\w*(pval|qval|padj|adjp|fdr|fold|fc|vip|mean|median|expr)\w* b")


def is_mz_list(file: File) -> bool:
    """Whether its head has an m/z and a p-value but, unlike a peak table with a test in it, no samples."""
    choices = reading_choices(file)
    headings = next((row for row in choices.preview if words.MZ.find(row) is not None), ())
    if P_VALUE.find(headings) is None:
        return False
    return sum(name not in STATISTIC and name not in _SUMMARY for name in choices.samples) < MIN_SAMPLES


MIN_SAMPLES = 4  # a table with fewer allows no test


def second_peak_table(files: Sequence[Source]) -> Source | None:
    """The later of two files whose heads show an m/z and the same samples."""
    heads = [(file, reading_choices(file)) for file in files] if len(files) > 1 else []
    tables = [
        (file, head.samples)
        for file, head in heads
        if len(head.samples) >= MIN_SAMPLES and any(words.MZ.find(row) is not None for row in head.preview)
    ]
    return tables[1][0] if len(tables) == 2 and pair_samples(tables[0][1], tables[1][1]) else None
