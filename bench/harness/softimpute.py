"""Soft-impute on SciPy's svds, applied to a sparse plus a low-rank matrix.

The textbook method takes unit steps, which move the estimate about 1% of the
way when 1% of the entries are seen. To make a fair peer, this one starts from
a step of 1/density and backtracks, is told the rank, and asks of svds only as
much accuracy as the last step calls for.
"""

from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator, svds

from .files import Array, entries


def _plus(low: Array, rank: Array, scattered: Any) -> Any:
    """Return low @ rank.T + scattered as an operator."""
    turned = scattered.T

    def forward(v: Array) -> Any:
        return low @ (rank.T @ v) + scattered @ v

    def backward(v: Array) -> Any:
        return rank @ (low.T @ v) + turned @ v

    products = {"matvec": forward, "matmat": forward}
    products |= {"rmatvec": backward, "rmatmat": backward}
    return LinearOperator(scattered.shape, dtype=float, **products)


def soft_impute(y: Any, lam: float, rank: int, tol: float) -> dict[str, Array]:
    """Iterate until a step changes the estimate by at most tol of its norm."""
    (n, p), rows = y.shape, y.tocoo().row
    left, right, fitted = np.zeros((n, rank)), np.zeros((p, rank)), np.zeros(y.nnz)
    step, change, move, start = n * p / y.nnz, 1.0, y.copy(), None
    while change > tol:
        move.data = step * (y.data - fitted)
        accuracy = np.sqrt(min(change, 1.0) / 100)  # svds squares it
        z = _plus(left, right, move)
        u, s, vt = svds(z, k=rank, tol=accuracy, v0=start, rng=0)
        new_left, new_right = u * np.maximum(s - step * lam, 0), vt.T.copy()
        new_fitted = entries(new_left, new_right, rows, y.indices)

        # The columns of new_right are orthonormal: split the change along them.
        overlap = right.T @ new_right
        outside = right - new_right @ overlap.T
        distance = np.sum((new_left - left @ overlap) ** 2)
        distance += np.sum((left.T @ left) * (outside.T @ outside))
        if step * np.sum((new_fitted - fitted) ** 2) > 1.9 * distance:
            step *= 0.7  # the objective might not fall
            continue
        change = float(np.sqrt(distance) / np.linalg.norm(new_left))
        left, right, fitted = new_left, new_right, new_fitted
        start = (right if p <= n else u).sum(axis=1)
    return {"left": left, "right": right}
