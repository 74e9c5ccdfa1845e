"""Inputs that must be fetched or buffered before they can be read."""

from pals_core.spectral.tasks import means_task
from pals_core.tabular.folders import as_folder
from pals_core.tabular.source import File, open_source


def opened_once(given: File) -> File:
    """The input in a form that can be read twice. A GNPS task is fetched, and a stream is buffered."""
    if folder := as_folder(given):
        return folder
    if means_task(given):
        from pals_core.services.gnps import fetch_job  # brings requests with it

        return fetch_job(str(given))
    return open_source(given)
