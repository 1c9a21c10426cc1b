"""Problems and answers on disk: flat files of float64, which every side can read."""

from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

Array: TypeAlias = NDArray[Any]


def save(folder: Path, **arrays: ArrayLike) -> None:
    """Write each array, row-major, to the file of its name."""
    for name, array in arrays.items():
        np.ascontiguousarray(array, dtype="<f8").tofile(folder / name)


def load(folder: Path, name: str) -> Array:
    return np.fromfile(folder / name, dtype="<f8")


def shape(folder: Path) -> tuple[int, int]:
    rows, cols = load(folder, "shape")
    return int(rows), int(cols)


def save_matrix(folder: Path, matrix: Any) -> None:
    """Write a dense matrix by rows, or a sparse one by compressed columns."""
    save(folder, shape=matrix.shape)
    if isinstance(matrix, np.ndarray):
        save(folder, dense=matrix)
    else:
        save(folder, starts=matrix.indptr, indices=matrix.indices, values=matrix.data)


def load_matrix(folder: Path) -> Any:
    if (folder / "dense").exists():
        return load(folder, "dense").reshape(shape(folder))
    indices, starts = (load(folder, n).astype(np.int32) for n in ("indices", "starts"))
    return sparse.csc_matrix((load(folder, "values"), indices, starts), shape(folder))


def load_columns(folder: Path) -> Any:
    """Return the matrix stored by columns."""
    x = load_matrix(folder)
    return np.asfortranarray(x) if isinstance(x, np.ndarray) else x


def entries(left: Array, right: Array, rows: Array, cols: Array) -> Array:
    """Return the given entries of left @ right.T, in batches that stay in cache."""
    out = np.empty(len(rows))
    for start in range(0, len(rows), 4096):
        part = slice(start, start + 4096)
        pair = left.take(rows[part], axis=0), right.take(cols[part], axis=0)
        out[part] = np.einsum("ij,ij->i", *pair)
    return out
