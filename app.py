"""Starts the dashboard: ``streamlit run app.py``, or ``pals app``."""

from pages.shared.router import route

route()
