"""Files are written whole or not at all."""

import os
import secrets
from pathlib import Path

from pals_core.errors import InputError


def write_whole(path: str | os.PathLike[str], content: bytes) -> None:
    """Until the new file is complete on disk, whatever was at ``path`` stays as it was."""
    target = Path(path).resolve()  # through a link, to keep the link
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Close it if it is open, or choose another place."
        ) from error
