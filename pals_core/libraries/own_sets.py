"""The sets that a study's own file puts its features in."""

from pals_core.model.library import Library, MemberSet
from pals_core.model.study import Study


def own_sets(study: Study) -> Library | None:
    """The library of the features' ``set`` column, such as Metabolon's sub-pathways, if there is one."""
    if "set" not in study.features:
        return None
    labels = study.features["set"].dropna().astype("str").str.strip()
    labels = labels[labels != ""]
    if labels.empty:
        return None
    names = study.features["name"].dropna() if "name" in study.features else {}
    return Library(
        study.source,
        {
            str(label): MemberSet(str(label), tuple(sorted(rows.index)))
            for label, rows in labels.groupby(labels)
        },
        release="as the file groups its features",
        id_type="feature",
        names={feature: name for feature, name in sorted(names.items()) if name},
    )
