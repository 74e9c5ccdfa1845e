"""A bounded store for results, keyed on the whole content of what they were made from."""

import hashlib
import json
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator
from typing import Generic, TypeVar

import numpy as np
import pandas as pd

from pals_core._utils.chunks import for_each

Value = TypeVar("Value")
_BYTES_AT_ONCE = 2**20


def digest(*parts: object) -> str:
    """SHA-256 over every cell and label of DataFrames and arrays, and over JSON for anything else."""
    state = hashlib.sha256()
    for part in parts:
        for block in _blocks(part):
            state.update(len(block).to_bytes(8))
            state.update(block)
    return state.hexdigest()


def _blocks(part: object) -> Iterator[bytes]:
    if isinstance(part, pd.DataFrame):
        yield from _blocks([axis.to_numpy(dtype=object).tolist() for axis in part.axes])
        if set(part.dtypes.tolist()) <= {np.dtype(float)}:
            yield from _blocks(part.to_numpy(dtype=float))
        else:
            yield from _blocks([column.to_numpy(dtype=object).tolist() for _, column in part.items()])
    elif isinstance(part, np.ndarray):
        # Read in the order in which it lies in memory, which spares a copy.
        yield from _blocks([part.shape, part.dtype.str, np.isfortran(part)])
        content = part.ravel("F" if np.isfortran(part) else "C").view(np.uint8).data
        pieces = [content[start : start + _BYTES_AT_ONCE] for start in range(0, len(content), _BYTES_AT_ONCE)]
        yield from for_each(lambda piece: hashlib.sha256(piece).digest(), pieces)
    else:
        yield json.dumps(part, default=repr).encode()


class Cache(Generic[Value]):
    """Keeps the most recently used values, up to a number of entries and of bytes. Safe across threads."""

    def __init__(self, size_of: Callable[[Value], int], *, max_bytes: int, max_entries: int = 64) -> None:
        self._size_of = size_of
        self._most_bytes = max_bytes
        self._most_entries = max_entries
        self._entries: OrderedDict[str, tuple[Value, int]] = OrderedDict()
        self._lock = threading.Lock()

    def fetch(self, key: str, compute: Callable[[], Value]) -> Value:
        """The value stored under ``key``, computed first if there is none."""
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
                return self._entries[key][0]
        value = compute()
        size = self._size_of(value)
        if size <= self._most_bytes:
            with self._lock:
                self._entries[key] = (value, size)
                while len(self._entries) > self._most_entries or self._stored_bytes() > self._most_bytes:
                    self._entries.popitem(last=False)
        return value

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()

    def _stored_bytes(self) -> int:
        return sum(size for _, size in self._entries.values())
