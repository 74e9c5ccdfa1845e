"""Benchmarks of ``analyse_longitudinal``."""
