"""Reports on long work: the share that is done, and what is going on. A report may raise to stop it."""

from collections.abc import Callable

Progress = Callable[[float, str], None]


def silent(done: float, doing: str) -> None:
    pass


def step_of(progress: Progress, position: int, steps: int, doing: str) -> Callable[..., None]:
    """For one of several equal steps, which reports the share of itself that is done."""
    return lambda done, *_: progress((position + done) / steps, doing)
