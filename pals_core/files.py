"""Files are written whole or not at all."""

import os
import secrets
from pathlib import Path

from pals_core.errors import InputError


def check_writable(path: str | os.PathLike[str]) -> None:
    """For refusing a place before the work is done, not after."""
    if Path(path).is_dir():
        raise InputError(f"Cannot write {path}: it is a folder. Name a file inside it.")
    if Path(path).exists() and not Path(path).is_file():
        raise InputError(f"Cannot write {path}: it is a device or a pipe. Name an ordinary file.")
    if not Path(path).parent.is_dir():
        raise InputError(f"Cannot write {path}: its folder does not exist. Make it, or choose another.")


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


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {path}: {error.strerror}. Choose another.") from error
