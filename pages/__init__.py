"""The dashboard's pages: one short script for each step."""
