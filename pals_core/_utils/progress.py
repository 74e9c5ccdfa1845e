"""Reports on long work: the share that is done, and what is going on. A report may raise to stop it."""

from collections.abc import Callable

from pals_core._utils.errors import bad_option

Progress = Callable[[float, str], None]


def or_silent(progress: Progress | None) -> Progress:
    if progress is not None and not callable(progress):
        raise bad_option("'progress' must be a function of the share done and a text, such as print.")
    return progress or (lambda done, doing: None)


def step_of(progress: Progress, position: int, steps: int, doing: str) -> Callable[..., None]:
    """A progress callback for one of several equal steps. It takes the share of that step that is done."""
    return lambda done, *_: progress((position + done) / steps, doing)
