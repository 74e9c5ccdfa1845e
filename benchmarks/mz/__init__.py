"""The measurements in docs/mz.md."""
