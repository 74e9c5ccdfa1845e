"""A user's work as data: saved, replayed, repeated as commands, and run in batches."""
