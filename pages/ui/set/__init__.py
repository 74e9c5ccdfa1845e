"""The widgets of the Set page."""

from pages.ui.set import groups, longitudinal, mz

SET_VIEWS = {
    "analyse": groups.show_set,
    "analyse_longitudinal": longitudinal.show_trajectories,
    "analyse_samples": groups.show_set,
    "analyse_list": groups.show_listed,
    "analyse_mz": mz.show_set,
}
