"""Nulls, tails and corrections: arrays in, arrays out."""
