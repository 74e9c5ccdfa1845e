"""Starts the dashboard: ``pals app``, or ``streamlit run app.py``."""

import sys

from streamlit import runtime

from pages.shared.launch import serve
from pages.shared.router import route

if runtime.exists():
    route()
else:
    serve(__file__, sys.argv[1:])
