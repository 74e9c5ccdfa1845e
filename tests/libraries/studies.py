"""Small studies for the tests of mapping."""

import pandas as pd

from pals_core.model.study import Study


def study_of(features=None, annotations=(), **columns):
    """A study of the given feature ids, or of those in ``annotations``, a list of (feature, id)."""
    index = pd.Index(features or list(dict.fromkeys(feature for feature, _ in annotations)), dtype="str")
    return Study(
        intensities=pd.DataFrame(1.0, index=index, columns=["a", "b"]),
        features=pd.DataFrame(columns, index=index),
        annotations=pd.DataFrame(list(annotations), columns=["row_id", "entity_id"], dtype="str"),
        design=pd.DataFrame(index=["a", "b"]),
        source="peaks.csv",
        annotation_source="ids.csv",
    )
