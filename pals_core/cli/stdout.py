"""Standard output, which gets all that is written to it or else fails the command."""

import json
import os
import sys

from pals_core._utils.errors import bad_file


def show(text: object, end: str = "\n") -> None:
    """Like ``print``. A character that the console lacks is written as an escape."""
    if sys.stdout is not None and not hasattr(sys.stdout, "buffer"):
        print(text, end=end)
    else:
        write(f"{text}{end}".encode(getattr(sys.stdout, "encoding", "utf-8"), "backslashreplace"))


def write(content: bytes) -> None:
    if sys.stdout is None:
        raise bad_file("Standard output is closed. Send it to a file, or use --out.")
    rest = memoryview(content)
    try:
        while rest:  # when it is unbuffered, a write may take only a part
            rest = rest[sys.stdout.buffer.write(rest) or 0 :]
        sys.stdout.flush()
    except OSError as error:
        # Python would try what is left in the buffer again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise
        raise bad_file(
            f"Standard output is incomplete: {error.strerror}. Make room, or send it somewhere else."
        ) from error


def tell_batch(**outcome: object) -> None:
    """Give the batch that started this command, if one did, the outcome as a line of JSON."""
    if os.environ.get("PALS_IN_BATCH"):
        show(json.dumps(outcome))
