"""``read_study`` and ``load_library``: which reader, file or service an input needs."""
