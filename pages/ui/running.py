"""Heavy work: it waits its turn, shows its progress and can be cancelled."""

import threading
import time
from collections.abc import Callable
from typing import TypeVar

import streamlit as st

from pages.ui.text import literal
from pals_core._utils.hosting import max_runs
from pals_core._utils.progress import Progress

Value = TypeVar("Value")

_line: list[object] = []  # every visitor's runs, oldest first
_lock = threading.Lock()


def run(work: Callable[[Progress], Value]) -> Value:
    """Any click makes Streamlit raise from the next progress report, which is all that Cancel needs."""
    panel, ticket = st.empty(), object()
    with panel.container(horizontal=True, vertical_alignment="bottom"):
        bar = st.progress(0.0, "Starting")
        st.button("Cancel", key="cancel-run")
    with _lock:
        _line.append(ticket)
    try:
        while (ahead := _place(ticket) - max_runs() + 1) > 0:
            bar.progress(0.0, f"Waiting for other analyses to finish: number {ahead} in the queue")
            time.sleep(0.2)

        def report(done: float, doing: str) -> None:
            bar.progress(min(max(done, 0.0), 1.0), literal(doing))

        return work(report)
    finally:
        with _lock:
            _line.remove(ticket)
        panel.empty()


def _place(ticket: object) -> int:
    with _lock:
        return _line.index(ticket)
