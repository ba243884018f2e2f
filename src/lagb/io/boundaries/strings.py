"""Columns as text, and quick looks at all of a column's bytes at once."""

import numpy as np
import pyarrow as pa

from lagb._types import Array


def as_text(column: pa.Array) -> pa.Array:
    """Any column as strings, with nothing in place of null."""
    try:
        text = column.cast(pa.string())
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):  # lists, records and raw bytes
        values = column.to_pylist()
        text = pa.array([None if value is None else str(value) for value in values], pa.string())
    return text.fill_null("") if text.null_count else text


def _offsets(text: pa.Array) -> Array:
    return np.frombuffer(text.buffers()[1], np.int32, len(text) + 1, 4 * text.offset)


def joined(text: pa.Array) -> pa.Buffer:
    """The UTF-8 bytes of all cells, end to end, without a copy."""
    if not len(text) or text.buffers()[2] is None:
        return pa.py_buffer(b"")
    offsets = _offsets(text)
    return text.buffers()[2][int(offsets[0]) : int(offsets[-1])]


def holds_any(text: pa.Array, characters: str) -> bool:
    """Whether any cell has one of these ASCII characters."""
    data = joined(text).to_pybytes()
    return any(byte in data for byte in characters.encode())


def first_bytes(text: pa.Array) -> Array:
    """The first byte of each cell, or zero if it is empty."""
    data = np.frombuffer(joined(text), np.uint8)
    if not len(data):
        return np.zeros(len(text), np.uint8)
    offsets = _offsets(text)
    return np.where(np.diff(offsets), data.take(offsets[:-1] - offsets[0], mode="clip"), 0)
