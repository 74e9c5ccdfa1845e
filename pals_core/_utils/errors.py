"""The one error that users see, and a short way to make it with each of the common codes."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any

from pals_core._utils.notes import UNCODED


class InputError(ValueError):
    """Something the user can put right. The message names the place, the cause and the remedy.

    Attributes:
        code: The kind of fault, such as ``bad_file``. It stays when the wording changes.
        option: The reading option or setting that would mend it, if there is one.
        fields: The values that the message tells of.
    """

    def __init__(
        self,
        message: object = "",
        /,
        *args: object,
        code: str = UNCODED,
        option: str | None = None,
        **fields: Any,
    ) -> None:
        super().__init__(message, *args)
        self.code, self.option, self.fields = code, option, fields

    def prefixed(self, prefix: str) -> "InputError":
        """The same error with ``prefix`` before its message."""
        return InputError(f"{prefix}{self}", code=self.code, option=self.option, **self.fields)


bad_file = partial(InputError, code="bad_file")  # missing, damaged, unwritable or of the wrong kind
bad_table = partial(InputError, code="bad_table")  # readable, but its layout or values will not do
bad_design = partial(InputError, code="bad_design")  # the samples or groups do not allow what was asked
bad_sets = partial(InputError, code="bad_sets")  # a library that is unknown, empty or malformed
bad_option = partial(InputError, code="bad_option")  # an argument or setting with a wrong value
bad_reply = partial(InputError, code="bad_reply")  # a service sent something unusable
no_match = partial(InputError, code="no_match")  # the features reach no set that can be tested
too_large = partial(InputError, code="too_large")


_OVERRULED: ContextVar[list[InputError] | None] = ContextVar("overruled errors", default=None)


def refuse_if_new(error: InputError) -> None:
    """Raise the error, unless the analysis is one that an earlier version accepted and saved."""
    if (overruled := _OVERRULED.get()) is None:
        raise error
    overruled.append(error)


@contextmanager
def accepted_before() -> Iterator[list[InputError]]:
    """Within this, ``refuse_if_new`` lets the work go on, and its errors are listed instead."""
    overruled: list[InputError] = []
    token = _OVERRULED.set(overruled)
    try:
        yield overruled
    finally:
        _OVERRULED.reset(token)
