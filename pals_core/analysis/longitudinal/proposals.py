"""Which columns of a design look like its subjects, times and conditions. The user has the last word."""

from typing import NamedTuple

import pandas as pd

from pals_core.analysis.ordering import look_like_times
from pals_core.analysis.proposals import is_named
from pals_core.model.study import Study
from pals_core.readers.design_values import as_numbers
from pals_core.readers.groups import likely_groups
from pals_core.tabular import vocabulary as words

_SUBJECT = words.Headings(r"(subj|volunteer|person|infant|child|pig|cow|dog)(id|no|number)? (p|pat|ind)?id")
_TIME = words.Headings(r"(sampling|collection)(time|day|date) tp date years? minutes? period stage age")
_ORDINARY_SHARE_OF_REPLICATES = 0.2
_MIN_UNNAMED_SUBJECTS = 6
_MAX_VISITS = 8


class Proposal(NamedTuple):
    """``confident`` is False where the columns could as well be other things, such as replicates."""

    subject: str
    time: str | None
    condition: str | None
    confident: bool


def likely_design(study: Study) -> Proposal | None:
    """None if no column could name subjects that were sampled more than once."""
    design, ranked = study.design, []
    repeated = [name for name in design if 2 <= design[name].nunique() < design[name].count()]
    for subject in repeated:
        named = is_named(subject, words.SUBJECT, _SUBJECT)
        unlikely = is_named(subject, words.GROUP, words.TECHNICAL, words.COVARIATE, words.TIME, _TIME)
        plausible = not unlikely and design[subject].nunique() >= _MIN_UNNAMED_SUBJECTS
        if named and design.shape[1] > 1:
            ranked.append(((False, True, False, 0, 0), Proposal(subject, None, None, confident=False)))
        for time in design:
            if time == subject or _follows(design, time, subject):
                continue
            pairs, timely = design[[subject, time]].dropna(), _timeliness(design[time])
            distinct = pairs.duplicated().mean() <= _ORDINARY_SHARE_OF_REPLICATES
            if (named and timely) or (distinct and time in repeated and (named or timely or plausible)):
                confident = bool(timely) and (named or plausible)
                rank = (confident, named, time in repeated and distinct, timely, design[subject].nunique())
                ranked.append((rank, Proposal(subject, time, None, confident)))
    if not ranked:
        return None
    best = max(ranked, key=lambda each: each[0])[1]
    return best._replace(condition=_condition(study, best))


def are_visits(times: pd.Series) -> bool:
    """Whether these times are better taken as categories than as one slope."""
    return bool(as_numbers(times.dropna()).isna().any()) or times.nunique() <= _MAX_VISITS


def _condition(study: Study, proposal: Proposal) -> str | None:
    design, subject = study.design, proposal.subject
    visit = [subject, *filter(None, [proposal.time])]
    grouping = [name for name in likely_groups(design) if is_named(name, words.GROUP)]
    for name in filter(None, [study.group_column, *grouping]):
        if name in visit or not 2 <= design[name].nunique() < design[subject].nunique():
            continue
        crossover = design.duplicated(visit).mean() > 0.4 and not design.duplicated([*visit, name]).any()
        if crossover or _follows(design, name, subject):
            return name
    return None


def _timeliness(column: pd.Series) -> int:
    name = str(column.name)
    return 2 * is_named(name, words.TIME) + is_named(name, _TIME) + look_like_times(column.dropna().unique())


def _follows(design: pd.DataFrame, name: str, subject: str) -> bool:
    return not design[[subject, name]].dropna().drop_duplicates()[subject].duplicated().any()
