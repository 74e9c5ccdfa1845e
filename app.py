"""Starts the dashboard: ``pals app``, or ``streamlit run app.py``."""

import sys

from streamlit import runtime

from pages.ui.launch import serve
from pages.ui.router import route

if runtime.exists():
    route()
else:
    serve(__file__, sys.argv[1:])
