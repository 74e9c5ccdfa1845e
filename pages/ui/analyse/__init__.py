"""The widgets of the Analyse page."""
