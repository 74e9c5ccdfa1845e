"""From features' ids, names and m/z to a library's compounds."""
