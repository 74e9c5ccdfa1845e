"""From a result to a saved analysis."""

import io
import json
import os
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import numpy as np

from pals_core._utils.errors import InputError
from pals_core._utils.files import check_path, check_writable, unprotect, write_whole
from pals_core.exports.tables import delimited
from pals_core.model.result import Result, check_result, run_of
from pals_core.model.study import Study
from pals_core.project.saved.format import (
    FORMAT,
    MANIFEST,
    VERSION,
    encode_library,
    encode_study,
    encode_table,
)
from pals_core.project.saved.reading import is_saved_analysis
from pals_core.tabular.source import Source
from pals_core.version import __version__


def save(result: Result, path: str | os.PathLike[str]) -> None:
    """Write one zip with the inputs, the settings and the library's sets, which ``replay`` opens."""
    check_result(result)
    check_path(path)
    if _holds_an_analysis(path):
        unprotect(path)  # a replay may be saved where it came from
    check_writable(path)
    write_whole(path, saved_analysis(result))


def _holds_an_analysis(path: str | os.PathLike[str]) -> bool:
    with suppress(InputError, OSError, RuntimeError):
        file = Path(path).expanduser()
        return file.is_file() and is_saved_analysis(Source(file.name, lambda: file.open("rb")))
    return False


def saved_analysis(result: Result) -> bytes:
    run, content = run_of(result), io.BytesIO()
    manifest = {
        "format": FORMAT,
        "format_version": VERSION,
        "program_version": __version__,
        "function": run.function,
        "settings": run.settings,
        "inputs": {
            name: "study" if isinstance(data, Study) else "table" for name, data in run.inputs.items()
        },
        "methods": run.description,
    }
    # Intensities hardly compress, so the quickest level does as well as any.
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:

        def entry(name: str) -> IO[bytes]:
            """Undated, so that the same analysis gives the same bytes."""
            return archive.open(name, "w", force_zip64=True)

        def write(name: str, data: object, indent: int | None = None) -> None:
            with entry(name) as file:
                file.write(json.dumps(data, indent=indent, default=_plain).encode())

        write(MANIFEST, manifest, indent=2)
        write("library.json", encode_library(run.library))
        for name, data in run.inputs.items():
            write(f"{name}.json", encode_study(data) if isinstance(data, Study) else encode_table(data))
            if isinstance(data, Study):
                with entry(f"{name}.npy") as file:
                    np.save(file, data.intensities.to_numpy(dtype=float), allow_pickle=False)
        with entry("results.csv") as file:
            file.write(delimited(result.table))
    return content.getvalue()


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, np.generic):
        return value.item()
    raise TypeError(f"A {type(value).__name__} cannot be saved as JSON")
