"""Clients of outside services. Nothing here is needed for an analysis with a bundled library."""
