"""The rows of a table, held in chunks so that a large one takes little memory."""

from array import array
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from pals_core.tabular import limits

_CHUNK_BYTES = 4_000_000
_CHUNK_ROWS = 100_000
_UNCOMPRESSED_BYTES = 128_000_000  # most tables fit, and lose no time


class Lines:
    """Rows as one string each, which is far smaller than a string for each cell.

    Attributes:
        numbers: Each row's number in its file.
        widths: How many cells each row has.
    """

    def __init__(self, name: str, rows: Iterable[tuple[int, str]], gap: str) -> None:
        self.numbers, widths = array("i"), array("i")
        self._name = name
        self._starts = [0]
        self._chunks: list[pa.Array | tuple[bytes, int]] = []
        self._held = 0
        self._opened: tuple[int, pa.Array] = (-1, None)
        chunk, size = [], 0
        for number, line in rows:
            self.numbers.append(number)
            widths.append(line.count(gap) + 1)
            chunk.append(line)
            size += len(line)
            if size > _CHUNK_BYTES or len(chunk) == _CHUNK_ROWS:
                self._keep(chunk)
                chunk, size = [], 0
        self._keep(chunk)
        self.widths = np.asarray(widths)

    def _keep(self, lines: list[str]) -> None:
        chunk = pa.array(lines, pa.large_string())
        self._starts.append(self._starts[-1] + len(lines))
        if self._held < _UNCOMPRESSED_BYTES:
            self._chunks.append(chunk)
            self._held += chunk.nbytes
            return
        content = pa.record_batch([chunk], ["line"]).serialize()
        packed = pa.compress(content, "zstd", asbytes=True)
        self._chunks.append((packed, content.size))
        self._held += len(packed)
        limits.check(self._name, self._held, limits.MAX_COMPRESSED_BYTES, "bytes, compressed")

    def _chunk(self, at: int) -> pa.Array:
        if not isinstance(chunk := self._chunks[at], tuple):
            return chunk
        if self._opened[0] != at:
            schema = pa.schema({"line": pa.large_string()})
            self._opened = at, pa.ipc.read_record_batch(pa.decompress(*chunk, "zstd"), schema)["line"]
        return self._opened[1]

    def __len__(self) -> int:
        return self._starts[-1]

    def __getitem__(self, row: int) -> str:
        at = bisect_right(self._starts, row) - 1
        return self._chunk(at)[row - self._starts[at]].as_py()

    def take(self, rows: Sequence[int]) -> Iterator[tuple[NDArray[np.intp], pa.Array]]:
        """These rows with their positions, as many at a time as lie together in one chunk."""
        chosen = positions(rows)
        chunks = np.searchsorted(self._starts, chosen, side="right") - 1
        cuts = np.flatnonzero(np.diff(chunks)) + 1
        for at, run in zip(chunks[[0, *cuts]].tolist(), np.split(chosen, cuts), strict=True):
            yield run, self._chunk(at).take(run - self._starts[at])


def positions(rows: Sequence[int]) -> NDArray[np.intp]:
    """As an array, without a Python integer for each row of a range."""
    if isinstance(rows, range):
        return np.arange(rows.start, rows.stop, rows.step)
    return np.asarray(rows, dtype=np.intp)
