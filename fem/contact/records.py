"""Tables with a row for each step of a path, which may be too long to keep in memory.

A large table is an ordinary array whose memory is mapped to a temporary file. The file has no name,
and the system deletes it when the last view of the array goes, however the process ends. Rows come
into memory as they are read, and `stretches` lets go of them again. So whatever goes through a
table by its stretches needs little memory, and anything else still gets the right answer.
"""

import math
import os
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from fem.arrays import BoolArray, FloatArray
from fem.errors import SolveError

_MOST_BYTES_IN_MEMORY = 256_000_000  # of one table
_BYTES_OF_A_STRETCH = 8_000_000


def new_table(steps: int, columns: int, dtype: DTypeLike = float) -> NDArray[Any]:
    """Give an array of shape (steps, columns) that is yet to be filled."""
    size = steps * columns * np.dtype(dtype).itemsize
    if size <= _MOST_BYTES_IN_MEMORY:
        return np.empty((steps, columns), dtype)

    import mmap  # a short path is spared the imports
    import tempfile

    try:
        with tempfile.TemporaryFile() as file:
            # The room is claimed now, since a disk that filled up later would kill the process.
            if hasattr(os, "posix_fallocate"):
                os.posix_fallocate(file.fileno(), 0, size)
            else:
                for _ in range(math.ceil(size / _BYTES_OF_A_STRETCH)):
                    file.write(bytes(_BYTES_OF_A_STRETCH))
                file.flush()
            return np.ndarray((steps, columns), dtype, buffer=mmap.mmap(file.fileno(), size))
    except OSError as error:
        raise SolveError(
            f"A history of {steps:,} steps is kept in temporary files, and one of "
            f"{size / 1e6:,.0f} MB could not be made: {error.strerror}. Free some disk space, name "
            "another folder in the environment variable TMPDIR, or shorten the history."
        ) from None


def stretches(*tables: NDArray[Any]) -> Iterator[slice]:
    """Cut the steps of some tables into slices, and release the memory of each after its turn."""
    bytes_of_a_row = max(max(table.strides[0], table[:1].nbytes, 1) for table in tables)
    steps = math.ceil(_BYTES_OF_A_STRETCH / bytes_of_a_row)
    for start in range(0, len(tables[0]), steps):
        yield slice(start, start + steps)
        for table in tables:
            _release(table)


def weighted_sums(table: FloatArray, weights: FloatArray) -> FloatArray:
    """Give `table @ weights`, with shape (steps,)."""
    return np.concatenate([table[steps] @ weights for steps in stretches(table)])


def column_bounds(table: FloatArray, where: BoolArray | None = None) -> FloatArray:
    """Give the lowest and the highest value in each column, with shape (2, columns).

    Only the entries `where` count. A column without any has the bounds infinity and minus infinity.
    """
    lowest = np.full(table.shape[1], np.inf)
    highest = -lowest
    for steps in stretches(table):
        counts = True if where is None else where[steps]
        lowest = np.minimum(lowest, table[steps].min(axis=0, where=counts, initial=np.inf))
        highest = np.maximum(highest, table[steps].max(axis=0, where=counts, initial=-np.inf))
    return np.array([lowest, highest])


def copy_of(table: FloatArray) -> FloatArray:
    """Copy one or a few columns of a table into memory."""
    return np.concatenate([table[steps].copy() for steps in stretches(table)])


def _release(table: NDArray[Any]) -> None:
    """Let go of the memory behind any view of a mapped table. Its values stay in the file."""
    owner: Any = table
    while isinstance(owner, np.ndarray):
        owner = owner.base
    if hasattr(owner, "madvise"):  # Windows has none, and lets go by itself when memory is short
        import mmap

        owner.madvise(mmap.MADV_DONTNEED)
