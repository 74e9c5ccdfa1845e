"""Drift over the injections and steps between batches, corrected by the QCs (Dunn et al. 2011)."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pals_core._utils.arrays import Flags, Floats
from pals_core._utils.chunks import row_chunks
from pals_core._utils.errors import bad_design
from pals_core._utils.notes import Note
from pals_core._utils.wording import counted, listed
from pals_core.model.study import Study
from pals_core.preparation.steps import filled_column, positive_values, qc_variation, samples_of
from pals_core.stats.smoothing import MIN_FOR_CURVE, smooth

_CELLS_OF_A_FIT = 100


class Correction(NamedTuple):
    """``injections`` has each corrected sample's ``batch``, ``order`` and whether it is a ``qc``, as run."""

    intensities: pd.DataFrame
    injections: pd.DataFrame
    notes: list[str]


def correct_drift(
    study: Study, qc: str, drift: str | None, batch: str | None, controls: pd.Series
) -> Correction:
    """Divide each feature by its level in the QCs at that point of the run, and keep the QCs' median.

    Each QC is corrected by the other QCs, so that their variation is not flattered by the fit.
    """
    measured = positive_values(study, "Correcting drift and batches")
    injections = _injections(study, qc, drift, batch, controls)
    logs, is_qc = np.log(measured[injections.index].to_numpy()), injections["qc"].to_numpy()
    levels, counts = np.empty_like(logs), []
    for run in injections.groupby("batch").indices.values():
        order = injections["order"].to_numpy()[run] if drift else None
        levels[:, run] = _levels(logs[:, run], is_qc[run], order)
        has_values = np.isfinite(logs[:, run]).any(axis=1)
        counts.append(np.where(has_values, np.isfinite(logs[:, run[is_qc[run]]]).sum(axis=1), np.nan))
    shifts = np.nan_to_num(levels - _medians(logs[:, is_qc]))
    factors = pd.DataFrame(np.exp(shifts), measured.index, injections.index)
    corrected = study.intensities / factors.reindex(columns=measured.columns, fill_value=1.0)

    qcs = injections.index[is_qc]
    before, after = (qc_variation(table[qcs]).median() for table in (measured, corrected))
    steps = [f"drift over '{drift}' by a robust spline"] * bool(drift)
    steps += [f"the level of each '{batch}'"] * bool(batch)
    text = (
        f"Corrected each feature for {' and '.join(steps)}, from {counted(len(qcs), 'QC')} ('{qc}'). "
        f"The median CV in the QCs, each corrected by the others, went from {before:.1%} to {after:.1%}."
    )
    notes: list[str] = [Note("drift_corrected", text, before=float(before), after=float(after))]
    notes += _limits(injections, np.array(counts), drift is not None)
    if len(unplaced := measured.columns.difference(injections.index)):
        text = f"Blanks with no place among the QCs were left as they were: {listed(unplaced)}."
        notes.append(Note("blanks_uncorrected", text, samples=list(unplaced)))
    return Correction(corrected, injections, notes)


def _injections(
    study: Study, qc: str, drift: str | None, batch: str | None, controls: pd.Series
) -> pd.DataFrame:
    table = samples_of(study, qc).sort_index().to_frame("qc")
    needed = ~controls | samples_of(study, qc)  # all but the blanks
    table["batch"] = filled_column(study, batch, needed) if batch else ""
    table["order"] = filled_column(study, drift, needed, numbers=True) if drift else range(len(table))
    table = table.dropna().sort_values(["batch", "order"], kind="stable")
    has_qcs = table.groupby("batch")["qc"].transform("any")
    if len(lacking := table.loc[~has_qcs & needed[table.index], "batch"].unique()):
        raise bad_design(
            f"There is no QC where '{batch}' is {listed(lacking)}, so those samples cannot be corrected. "
            f"Leave them out, or adjust for '{batch}' in the analysis instead."
        )
    table = table[has_qcs]
    if len(twice := table[table.duplicated(["batch", "order"], keep=False)]):
        raise bad_design(
            f"'{twice.index[0]}' and '{twice.index[1]}' both have {twice['order'].iloc[0]:g} as their "
            f"'{drift}'. Give each injection its own number or, if the count starts anew in each batch, "
            "name the column of batches ('batch')."
        )
    return table


def _levels(logs: Floats, is_qc: Flags, order: Floats | None) -> Floats:
    """Features × the samples of one batch: what a QC would have measured there. NaN if none has a value."""
    qcs, places = logs[:, is_qc], np.flatnonzero(is_qc)
    n_seen = np.isfinite(qcs).sum(axis=1)
    levels = np.repeat(_medians(qcs), logs.shape[1], axis=1)
    curved = (n_seen >= MIN_FOR_CURVE) & (order is not None)
    flat = np.flatnonzero(~curved & (n_seen > 1))
    for at, place in enumerate(places):
        levels[flat, place] = _medians(np.delete(qcs[flat], at, axis=1))[:, 0]
    if order is not None and len(rows := np.flatnonzero(curved)):
        for chunk in row_chunks(len(rows), _CELLS_OF_A_FIT):
            curves, held_out = smooth(order[is_qc], qcs[rows[chunk]], order)
            curves[:, places] = held_out
            levels[rows[chunk]] = curves
    return levels


def _medians(rows: Floats) -> Floats:
    """As a column, and NaN for a row without values."""
    medians, has_values = np.full((len(rows), 1), np.nan), np.isfinite(rows).any(axis=1)
    medians[has_values, 0] = np.nanmedian(rows[has_values], axis=1)
    return medians


def _limits(injections: pd.DataFrame, counts: Floats, has_order: bool) -> list[str]:
    """What the QCs could not correct. ``counts`` is batches × features: the QCs that have a value."""
    notes: list[str] = []
    n_qcs = injections.groupby("batch")["qc"].sum()

    def where(batches: pd.Series) -> str:
        return f"In batch {listed(batches.index[batches])}" if len(batches) > 1 else "In this study"

    def add(text: str) -> None:
        notes.append(Note("correction_limited", text))

    if has_order:
        if (few := n_qcs < MIN_FOR_CURVE).any():
            add(f"{where(few)}, drift was not corrected: that takes {MIN_FOR_CURVE} QCs.")
        if sparse := int(((counts > 0) & (counts < MIN_FOR_CURVE))[~few].any(axis=0).sum()):
            add(
                f"For {counted(sparse, 'feature')} seen in under {MIN_FOR_CURVE} QCs of a batch, "
                "drift was not corrected there."
            )
        order, batches = injections["order"], injections["batch"]
        of_qcs = order.where(injections["qc"]).groupby(batches)
        outside = ~order.between(of_qcs.transform("min"), of_qcs.transform("max")) & ~batches.map(few)
        if outside.any():
            add(
                f"{counted(int(outside.sum()), 'sample')} ran before a batch's first QC or after its last, "
                f"and took that QC's correction: {listed(order.index[outside])}."
            )
    if (single := n_qcs == 1).any():
        add(f"{where(single)}, one QC alone sets the level, so the QCs' variation looks smaller than it is.")
    if unseen := int((counts == 0).any(axis=0).sum()):
        add(f"For {counted(unseen, 'feature')} in no QC of a batch, that batch was left as it was.")
    return notes
