"""The one error that users see."""


class InputError(ValueError):
    """Something the user can put right. The message names the place, the cause and the remedy."""


class UnclearError(InputError):
    """The design can be read in several ways. ``settings`` choose the one that a saved analysis took."""

    def __init__(self, message: str, settings: dict[str, object] | None = None) -> None:
        super().__init__(message)
        self.settings = settings or {}
