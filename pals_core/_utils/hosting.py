"""Settings for a shared dashboard. They come from the environment, which visitors cannot touch."""

import os

from pals_core._utils.errors import bad_option


def libraries_locked() -> bool:
    """Whether visitors are kept from updating the libraries."""
    return os.environ.get("PALS_LOCK_LIBRARIES", "").strip().lower() not in ("", "0", "false", "no", "off")


def max_runs() -> int:
    """How many analyses run at once. The others wait their turn."""
    text = os.environ.get("PALS_MAX_RUNS", "").strip()
    if not text:
        return max((os.cpu_count() or 1) // 2, 2)
    if not text.isdecimal() or int(text) < 1:
        raise bad_option(f"PALS_MAX_RUNS is '{text}'. Set it to a whole number of at least 1.")
    return int(text)
