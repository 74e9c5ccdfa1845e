"""What a spectral set's page tells of its members."""

import pandas as pd

from pals_core.model.library import Library
from pals_core.model.result import Result, members_of, part_of, study_of
from pals_core.spectral.hits import tidy_hit
from pals_core.spectral.tasks import spectrum_link


def motif_link(library: Library, set_id: str) -> str | None:
    """The address of the motif's own spectrum, if it is in MotifDB."""
    return spectrum_link(library.set_details.get(set_id, {}).get("spectrum"))


def edges_of(library: Library, set_id: str) -> list[tuple[str, str, float | None]]:
    members = set(library.sets[set_id].members)
    return [(first, second, cosine) for first, second, cosine in library.edges if {first, second} <= members]


def member_table(result: Result, comparison: str, set_id: str) -> pd.DataFrame:
    """Every member by feature: the tested ones strongest first, then the rest. Empty columns are left out.

    ``mz`` and ``minutes`` come from the peak table where it has them.
    """
    library, study = result.library, study_of(result)
    tested = members_of(part_of(result, comparison), set_id)
    features = tested.index.append(pd.Index(library.sets[set_id].members).difference(tested.index))
    details = [library.member_details.get(feature, {}) for feature in features]
    links = library.set_details.get(set_id, {}).get("links", {})
    table = pd.DataFrame(details, index=features).reindex(columns=["mz", "rt", "family"])
    table = table.astype({"mz": float, "rt": float})
    if study is not None:
        table.update(study.features.reindex(columns=["mz", "rt"]).astype(float))
    table = pd.DataFrame(
        {
            "mz": table["mz"],
            "minutes": table["rt"] / 60,
            "hit": [tidy_hit(facts["hit"]) if "hit" in facts else None for facts in details],
            **{name: tested[name] for name in ("log2_fold_change", "effect", "p_value") if name in tested},
            "probability": [links.get(feature, [None])[0] for feature in features],
            "overlap": [links.get(feature, [None])[-1] for feature in features],
            "family": table["family"] if links else None,
            "spectrum": [spectrum_link(facts.get("spectrum")) for facts in details],
            "hit_spectrum": [spectrum_link(facts.get("hit_spectrum")) for facts in details],
        },
        index=features.rename("feature"),
    )
    return table.dropna(axis=1, how="all")
