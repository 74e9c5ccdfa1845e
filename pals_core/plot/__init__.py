"""Plotly figures. A point that stands for a set has the set's id first in its customdata."""
