"""From intensities as measured to values that a method can test."""
